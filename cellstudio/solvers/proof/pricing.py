"""From any prices at all to a bound on efficacy, in exact arithmetic. docs/proof.md gives the argument."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cellstudio.model.arrays import Bools, Floats, Ints
from cellstudio.solvers.proof import kernels
from cellstudio.solvers.proof.bonds import Bonds
from cellstudio.solvers.proof.errors import CutShort
from cellstudio.solvers.proof.grid import Grid
from cellstudio.solvers.proof.lanes import Lanes, Spread

# An aim's denominator is at most the number of places. So within these limits a weight is at most 2**35, and no sum
# in the kernels reaches 2**58.
_MOST_PLACES, _MOST_ITEMS = 1 << 17, 1 << 10
_SCALE, _MOST_PRICE = 1 << 18, 1 << 46

_SLOW_CALLS = 30  # a search that takes fewer is simply done again in each branch
_WIDEST_SHORTLIST, _LONGEST_SHORTLIST = 3, 50_000  # in operations below the highest profit, and in sets of rows


@dataclass(frozen=True)
class Prices:
    """In operations. A cell's profit is its worth less the prices of its items."""

    of_items: Floats
    of_cell: float = 0.0  # the profit up to which a cell is of no use to the master


class Pricing:
    """Prices the cells that keep `bonds`, where the aim is to beat the efficacy `aim`."""

    def __init__(
        self,
        grid: Grid,
        bonds: Bonds,
        aim: Fraction,
        check: Callable[[], None],
        spread: Spread = map,
        shortlist: Bools | None = None,
    ) -> None:
        if max(grid.marks.size, aim.denominator) > _MOST_PLACES or grid.items > _MOST_ITEMS:
            raise CutShort("too large")
        self._grid, self._aim, self._check, self._spread = grid, aim, check, spread
        self._shortlist = shortlist  # from a branch that holds this one, at an aim no higher
        self._last: tuple[Ints, Lanes] | None = None  # the prices of the last whole search, and its lanes
        self._unit = aim.denominator * _SCALE  # the weight of an operation
        self._weights = np.where(grid.marks, np.int64(self._unit), np.int64(-aim.numerator * _SCALE))
        self._bonds = bonds.matrix()
        self._bonded = np.count_nonzero(self._bonds, axis=1) > 1
        self._random = np.random.default_rng(0)

    def climb(self, prices: Prices, cells: Bools) -> Bools:
        """Useful cells, found by local search from each of `cells` and from each row alone."""
        return self._climb(prices, np.vstack([cells, self._bonds[: self._grid.rows] == kernels.TOGETHER]))

    def roam(self, prices: Prices, cells: Bools) -> Bools:
        """As `climb`, from random pieces of one or two of `cells`."""
        if not len(cells):
            return cells
        random, rows, count = self._random, self._grid.rows, 2 * self._grid.rows
        first, second = cells[random.integers(len(cells), size=(2, count))]
        starts = first | (second & (random.random((count, 1)) < 0.5))
        starts &= random.random(starts.shape) < random.uniform(0.3, 1, (count, 1))
        starts[np.arange(count), random.integers(rows, size=count)] = True
        starts[:, self._bonded] = first[:, self._bonded]
        return self._climb(prices, starts)

    def search(self, prices: Prices, is_new: Callable[[Bools], bool], most_calls: int) -> tuple[Bools, Fraction]:
        """Useful cells, and a bound on the efficacy of every layout that keeps the bonds.

        The search ends early once it has a cell that `is_new`. Then it shows nothing, and the bound is 1.
        """
        item_prices, floor = self._rounded(prices)
        lanes, cells = self._lanes(item_prices, floor, rising=True), np.empty((0, self._grid.items), dtype=bool)
        while not lanes.ended:
            if any(map(is_new, cells)):
                return cells, Fraction(1)
            if lanes.calls >= most_calls:
                raise CutShort("too large")
            self._check()
            cells = np.vstack([cells, lanes.advance()])
        self._last = item_prices, lanes
        return cells, self._bound(item_prices, lanes.floor)

    def shortlist(self) -> Bools | None:
        """Every set of rows that a cell can have in a layout that keeps the bonds and beats the aim.

        It follows from the last whole search, and spares later ones. None where it is not worth its making.
        """
        if self._shortlist is not None or self._last is None or self._last[1].calls < _SLOW_CALLS:
            return self._shortlist
        (item_prices, last), problem = self._last, self._grid.problem
        # The other cells have the highest profit at best, and this one must bring the worth past p * operations.
        others = (problem.max_cells if last.floor > 0 else problem.min_cells) - 1
        needed = (self._aim.numerator * problem.operations + 1) * _SCALE
        least = needed - sum(item_prices.tolist()) - others * last.floor
        if last.floor - least > _WIDEST_SHORTLIST * self._unit:
            return None
        lanes, rows = self._lanes(item_prices, min(least - 1, last.floor), rising=False), self._grid.rows
        found: set[bytes] = set()
        while not lanes.ended:
            if len(found) > _LONGEST_SHORTLIST or lanes.calls > 5 * max(last.calls, 20):
                return None
            self._check()
            found.update(cell[:rows].tobytes() for cell in lanes.advance())
        return np.frombuffer(b"".join(sorted(found)), dtype=bool).reshape(-1, rows)

    def _lanes(self, item_prices: Ints, floor: int, *, rising: bool) -> Lanes:
        inputs = self._weights, item_prices, self._grid.sizes, self._bonds, self._bonded
        return Lanes(inputs, self._starts(item_prices, floor), floor, rising=rising, spread=self._spread)

    def _starts(self, item_prices: Ints, floor: int) -> Iterator[Ints]:
        """States that between them hold every cell that matters and has a profit above `floor`."""
        rows = self._grid.rows
        if self._shortlist is None:
            yield np.full(self._grid.items, kernels.OPEN, dtype=np.int8)
            return
        together, apart = (self._bonds[:rows] == bond for bond in (kernels.TOGETHER, kernels.APART))
        for first in range(0, len(self._shortlist), 500):
            self._check()
            sets = self._shortlist[first : first + 500]
            at_most = np.maximum(sets @ self._weights - item_prices[rows:], 0).sum(axis=1) - sets @ item_prices[:rows]
            for chosen in sets[at_most > floor]:
                joins, stays_out = chosen @ together, (~chosen @ together) | (chosen @ apart)
                if not (joins & stays_out).any():
                    yield np.select([joins, stays_out], [kernels.IN, kernels.OUT], kernels.OPEN).astype(np.int8)

    def promise(self, prices: Prices) -> Fraction:
        """The bound that `search` would give if it found no useful cell. It proves nothing."""
        return self._bound(*self._rounded(prices))

    def _bound(self, item_prices: Ints, most_profit: int) -> Fraction:
        """The greater of the aim and the efficacy of any layout whose cells have no profit above `most_profit`."""
        problem, aim = self._grid.problem, self._aim
        # A layout pays each item's price once, so its worth is all the prices plus the profits of its cells.
        cells = problem.max_cells if most_profit > 0 else problem.min_cells
        # For an aim of p/q, worth is q * (operations inside) - p * voids: a whole number, so its bound rounds down.
        worth = (sum(item_prices.tolist()) + cells * most_profit) // _SCALE
        # efficacy - p/q = (worth - p * operations) / (q * (operations + voids))
        excess = max(worth - aim.numerator * problem.operations, 0)
        return aim + Fraction(excess, aim.denominator * problem.operations)

    def _rounded(self, prices: Prices) -> tuple[Ints, int]:
        """Whole prices of the items, and the profit that a useful cell must pass."""
        exact = np.nan_to_num(np.append(prices.of_items, prices.of_cell))
        whole = np.ceil(exact.clip(-_MOST_PRICE / self._unit, _MOST_PRICE / self._unit) * self._unit).astype(np.int64)
        # The margin hides the noise of HiGHS, and adds at most a quarter to the bound on worth.
        return whole[:-1], int(whole[-1]) + _SCALE // (4 * self._grid.problem.max_cells)

    def _climb(self, prices: Prices, cells: Bools) -> Bools:
        item_prices, floor = self._rounded(prices)
        inputs = self._weights, item_prices, self._grid.sizes, self._bonds, self._bonded
        useful = np.empty(len(cells), dtype=bool)
        for index, cell in enumerate(cells):
            self._check()
            useful[index] = kernels.climb(*inputs, cell, index % self._grid.rows) > floor
        return cells[useful]
