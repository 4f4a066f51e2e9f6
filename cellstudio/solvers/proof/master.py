"""The linear program that mixes known cells into a layout. It only suggests prices: no proof relies on it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import highspy
import numpy as np

from cellstudio.model.arrays import Bools, Floats, Ints
from cellstudio.solvers.proof.bonds import Bonds
from cellstudio.solvers.proof.grid import Grid

TOLERANCE = 1e-6
_PIVOTS_BY_ROWS = 100_000  # in one call of HiGHS, so that Stop is heard
_CELLS_AN_ITEM = 5  # kept in the program


@dataclass(frozen=True)
class Mix:
    """A solution of the master."""

    worth: float
    duals: Floats  # a price for each item, and last for being a cell
    cells: Bools  # those in use, the most used first
    amounts: Floats
    boxed: bool  # the box holds some price back, so the cells do not cover each item exactly once


class Master:
    """A row for each item, to be covered once, and a row that counts the cells.

    Left alone, the prices swing wildly from one solution to the next. So the first columns, two for each row, buy
    and sell cover at prices that keep the duals in a box (Marsten's boxstep). They also keep the program feasible.
    """

    def __init__(self, grid: Grid, efficacy: Fraction, check: Callable[[], None]) -> None:
        self._grid, self._efficacy, self._check = grid, efficacy, check
        self._cells = np.empty((0, grid.items), dtype=bool)
        self._known: set[bytes] = set()
        self._highs = highspy.Highs()
        options = {
            "output_flag": False,
            "presolve": "off",
            "threads": 1,
            "simplex_strategy": 4,  # primal, as new columns leave the last solution feasible
            "simplex_scale_strategy": 0,
            "simplex_iteration_limit": _PIVOTS_BY_ROWS // grid.items,
            "dual_feasibility_tolerance": 1e-9,
        }
        for name, value in options.items():
            self._highs.setOptionValue(name, value)
        self._highs.changeObjectiveSense(highspy.ObjSense.kMaximize)
        rows, once = grid.items + 1, np.ones(grid.items)
        least, most = np.append(once, grid.problem.min_cells), np.append(once, grid.problem.max_cells)
        self._highs.addRows(rows, least, most, 0, [], [], [])
        self._slacks = 2 * rows
        slacks = np.arange(self._slacks)
        self._add_columns(np.zeros(self._slacks), slacks, slacks % rows, np.repeat([1.0, -1.0], rows))
        # Only so much cover can be sold, so the box gives way at the top if no prices inside it will do.
        self._highs.changeColsBounds(rows, slacks[rows:], np.zeros(rows), np.full(rows, 1.0))

    def is_new(self, cell: Bools) -> bool:
        return cell.tobytes() not in self._known

    def add(self, cells: Bools) -> bool:
        """Whether any of the cells was new."""
        new = {cell.tobytes(): cell for cell in cells if self.is_new(cell)}
        if not new:
            return False
        cells = np.array(list(new.values()))
        self._known.update(new)
        self._cells = np.vstack([self._cells, cells])
        column, row = np.nonzero(np.column_stack([cells, np.ones(len(cells), dtype=bool)]))
        starts = np.searchsorted(column, np.arange(len(cells)))
        self._add_columns(self._grid.worth(cells, self._efficacy), starts, row, np.ones(len(row)))
        return True

    def aim_at(self, efficacy: Fraction) -> None:
        self._efficacy = efficacy
        self._highs.changeColsCost(len(self._cells), self._columns(), self._grid.worth(self._cells, efficacy))

    def restrict(self, bonds: Bonds) -> None:
        most = np.where(bonds.allow(self._cells), highspy.kHighsInf, 0.0)
        self._highs.changeColsBounds(len(most), self._columns(), np.zeros(len(most)), most)

    def box(self, centre: Floats, reach: Floats) -> None:
        costs = np.concatenate([centre - reach, -centre - reach])
        self._highs.changeColsCost(self._slacks, np.arange(self._slacks), costs)

    def solve(self) -> Mix:
        while True:
            self._check()
            self._highs.run()
            if self._highs.getModelStatus() != highspy.HighsModelStatus.kIterationLimit:
                break
        solution = self._highs.getSolution()
        slack, amounts = np.split(np.array(solution.col_value), [self._slacks])
        used = np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts > TOLERANCE)]
        worth, duals = self._highs.getObjectiveValue(), np.array(solution.row_dual)
        mix = Mix(worth, duals, self._cells[used], amounts[used], bool(slack.max() > TOLERANCE))
        if len(self._cells) > max(_CELLS_AN_ITEM * self._grid.items, 100):
            self._forget(np.array(solution.col_dual)[self._slacks :])
        return mix

    def _forget(self, profits: Floats) -> None:
        """Drop the cells that are furthest from being of use; pricing finds them again if need be."""
        losses = np.abs(profits)
        dropped = losses > max(np.median(losses), TOLERANCE)
        self._highs.deleteCols(int(dropped.sum()), self._columns()[dropped])
        self._cells = self._cells[~dropped]
        self._known = {cell.tobytes() for cell in self._cells}

    def _columns(self) -> Ints:
        return self._slacks + np.arange(len(self._cells))

    def _add_columns(self, costs: Floats, starts: Ints, rows: Ints, values: Floats) -> None:
        least, most = np.zeros(len(costs)), np.full(len(costs), highspy.kHighsInf)
        self._highs.addCols(len(costs), costs, least, most, len(rows), starts, rows, values)
