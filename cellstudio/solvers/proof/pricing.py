"""From any prices at all to a bound on efficacy, in exact arithmetic. docs/proof.md gives the argument."""

from collections.abc import Callable
from fractions import Fraction

import numpy as np

from cellstudio.model.arrays import Bools, Floats, Ints
from cellstudio.solvers.proof import kernels
from cellstudio.solvers.proof.bonds import Bonds
from cellstudio.solvers.proof.grid import Grid

# With under 2**17 places and 2**11 items, a weight is under 2**35 and no sum in the kernels reaches 2**58.
_SCALE = 1 << 18
_MOST_PRICE = 1 << 46
_PLACES_A_CALL = 5_000_000  # about 10 ms of search


class Pricing:
    """Prices the cells that keep `bonds`, where the aim is to beat `efficacy`."""

    def __init__(self, grid: Grid, bonds: Bonds, efficacy: Fraction, check: Callable[[], None]) -> None:
        self._grid, self._efficacy, self._check = grid, efficacy, check
        self._unit = efficacy.denominator * _SCALE  # the weight of an operation
        self._weights = np.where(grid.marks, np.int64(self._unit), np.int64(-efficacy.numerator * _SCALE))
        self._bonds = bonds.matrix()
        self._bonded = np.count_nonzero(self._bonds, axis=1) > 1
        self._seeds = self._bonds[: grid.rows] == kernels.TOGETHER

    def climb(self, duals: Floats, starts: Bools) -> Bools:
        """Cells that would improve the master, found by local search from `starts` and from each row alone."""
        shop, floor = self._inputs(duals)
        cells = np.vstack([starts, self._seeds])
        profits = np.empty(len(cells), dtype=np.int64)
        for index, cell in enumerate(cells):
            self._check()
            profits[index] = kernels.climb(*shop, cell, index % self._grid.rows)
        order = np.argsort(-profits, kind="stable")
        return cells[order[profits[order] > floor]]

    def search(self, duals: Floats, is_new: Callable[[Bools], bool]) -> tuple[Bools, Fraction]:
        """Cells that would improve the master, and a bound on the efficacy of the layouts that keep the bonds.

        The search ends early once it has a cell that `is_new`. Then it shows nothing, and the bound is 1.
        """
        shop, floor = self._inputs(duals)
        grid = self._grid
        states = np.full((16, grid.items), kernels.OPEN, dtype=np.int8)
        shares = np.zeros((16, *grid.marks.shape), dtype=np.int64)
        found = np.empty((grid.items, grid.items), dtype=bool)
        depth, steps, cells = 1, 1 + _PLACES_A_CALL // grid.marks.size, found[:0]
        while depth:
            self._check()
            if depth == len(states):
                states, shares = np.concatenate([states, states]), np.concatenate([shares, shares])
            depth, floor, count = kernels.search(*shop, states, shares, depth, floor, steps, found)
            cells = np.vstack([cells, found[:count]])
            if depth and any(map(is_new, found[:count])):
                return cells, Fraction(1)
        return cells, self._bound(sum(shop[1].tolist()), floor)

    def _inputs(self, duals: Floats) -> tuple[tuple[Ints, Ints, Ints, Ints, Bools], int]:
        """The kernels' first arguments, and the profit that a cell must pass to be of use to the master."""
        rounded = np.ceil(np.nan_to_num(duals * self._unit).clip(-_MOST_PRICE, _MOST_PRICE)).astype(np.int64)
        floor = int(rounded[-1]) + _SCALE // (4 * self._grid.problem.max_cells)
        return (self._weights, rounded[:-1], self._grid.sizes, self._bonds, self._bonded), floor

    def _bound(self, all_prices: int, most_profit: int) -> Fraction:
        """A layout pays each item's price once, so its worth is all the prices plus the profits of its cells."""
        problem, aim = self._grid.problem, self._efficacy
        cells = problem.max_cells if most_profit > 0 else problem.min_cells
        # For an aim of p/q, worth is q * (operations inside) - p * voids: a whole number, so its bound rounds down.
        worth = (all_prices + cells * most_profit) // _SCALE
        # efficacy - p/q = (worth - p * operations) / (q * (operations + voids))
        excess = max(worth - aim.numerator * problem.operations, 0)
        return aim + Fraction(excess, aim.denominator * problem.operations)
