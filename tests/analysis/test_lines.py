from itertools import permutations

import numpy as np
import pytest

from cellstudio.analysis import lines
from cellstudio.analysis.lines import Line, least_backtracking, machine_lines
from cellstudio.model import Cell, Layout, Shop
from tests.shops import gear_works


def backward(volume, order):
    return np.tril(volume[np.ix_(order, order)], -1).sum()


def random_chart(seed, size):
    rng = np.random.default_rng(seed)
    return rng.integers(1, 50, (size, size)) * (rng.random((size, size)) < 0.6) * (1.0 - np.eye(size))


def test_lines_of_the_worked_example():
    # Mill to Drill carries 50 + 15, and Drill to Mill only 5.
    assert machine_lines(gear_works()) == [Line("1", ("Saw", "Lathe"), 120, 0), Line("2", ("Mill", "Drill"), 65, 5)]


@pytest.mark.parametrize("seed", range(30))
def test_no_order_of_a_small_cell_backtracks_less(seed):
    volume = random_chart(seed, 2 + seed % 5)
    order = least_backtracking(volume)
    assert sorted(order) == list(range(len(volume)))
    assert backward(volume, order) == min(backward(volume, other) for other in permutations(range(len(volume))))


def test_the_search_for_large_cells_comes_close_to_the_exact_order(monkeypatch):
    charts = [random_chart(seed, 13) for seed in range(12)]
    exact = sum(backward(volume, least_backtracking(volume)) for volume in charts)
    monkeypatch.setattr(lines, "EXACT_UP_TO", 0)
    assert exact <= sum(backward(volume, least_backtracking(volume)) for volume in charts) <= 1.01 * exact


def test_a_long_line_is_recovered_from_a_shuffle():
    hidden = np.random.default_rng(1).permutation(80)
    volume = np.triu(random_chart(1, 80))[np.ix_(hidden, hidden)]
    assert backward(volume, least_backtracking(volume)) == 0


def test_machines_that_exchange_no_work_stand_as_the_routes_have_them():
    shop = Shop.from_routes({"A": ["Saw", "Oven", "Paint"]}, machines=["Idle", "Paint", "Saw"])
    layout = Layout.from_cells(shop, [Cell("1", ("Idle", "Paint", "Saw"), ("A",)), Cell("2", ("Oven",), ())])
    assert machine_lines(layout)[0].machines == ("Saw", "Paint", "Idle")
