"""A pricing search, shared among lanes that run side by side."""

from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from cellstudio.model.arrays import Bools, Ints
from cellstudio.solvers.proof import kernels

Inputs = tuple[Ints, Ints, Ints, Ints, Bools]  # the first arguments of the kernels
Spread = Callable[..., Iterator[Any]]  # `map`, or that of a pool of threads

_MOST_LANES = 8  # however many threads there are, so that a proof takes the same course on any computer
_PLACES_A_CALL = 5_000_000  # steps times places: about 10 ms of search


class Lanes:
    """Searches the cells that agree with any of `starts`. The lanes and the unused starts hold all that is left."""

    def __init__(self, inputs: Inputs, starts: Iterator[Ints], floor: int, *, rising: bool, spread: Spread) -> None:
        self.floor, self.calls = floor, 0
        self._inputs, self._starts, self._rising, self._spread = inputs, starts, rising, spread
        self._lanes: list[_Lane] = []
        self._fill()

    @property
    def ended(self) -> bool:
        return not self._lanes

    def advance(self) -> Bools:
        """One call of the kernel in each lane. Returns the cells found."""
        spread = self._spread if len(self._lanes) > 1 else map
        floors, found = zip(*spread(self._advance, self._lanes), strict=True)
        self._lanes = [lane for lane in self._lanes if lane.depth]
        self.floor, self.calls = max(floors), self.calls + len(self._lanes)
        self._fill()
        return np.vstack(found)

    def _advance(self, lane: "_Lane") -> tuple[int, Bools]:
        found, steps = np.empty((len(self._inputs[1]),) * 2, dtype=bool), 1 + _PLACES_A_CALL // self._inputs[0].size
        floor, count = self.floor, 0
        while True:
            stack = lane.with_room()
            lane.depth, floor, more = kernels.search(*self._inputs, *stack, floor, self._rising, steps, found[count:])
            count += more
            if not lane.cramped:  # a stack that only has to grow is no reason to pause
                return floor, found[:count]

    def _fill(self) -> None:
        lanes, no_shares = self._lanes, np.zeros_like(self._inputs[0])
        lanes += [_Lane(start, no_shares) for start in islice(self._starts, _MOST_LANES - len(lanes))]
        while 0 < len(lanes) < _MOST_LANES and (deepest := max(lanes, key=lambda lane: lane.depth)).depth > 1:
            lanes.append(deepest.split())


class _Lane:
    """A stack for `kernels.search`."""

    def __init__(self, state: Ints, shares: Ints) -> None:
        self._states, self._shares = np.stack([state, state]), np.stack([shares, shares])
        self.depth = 1

    @property
    def cramped(self) -> bool:
        return self.depth == len(self._states)

    def with_room(self) -> tuple[Ints, Ints, int]:
        if self.cramped:
            self._states, self._shares = (np.concatenate([stack, stack]) for stack in (self._states, self._shares))
        return self._states, self._shares, self.depth

    def split(self) -> "_Lane":
        """Give away the bottom of the stack, which is the largest piece."""
        other = _Lane(self._states[0], self._shares[0])
        self.depth -= 1
        for stack in (self._states, self._shares):
            stack[: self.depth] = stack[1 : self.depth + 1]
        return other
