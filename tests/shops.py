"""Shops that many tests use."""

import random
from pathlib import Path

import numpy as np

from cellstudio.model import Cell, Layout, Route, Shop

SHARED = Path(__file__).resolve().parents[2] / "shared"


def figure_1():
    """Branco and Rocha's Figure 1, as the paper orders it: 18 operations, 2 voids, 2 exceptions."""
    rows = ["11001", "11100", "11100", "11000", "00111", "00011", "00011"]
    shop = Shop.from_matrix([list(map(int, row)) for row in rows], machines="2461357", parts="15342")
    return Layout.from_cells(shop, [Cell("1", tuple("2461"), tuple("153")), Cell("2", tuple("357"), tuple("42"))])


def random_shop(seed, machines, parts, longest=4):
    """Routes with revisits and quantities. A machine or a part may have no operation."""
    rng = random.Random(seed)
    names = [f"M{number}" for number in range(1, machines + 1)]
    routes = {
        f"P{number}": Route(tuple(rng.choices(names, k=rng.randint(number == 1, longest))), rng.randint(1, 9))
        for number in range(1, parts + 1)
    }
    return Shop.from_routes(routes, machines=names)


def gear_works():
    """A layout small enough to work out by hand. Pack is shared, Hub has two orders, and Label visits only Pack."""
    shop = Shop.from_routes(
        {
            "Shaft": Route(("Saw", "Lathe", "Pack"), 100, times=(1, 3, 0.5), setups=(None, 60, None)),
            "Pin": Route(("Saw", "Lathe", "Drill", "Lathe"), 20, times=(1, 2, 3, 1)),
            "Gear": Route(("Saw", "Pack", "Mill", "Drill"), 50, times=(2, 0.5, 6, 3)),
            "Hub": [
                Route(("Mill", "Drill"), 15, times=(4, 2), order="A"),
                Route(("Drill", "Mill", "Lathe"), 5, times=(2, 4, 6), order="B"),
            ],
            "Label": Route(("Pack",), 10, times=(1,)),
        }
    )
    cells = [Cell("1", ("Saw", "Lathe"), ("Shaft", "Pin")), Cell("2", ("Drill", "Mill"), ("Gear", "Hub"))]
    return Layout.from_cells(shop, cells, shared=["Pack"])


def random_layout(seed, machines, parts, cells, longest=6):
    """Any layout at all of a random shop, with M1 shared for every other seed."""
    shop, rng = random_shop(seed, machines, parts, longest), random.Random(seed)
    placed = (np.array(rng.choices(range(cells), k=size)) for size in (machines, parts))
    return Layout.completed(shop, *placed, (), ["M1"] * (seed % 2))
