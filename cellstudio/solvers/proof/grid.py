"""The problem as the proof sees it: a dense matrix whose rows and columns are items to be shared out among cells."""

from fractions import Fraction
from itertools import combinations

import numpy as np

from cellstudio.model import Layout
from cellstudio.model.arrays import Bools, Floats, Ints
from cellstudio.solvers.problem import FREE, Problem
from cellstudio.solvers.proof.bonds import Bonds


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
        inside = labels[: self.rows, None] == labels[self.rows :]
        return Fraction(int((inside & self.marks).sum()), int((inside | self.marks).sum()))

    def weights(self, efficacy: Fraction) -> Floats:
        """What each place is worth inside a cell, when the aim is to beat `efficacy`."""
        return np.where(self.marks, 1.0, -float(efficacy))

    def worth(self, cells: Bools, efficacy: Fraction) -> Floats:
        return ((cells[:, : self.rows] @ self.weights(efficacy)) * cells[:, self.rows :]).sum(axis=1)
