"""From any prices at all to a bound on efficacy, in exact arithmetic. docs/proof.md gives the argument."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cellstudio.model.arrays import Bools, Floats, Ints
from cellstudio.solvers.proof import kernels
from cellstudio.solvers.proof.bonds import Bonds
from cellstudio.solvers.proof.errors import CutShort
from cellstudio.solvers.proof.grid import Grid

# An aim's denominator is at most the number of places. So within these limits a weight is at most 2**35, and no sum
# in the kernels reaches 2**58.
_MOST_PLACES, _MOST_ITEMS = 1 << 17, 1 << 10
_SCALE, _MOST_PRICE = 1 << 18, 1 << 46

_PLACES_A_CALL = 5_000_000  # steps times places: about 10 ms of search


@dataclass(frozen=True)
class Prices:
    """In operations. A cell's profit is its worth less the prices of its items."""

    of_items: Floats
    of_cell: float = 0.0  # the profit up to which a cell is of no use to the master


class Pricing:
    """Prices the cells that keep `bonds`, where the aim is to beat the efficacy `aim`."""

    def __init__(self, grid: Grid, bonds: Bonds, aim: Fraction, check: Callable[[], None]) -> None:
        if max(grid.marks.size, aim.denominator) > _MOST_PLACES or grid.items > _MOST_ITEMS:
            raise CutShort("too large")
        self._grid, self._aim, self._check = grid, aim, check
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
        grid = self._grid
        item_prices, floor = self._rounded(prices)
        inputs = self._weights, item_prices, grid.sizes, self._bonds, self._bonded
        states = np.full((2, grid.items), kernels.OPEN, dtype=np.int8)
        shares = np.zeros((2, *grid.marks.shape), dtype=np.int64)
        found = np.empty((grid.items, grid.items), dtype=bool)
        depth, steps, cells = 1, 1 + _PLACES_A_CALL // grid.marks.size, found[:0]
        for _ in range(most_calls):
            self._check()
            if depth == len(states):
                states, shares = np.concatenate([states, states]), np.concatenate([shares, shares])
            depth, floor, count = kernels.search(*inputs, states, shares, depth, floor, steps, found)
            cells = np.vstack([cells, found[:count]])
            if depth == 0:
                return cells, self._bound(item_prices, floor)
            if depth < len(states) and any(map(is_new, cells)):
                return cells, Fraction(1)
        raise CutShort("too large")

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
