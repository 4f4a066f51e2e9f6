"""A shop: its machines, its parts and the routes between them."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from cellstudio.model.arrays import Bools, Floats, Ints, frozen, starts_of
from cellstudio.model.errors import ShopError
from cellstudio.model.words import count, listing


@dataclass(frozen=True)
class Route:
    """One way a part goes through the shop. A part has one route for each of its orders."""

    machines: tuple[str, ...]
    quantity: float | None = None
    times: tuple[float | None, ...] | None = None
    setups: tuple[float | None, ...] | None = None
    order: str = ""
    sequenced: bool = True  # False where only the machines are known, as in a matrix of marks


_COLUMNS = {
    "route_part": np.int32,
    "route_quantity": np.float64,
    "route_sequenced": np.bool_,
    "step_route": np.int32,
    "step_machine": np.int32,
    "step_time": np.float64,
    "step_setup": np.float64,
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Shop:
    """Machines, parts and routes. Build one with `from_routes` or `from_matrix`.

    Routes and steps are two tables held as columns, so that two million steps stay small. Routes are sorted
    by part and steps by route. Every part has a route, perhaps an empty one. NaN is a number not given.
    """

    machines: tuple[str, ...]
    parts: tuple[str, ...]
    route_part: Ints
    route_quantity: Floats
    route_sequenced: Bools
    route_order: tuple[str, ...]
    step_route: Ints
    step_machine: Ints
    step_time: Floats
    step_setup: Floats
    copies: tuple[tuple[str, str], ...] = ()  # (name of a second copy, the machine it copies)

    def __post_init__(self) -> None:
        for name, dtype in _COLUMNS.items():
            object.__setattr__(self, name, frozen(getattr(self, name), dtype))
        for kind, names in (("machines", self.machines), ("parts", self.parts)):
            if len(index_of(names)) < len(names):
                raise ShopError(f"Two {kind} are named {Counter(names).most_common(1)[0][0]}.")
        for kind, values in (
            ("quantity", self.route_quantity),
            ("time", self.step_time),
            ("set-up time", self.step_setup),
        ):
            if (values < 0).any() or np.isinf(values).any():
                raise ShopError(f"A {kind} must be a number, zero or more.")

    @classmethod
    def from_routes(
        cls,
        routes: Mapping[str, Route | Sequence[Route] | Sequence[str]],
        *,
        machines: Iterable[str] = (),
        quantities: Mapping[str, float] | None = None,
    ) -> Shop:
        """Each part maps to its machines in order, to a Route, or to a Route for each order.

        `machines` come first, used or not. `quantities` go with the parts given as plain lists.
        """
        table = [
            (index, route)
            for index, (part, given) in enumerate(routes.items())
            for route in _as_routes(part, given, (quantities or {}).get(part))
        ]
        numbers = {name: number for number, name in enumerate(dict.fromkeys(machines))}
        steps = [numbers.setdefault(name, len(numbers)) for _, route in table for name in route.machines]
        return cls(
            machines=tuple(map(str, numbers)),
            parts=tuple(map(str, routes)),
            route_part=np.array([part for part, _ in table]),
            route_quantity=np.array([route.quantity for _, route in table], dtype=float),
            route_sequenced=np.array([route.sequenced for _, route in table]),
            route_order=tuple(route.order for _, route in table),
            step_route=np.repeat(np.arange(len(table)), [len(route.machines) for _, route in table]),
            step_machine=np.array(steps),
            step_time=np.array([t for _, r in table for t in r.times or (None,) * len(r.machines)], dtype=float),
            step_setup=np.array([t for _, r in table for t in r.setups or (None,) * len(r.machines)], dtype=float),
        )

    @classmethod
    def from_matrix(
        cls, matrix: ArrayLike, *, machines: Iterable[str] | None = None, parts: Iterable[str] | None = None
    ) -> Shop:
        """A row for each machine and a column for each part. Names default to 1, 2, 3."""
        marks = np.asarray(matrix)
        if marks.ndim != 2 or not np.isin(marks, (0, 1)).all():
            raise ShopError("A matrix needs rows and columns of 0 and 1.")
        rows, columns = marks.shape
        machine_names = tuple(map(str, range(1, rows + 1) if machines is None else machines))
        part_names = tuple(map(str, range(1, columns + 1) if parts is None else parts))
        if (len(machine_names), len(part_names)) != marks.shape:
            raise ShopError(f"The names do not fit a matrix of {count(rows, 'machine')} and {count(columns, 'part')}.")
        step_route, step_machine = np.nonzero(marks.T)
        return cls(
            machines=machine_names,
            parts=part_names,
            route_part=np.arange(columns),
            route_quantity=np.full(columns, np.nan),
            route_sequenced=np.zeros(columns, dtype=bool),
            route_order=("",) * columns,
            step_route=step_route,
            step_machine=step_machine,
            step_time=np.full(len(step_route), np.nan),
            step_setup=np.full(len(step_route), np.nan),
        )

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Shop):
            return NotImplemented
        return self is other or all(
            np.array_equal(getattr(self, f.name), getattr(other, f.name), equal_nan=True)
            if f.name in _COLUMNS
            else getattr(self, f.name) == getattr(other, f.name)
            for f in fields(self)
        )

    def __hash__(self) -> int:
        return hash((self.machines, len(self.parts), len(self.step_machine)))

    def __repr__(self) -> str:
        return f"<Shop: {self.size_in_words}>"

    @cached_property
    def machine_index(self) -> Mapping[str, int]:
        return index_of(self.machines)

    @cached_property
    def part_index(self) -> Mapping[str, int]:
        return index_of(self.parts)

    @property
    def step_part(self) -> Ints:
        return self.route_part[self.step_route]

    @cached_property
    def marks(self) -> tuple[Ints, Ints]:
        """The machine and the part of each operation, sorted by part and then by machine."""
        rows = max(len(self.machines), 1)
        pairs = np.sort(self.step_part.astype(np.int64) * rows + self.step_machine, kind="stable")  # nearly in order
        parts, machines = np.divmod(pairs[np.diff(pairs, prepend=-1) > 0], rows)
        return frozen(machines, np.int32), frozen(parts, np.int32)

    @property
    def operations(self) -> int:
        return len(self.marks[0])

    @cached_property
    def parts_per_machine(self) -> Ints:
        return np.bincount(self.marks[0], minlength=len(self.machines))

    @cached_property
    def machines_per_part(self) -> Ints:
        return np.bincount(self.marks[1], minlength=len(self.parts))

    @cached_property
    def sequenced(self) -> bool:
        """Whether the order of steps is known for every part that has more than one."""
        in_doubt = ~self.route_sequenced & (np.diff(self._first_step) > 1)
        return bool(self.route_sequenced.any() and not in_doubt.any())

    @property
    def has_quantities(self) -> bool:
        return not np.isnan(self.route_quantity).all()

    @property
    def has_times(self) -> bool:
        return not (np.isnan(self.step_time).all() and np.isnan(self.step_setup).all())

    @cached_property
    def route_volume(self) -> Floats:
        """Each route's quantity as the measures count it: a missing one is 1."""
        return np.nan_to_num(self.route_quantity, nan=1.0)

    @property
    def size_in_words(self) -> str:
        sizes = (len(self.machines), "machine"), (len(self.parts), "part"), (self.operations, "operation")
        return ", ".join(count(*size) for size in sizes)

    def matrix(self) -> Bools:
        """The machine-part matrix. It is dense; `marks` suits a large shop better."""
        matrix = np.zeros((len(self.machines), len(self.parts)), dtype=bool)
        matrix[self.marks] = True
        return matrix

    def routes_of(self, part: str) -> tuple[Route, ...]:
        index = self.part_index[part]
        return tuple(map(self._route, range(self._first_route[index], self._first_route[index + 1])))

    def quantity_of(self, part: str) -> float | None:
        """The sum over the part's orders, or None where none has a quantity."""
        index = self.part_index[part]
        given = _numbers(self.route_quantity[self._first_route[index] : self._first_route[index + 1]])
        return None if given is None else math.fsum(filter(None, given))

    def transfers(self, shared: Bools) -> tuple[Ints, Ints, Ints]:
        """The route, the machine left and the machine reached, each time work passes to another machine.

        Steps at the machines marked in `shared` are dropped first.
        """
        kept = ~shared[self.step_machine]
        route, machine = self.step_route[kept], self.step_machine[kept]
        passes = np.flatnonzero((route[1:] == route[:-1]) & (machine[1:] != machine[:-1]))
        return route[passes], machine[passes], machine[passes + 1]

    def idle_warnings(self) -> list[str]:
        """A warning each for the machines and the parts that have no operation."""
        warnings = []
        for kind, names, used in (
            ("machine", self.machines, self.parts_per_machine),
            ("part", self.parts, self.machines_per_part),
        ):
            if idle := [names[index] for index in np.flatnonzero(used == 0)]:
                warnings.append(
                    f"No operation for {count(len(idle), kind)}: {listing(idle)}. "
                    "What has no operation still counts in the measures unless you remove it."
                )
        return warnings

    @cached_property
    def _first_route(self) -> Ints:
        return starts_of(self.route_part, len(self.parts))

    @cached_property
    def _first_step(self) -> Ints:
        return starts_of(self.step_route, len(self.route_part))

    def _route(self, index: int) -> Route:
        steps = slice(self._first_step[index], self._first_step[index + 1])
        quantity = float(self.route_quantity[index])
        return Route(
            machines=tuple(self.machines[machine] for machine in self.step_machine[steps].tolist()),
            quantity=None if math.isnan(quantity) else quantity,
            times=_numbers(self.step_time[steps]),
            setups=_numbers(self.step_setup[steps]),
            order=self.route_order[index],
            sequenced=bool(self.route_sequenced[index]),
        )


@lru_cache(maxsize=4)
def index_of(names: tuple[str, ...]) -> Mapping[str, int]:
    """Most edits keep the names, so a shop shares this with the one before it."""
    return dict(zip(names, range(len(names)), strict=True))


def _numbers(values: Floats) -> tuple[float | None, ...] | None:
    numbers = tuple(None if math.isnan(value) else value for value in values.tolist())
    return None if numbers.count(None) == len(numbers) else numbers


def _as_routes(part: str, given: Route | Sequence[Route] | Sequence[str], quantity: float | None) -> list[Route]:
    if isinstance(given, str):
        raise ShopError(f"The route of {part} must be a list of machines, not one text.")
    routes = [given] if isinstance(given, Route) else [route for route in given if isinstance(route, Route)]
    for route in routes:
        if any(times and len(times) != len(route.machines) for times in (route.times, route.setups)):
            raise ShopError(f"The route of {part} needs one time for each step.")
    return routes if isinstance(given, Route) or routes else [Route(tuple(map(str, given)), quantity)]
