"""Branch and price: split the layouts into branches until none can hold a better one."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from cellstudio.model import Layout
from cellstudio.model.arrays import Bools
from cellstudio.solvers.problem import Problem
from cellstudio.solvers.proof.bonds import Bonds
from cellstudio.solvers.proof.errors import CutShort
from cellstudio.solvers.proof.grid import Grid
from cellstudio.solvers.proof.lanes import Spread
from cellstudio.solvers.proof.master import Master, Mix
from cellstudio.solvers.proof.pricing import Prices, Pricing

_MOST_WAITING_ITEMS = 10_000_000  # branches times items, at 16 bytes each
_MOST_SHORTLISTS = 40  # held at once, at up to 6 MB each
_MOST_MASTER_WORK = 200_000_000  # in one branch: rounds times the square of the items
_MOST_ROUNDS = 20_000
_ROUNDS_A_LOOK = 20  # between looks for a better layout and a better bound, while new cells keep coming
_ROAMS = 3  # that must fail before a search, which costs far more
_LEAST_DOUBT = 1e-4
_FRESH_START = Fraction(1, 500)  # a gain in efficacy after which the old prices mislead
# Higher prices give a weaker bound much sooner, which is what a proof that is cut short has to show. Each step is a
# markup in efficacy, and the most calls of the kernel after which there is still hope of the search at no markup.
_MARKUPS = ((0.15, 300), (0.04, 1_500))
_MOST_CALLS = 20_000


@dataclass(eq=False)
class Branch:
    """The layouts that keep `bonds`. None of them beats both `bound` and the best layout known."""

    bonds: Bonds
    bound: Fraction
    prices: Prices  # where the search for prices begins
    shortlist: Bools | None = None  # see Pricing.shortlist

    def __lt__(self, other: Branch) -> bool:
        return self.bound > other.bound


class Tree:
    """Every layout better than `layout` is in the current branch or in one that waits."""

    def __init__(
        self, problem: Problem, layout: Layout, bound: Fraction, check: Callable[[], None], spread: Spread
    ) -> None:
        self.layout, self._aim = layout, layout.measures.efficacy
        self._grid, self._check, self._spread = Grid(problem), check, spread
        labels = self._grid.labels(layout)
        self._master = Master(self._grid, self._aim, check)
        self._master.add(self._grid.cells(labels))
        self._current = Branch(self._grid.bonds(), bound, Prices(self._grid.fair_prices(labels)))
        self._waiting: list[Branch] = []  # a heap, the highest bound first

    @property
    def bound(self) -> Fraction:
        """No layout has a higher efficacy. This holds at every call of `check`."""
        return max(self._aim, *(branch.bound for branch in (self._current, *self._waiting[:1])))

    def grow(self) -> None:
        """Until `layout` is proved optimal, or CutShort is raised."""
        while self.bound > self._aim:
            branch = self._current
            if branch.bound <= self._aim:
                self._current = heapq.heappop(self._waiting)
            elif mix := self._settle(branch):
                self._split(branch, mix)

    def _split(self, branch: Branch, mix: Mix) -> None:
        pair = self._pair_in_doubt(mix)
        if pair is None or len(self._waiting) * self._grid.items > _MOST_WAITING_ITEMS:
            raise CutShort("too large")
        heapq.heappush(self._waiting, replace(branch, bonds=branch.bonds.parted(*pair), prices=mix.prices))
        # Following one side down at once reaches whole layouts early.
        self._current = replace(branch, bonds=branch.bonds.joined(*pair), prices=mix.prices)

    def _settle(self, branch: Branch) -> Mix | None:
        """Lower the branch's bound. Returns the mix to split it on, if the master can do no more."""
        master = self._master
        pricing = self._pricing(branch)
        master.restrict(branch.bonds)
        master.start_box(branch.prices)
        for round_ in range(1, min(_MOST_MASTER_WORK // self._grid.items**2, _MOST_ROUNDS)):
            mix = master.solve()
            growing = master.add(pricing.climb(mix.prices, mix.cells))
            if growing and round_ % _ROUNDS_A_LOOK:
                continue
            if self._adopt(mix):
                pricing = self._pricing(branch)
                continue
            growing |= self._bound_roughly(branch, pricing, mix.prices)
            if not growing and (not mix.boxed or pricing.promise(mix.prices) <= self._aim):
                roamed = any(master.add(pricing.roam(mix.prices, mix.cells)) for _ in range(_ROAMS))
                growing = roamed or self._search(branch, pricing, mix.prices, _MOST_CALLS)
            if branch.bound <= self._aim:
                return None
            if not growing:
                if not mix.boxed:
                    if len(self._waiting) < _MOST_SHORTLISTS:
                        branch.shortlist = pricing.shortlist()
                    return mix
                master.move_box(mix.prices)
        raise CutShort("too large")

    def _pricing(self, branch: Branch) -> Pricing:
        return Pricing(self._grid, branch.bonds, self._aim, self._check, self._spread, branch.shortlist)

    def _bound_roughly(self, branch: Branch, pricing: Pricing, prices: Prices) -> bool:
        """Search at marked-up prices wherever that promises to cut the gap well. Whether it met a new cell."""
        for markup, most_calls in _MARKUPS:
            dearer = Prices(prices.of_items + markup * self._grid.operations / 2, prices.of_cell)
            gap = float(pricing.promise(dearer) - self._aim)
            worthwhile = gap < 0.7 * (branch.bound - self._aim) and gap < 4 * markup
            if worthwhile and self._search(branch, pricing, dearer, most_calls):
                return True
        return False

    def _search(self, branch: Branch, pricing: Pricing, prices: Prices, most_calls: int) -> bool:
        """The one place where a bound falls. Whether the search met a new cell."""
        cells, bound = pricing.search(prices, self._master.is_new, most_calls)
        branch.bound = min(branch.bound, bound)
        return self._master.add(cells)

    def _adopt(self, mix: Mix) -> bool:
        """Round the mix to layouts, and keep the best that obeys the rules. Whether that beat the aim."""
        grid, before = self._grid, self._aim
        if not len(mix.cells):
            return False
        for labels in grid.polished(mix.cells.argmax(axis=0), before):
            if grid.efficacy(labels) > self._aim:
                layout = grid.layout(labels)
                if not grid.problem.rules.broken_by(layout):
                    self.layout, self._aim = layout, layout.measures.efficacy
        if self._aim == before:
            return False
        labels = grid.labels(self.layout)
        cells = grid.cells(labels)
        self._master.aim_at(self._aim)
        self._master.add(cells[self._current.bonds.allow(cells)])
        if self._aim - before > _FRESH_START:
            self._master.start_box(Prices(grid.fair_prices(labels)))
        return True

    def _pair_in_doubt(self, mix: Mix) -> tuple[int, int] | None:
        """Two items that the mix has partly together, busy rows for choice.

        A mix with no such pair is a layout, so there is none only if HiGHS is too imprecise for this shop.
        """
        together = np.zeros((self._grid.items,) * 2)
        for cell, amount in zip(mix.cells, mix.amounts, strict=True):
            together[np.ix_(cell, cell)] += amount
        doubt = np.minimum(together, 1 - together)
        busy = (self._grid.operations + 1) ** 0.5
        doubt = np.where(doubt > _LEAST_DOUBT, doubt * np.outer(busy, busy), 0)
        for block in (doubt[: self._grid.rows, : self._grid.rows], doubt):
            if block.any():
                return divmod(int(block.argmax()), len(block))
        return None
