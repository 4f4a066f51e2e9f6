"""How good a layout is."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from cellstudio.model.arrays import Ints
from cellstudio.model.shop import Shop

NO_CELL = -1  # the cell of a shared machine, and of a part that visits only shared machines


@dataclass(frozen=True)
class Measures:
    """Shared machines, and the parts that visit nothing else, count in none of these."""

    machines: int
    parts: int
    operations: int
    exceptions: int
    voids: int
    moves: float | None  # None where the order of steps is not known

    @property
    def efficacy(self) -> Fraction:
        """Kumar and Chandrasekharan's grouping efficacy."""
        return _share(self.operations - self.exceptions, self.operations + self.voids, empty=0)

    @property
    def machine_utilisation(self) -> Fraction:
        """The share of the places inside cells that hold an operation."""
        return _share(self.operations - self.exceptions, self._inside, empty=0)

    @property
    def grouping_efficiency(self) -> Fraction:
        """Chandrasekharan and Rajagopalan's: the mean of how full the cells are and how empty the rest is."""
        outside = self.machines * self.parts - self._inside
        return (self.machine_utilisation + _share(outside - self.exceptions, outside, empty=1)) / 2

    @property
    def _inside(self) -> int:
        return self.operations - self.exceptions + self.voids


def _share(part: int, whole: int, empty: int) -> Fraction:
    return Fraction(part, whole) if whole else Fraction(empty)


def measure(shop: Shop, machine_cells: Ints, part_cells: Ints) -> Measures:
    machine_of, part_of = shop.marks
    shared, aside = machine_cells == NO_CELL, part_cells == NO_CELL
    counted = ~shared[machine_of]
    operations = int(counted.sum())
    inside = int((counted & (machine_cells[machine_of] == part_cells[part_of])).sum())
    machines = np.bincount(machine_cells[~shared])
    places = int(machines @ np.bincount(part_cells[~aside], minlength=len(machines))[: len(machines)])
    moves = None
    if shop.sequenced:
        route, left, reached = shop.transfers(shared)
        moves = float(shop.route_volume[route[machine_cells[left] != machine_cells[reached]]].sum())
    return Measures(int((~shared).sum()), int((~aside).sum()), operations, operations - inside, places - inside, moves)
