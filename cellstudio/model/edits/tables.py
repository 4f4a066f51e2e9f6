"""A shop's tables of routes and steps, cut and joined as whole columns."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import repeat
from typing import Any

import numpy as np

from cellstudio.model.arrays import Bools, Floats, Ints, frozen
from cellstudio.model.shop import Shop, index_of


def positions(chosen: Ints, size: int) -> Ints:
    """For each of `size` indices, its place in `chosen`, or -1."""
    places = np.full(size, -1, dtype=np.int32)
    places[chosen] = np.arange(len(chosen))
    return places


@lru_cache(maxsize=4)
def origins(old: tuple[str, ...], new: tuple[str, ...]) -> Ints:
    """For each new name, its index among the old, or -1. The shop and each of its layouts ask the same."""
    return frozen(np.fromiter(map(index_of(old).get, new, repeat(-1)), np.int32, len(new)), np.int32)


def with_machines(shop: Shop, names: Sequence[str]) -> Shop:
    """The shop with just these machines, in this order. New ones have no work."""
    places = {name: place for place, name in enumerate(names)}
    machine = np.array([places.get(name, -1) for name in shop.machines], dtype=np.int32)[shop.step_machine]
    kept = machine >= 0
    return _with_columns(
        shop,
        machines=tuple(names),
        step_route=shop.step_route[kept],
        step_machine=machine[kept],
        step_time=shop.step_time[kept],
        step_setup=shop.step_setup[kept],
        copies=tuple((copy, of) for copy, of in shop.copies if copy in places and of in places),
    )


def with_parts(shop: Shop, names: Sequence[str]) -> Shop:
    """The shop with just these parts, in this order. New ones have an empty route."""
    old = origins(shop.parts, tuple(names))
    new = np.flatnonzero(old < 0)
    places = np.full(len(shop.parts), -1)
    places[old[old >= 0]] = np.flatnonzero(old >= 0)
    part = np.append(places[shop.route_part], new)
    routes = _sorted_and_kept(part)
    route = positions(routes, len(part))[shop.step_route]
    steps = _sorted_and_kept(route)
    orders = shop.route_order + ("",) * len(new)
    return _with_columns(
        shop,
        parts=tuple(names),
        route_part=part[routes],
        route_quantity=np.append(shop.route_quantity, np.full(len(new), np.nan))[routes],
        route_sequenced=np.append(shop.route_sequenced, np.full(len(new), shop.sequenced))[routes],
        route_order=tuple(map(orders.__getitem__, routes.tolist())) if any(orders) else orders[: len(routes)],
        step_route=route[steps],
        step_machine=shop.step_machine[steps],
        step_time=shop.step_time[steps],
        step_setup=shop.step_setup[steps],
    )


def with_steps(
    shop: Shop, kept: Bools, routes: Ints, machines: Ints, times: Floats | None = None, setups: Floats | None = None
) -> Shop:
    """The shop with the `kept` steps, and new ones, given in order, at the ends of their routes."""
    not_given = np.full(len(routes), np.nan)
    old_routes = shop.step_route[kept]
    ends = np.searchsorted(old_routes, routes.astype(np.int32), side="right")
    return _with_columns(
        shop,
        step_route=np.insert(old_routes, ends, routes),
        step_machine=np.insert(shop.step_machine[kept], ends, machines),
        step_time=np.insert(shop.step_time[kept], ends, not_given if times is None else times),
        step_setup=np.insert(shop.step_setup[kept], ends, not_given if setups is None else setups),
    )


def _sorted_and_kept(owners: Ints) -> Ints:
    """The rows by owner, without those whose owner is -1."""
    return np.argsort(owners, kind="stable")[np.count_nonzero(owners < 0) :]


def _with_columns(shop: Shop, **columns: Any) -> Shop:
    """The arrays are new and nobody else has them, so the shop may take them without a copy."""
    for column in columns.values():
        if isinstance(column, np.ndarray):
            column.flags.writeable = False
    return replace(shop, **columns)
