"""Shops that many tests use."""

import random
from pathlib import Path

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
