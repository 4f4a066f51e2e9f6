"""The problem as the proof sees it: a dense matrix whose rows and columns are items to be shared out among cells."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import combinations

import numpy as np

from cellstudio.model import Layout
from cellstudio.model.arrays import Bools, Floats, Ints
from cellstudio.solvers.problem import FREE, Problem
from cellstudio.solvers.proof.bonds import Bonds

_POLISHES = 3


class Grid:
    """Pricing searches over sets of rows, so the rows are the machines or the parts, whichever are fewer.

    Items are numbered rows first. A cell is a mask over the items, and `labels` give each item's cell.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        machines, parts = len(problem.machines), len(problem.parts)
        self.items = machines + parts
        marks = np.zeros((machines, parts), dtype=bool)
        marks[problem.machine_of, problem.part_of] = True
        sizes = [(problem.min_machines, problem.max_machines), (problem.min_parts, parts)]
        if machines <= parts:
            self._machines, self._parts = np.arange(machines), machines + np.arange(parts)
        else:
            self._machines, self._parts = parts + np.arange(machines), np.arange(parts)
            marks, sizes = np.ascontiguousarray(marks.T), sizes[::-1]
        self.marks = marks
        self.rows = len(marks)
        self.operations = np.concatenate([marks.sum(axis=1), marks.sum(axis=0)])  # of each item
        self.sizes = np.array(sizes, dtype=np.int64).ravel()

    def bonds(self) -> Bonds:
        """What the rules keep together and apart."""
        problem = self.problem
        leaders = self._machines[np.unique(problem.group, return_index=True)[1]]
        group, pins = np.arange(self.items), np.empty(self.items, dtype=np.int64)
        group[self._machines] = leaders[problem.group]
        pins[self._machines], pins[self._parts] = problem.group_pin[problem.group], problem.part_pin
        pinned = [np.flatnonzero(pins == pin) for pin in np.unique(pins[pins != FREE])]
        for members in pinned:
            group[members] = members[0]
        apart = [*leaders[problem.apart], *combinations([members[0] for members in pinned], 2)]
        return Bonds(group, np.array(apart, dtype=np.int64).reshape(-1, 2))

    def labels(self, layout: Layout) -> Ints:
        labels = np.empty(self.items, dtype=np.int64)
        labels[self._machines] = layout.machine_cells[self.problem.machines]
        labels[self._parts] = layout.part_cells[self.problem.parts]
        return labels

    def layout(self, labels: Ints) -> Layout:
        return self.problem.layout(labels[self._machines], labels[self._parts])

    def cells(self, labels: Ints) -> Bools:
        return np.unique(labels)[:, None] == labels

    def efficacy(self, labels: Ints) -> Fraction:
        inside = self._inside(labels)
        return Fraction(int((inside & self.marks).sum()), int((inside | self.marks).sum()))

    def polished(self, labels: Ints, efficacy: Fraction) -> Iterator[Ints]:
        """The labels, then in turn with each column and each row in the cell that suits it best. Rules may break."""
        yield labels
        weights = self._weights(efficacy)
        rows, columns = labels[: self.rows], labels[self.rows :]
        for _ in range(_POLISHES):
            columns = _best_cells(weights.T, rows)
            yield np.concatenate([rows, columns])
            rows = _best_cells(weights, columns)
            yield np.concatenate([rows, columns])

    def _weights(self, efficacy: Fraction) -> Floats:
        """What each place is worth inside a cell, when the aim is to beat `efficacy`."""
        return np.where(self.marks, 1.0, -float(efficacy))

    def tally(self, cells: Bools) -> Ints:
        """The operations and the voids inside each cell, a row for each."""
        blocks = (self.marks[cell[: self.rows]][:, cell[self.rows :]] for cell in cells)
        return np.array([(inside := np.count_nonzero(block), block.size - inside) for block in blocks])

    def fair_prices(self, labels: Ints) -> Floats:
        """Each place inside a cell gives half its worth to its row and half to its column."""
        halves = self._weights(self.efficacy(labels)) * self._inside(labels) / 2
        return np.concatenate([halves.sum(axis=1), halves.sum(axis=0)])

    def _inside(self, labels: Ints) -> Bools:
        return labels[: self.rows, None] == labels[self.rows :]


def _best_cells(weights: Floats, labels: Ints) -> Ints:
    """For each row of `weights`, the cell where it is worth most, given the cell of each column."""
    cells = np.unique(labels)
    return cells[np.argmax([weights[:, labels == cell].sum(axis=1) for cell in cells], axis=0)]
