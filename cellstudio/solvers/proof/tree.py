"""Branch and price: split the layouts into branches until none can hold a better one."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cellstudio.model import Layout
from cellstudio.model.arrays import Floats, Ints
from cellstudio.solvers.problem import Problem
from cellstudio.solvers.proof.bonds import Bonds
from cellstudio.solvers.proof.errors import CutShort
from cellstudio.solvers.proof.grid import Grid
from cellstudio.solvers.proof.master import TOLERANCE, Master, Mix
from cellstudio.solvers.proof.pricing import Pricing

News = tuple[Layout, Fraction]  # the best layout known, and a bound on all others

_MOST_WAITING_ITEMS = 10_000_000  # at 16 bytes each
_FIRST_REACH, _GROWTH, _MOST_REACH = 0.1, 1.2, 1e6  # of the box, in operations


@dataclass(eq=False)
class Branch:
    """The layouts that keep `bonds`. None of them beats both `bound` and the best layout known."""

    bonds: Bonds
    bound: Fraction
    duals: Floats  # where the search for prices begins

    def __lt__(self, other: Branch) -> bool:
        return self.bound > other.bound


class Tree:
    def __init__(self, problem: Problem, layout: Layout, bound: Fraction, check: Callable[[], None]) -> None:
        self._layout, self._efficacy = layout, layout.measures.efficacy
        self._grid, self._check = Grid(problem), check
        labels = self._grid.labels(layout)
        self._master = Master(self._grid, self._efficacy, check)
        self._master.add(self._grid.cells(labels))
        self._current = Branch(self._grid.bonds(), bound, self._fair_prices(labels))
        self._waiting: list[Branch] = []  # a heap, the highest bound first
        self._abandoned = Fraction(0)  # the highest bound of a branch on which HiGHS failed
        marks = self._grid.marks
        operations = np.concatenate([marks.sum(axis=1), marks.sum(axis=0), [1]])
        self._importance = np.sqrt(np.maximum(operations / operations.mean(), 0.2))

    def grow(self) -> Iterator[News]:
        while True:
            branch = self._current
            mix = yield from self._settle(branch)
            if branch.bound > self._efficacy and (pair := self._pair_in_doubt(mix)):
                if len(self._waiting) * self._grid.items > _MOST_WAITING_ITEMS:
                    raise CutShort("too large")
                heapq.heappush(self._waiting, Branch(branch.bonds.parted(*pair), branch.bound, mix.duals))
                # Following one side down at once reaches whole layouts early.
                self._current = Branch(branch.bonds.joined(*pair), branch.bound, mix.duals)
                continue
            if branch.bound > self._efficacy:
                self._abandoned = max(self._abandoned, branch.bound)
            if not self._waiting or self._waiting[0].bound <= self._efficacy:
                return
            self._current = heapq.heappop(self._waiting)

    def _news(self) -> News:
        bounds = [branch.bound for branch in (self._current, *self._waiting[:1])]
        return self._layout, max(self._efficacy, self._abandoned, *bounds)

    def _settle(self, branch: Branch) -> Generator[News, None, Mix]:
        """Lower the branch's bound until it holds nothing better or the master can do no more."""
        master, grid = self._master, self._grid
        pricing = Pricing(grid, branch.bonds, self._efficacy, self._check)
        reach = _FIRST_REACH
        master.restrict(branch.bonds)
        master.box(branch.duals, reach * self._importance)
        while True:
            mix = master.solve()
            if master.add(pricing.climb(mix.duals, mix.cells)):
                continue
            if self._adopt(mix):
                yield self._news()
                pricing = Pricing(grid, branch.bonds, self._efficacy, self._check)
                continue
            aim = self._efficacy
            if not mix.boxed or mix.worth < aim * grid.problem.operations + Fraction(1, 2 * aim.denominator):
                cells, bound = pricing.search(mix.duals, master.is_new)
                branch.bound = min(branch.bound, bound)
                yield self._news()
                if branch.bound <= aim:
                    return mix
                if master.add(cells):
                    continue
            if not mix.boxed or reach > _MOST_REACH:
                return mix
            reach *= _GROWTH
            master.box(mix.duals, reach * self._importance)

    def _fair_prices(self, labels: Ints) -> Floats:
        """Each place inside the layout's cells gives half its worth to its row and half to its column."""
        grid = self._grid
        halves = grid.weights(self._efficacy) * (labels[: grid.rows, None] == labels[grid.rows :]) / 2
        return np.concatenate([halves.sum(axis=1), halves.sum(axis=0), [0]])

    def _adopt(self, mix: Mix) -> bool:
        """Round the mix to a layout, and keep that if it is better and obeys the rules."""
        grid = self._grid
        if not len(mix.cells):
            return False
        labels = mix.cells.argmax(axis=0)
        if grid.efficacy(labels) <= self._efficacy:
            return False
        layout = grid.layout(labels)
        if grid.problem.rules.broken_by(layout):
            return False
        self._layout, self._efficacy = layout, layout.measures.efficacy
        self._master.aim_at(self._efficacy)
        return True

    def _pair_in_doubt(self, mix: Mix) -> tuple[int, int] | None:
        """Two items that the mix has partly together: rows if possible. A mix with no such pair is a layout."""
        if mix.boxed:
            return None
        together = (mix.cells.T * mix.amounts) @ mix.cells
        doubt = np.minimum(together, 1 - together)
        doubt = np.where(doubt > 100 * TOLERANCE, doubt * np.outer(self._importance[:-1], self._importance[:-1]), 0)
        for block in (doubt[: self._grid.rows, : self._grid.rows], doubt):
            if block.any():
                return divmod(int(block.argmax()), len(block))
        return None
