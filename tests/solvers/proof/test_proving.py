"""What callers of `prove` see: endings, reports and errors."""

import subprocess
import sys
from fractions import Fraction
from itertools import count, pairwise

import numpy as np
import pytest

from cellstudio.model import Layout, Rules, RulesError, Shop
from cellstudio.solvers.proof import prove, tree
from tests.shops import figure_1


def planted(machines, parts, cells):
    rng = np.random.default_rng(1)
    machine_cells, part_cells = np.arange(machines) % cells, np.arange(parts) % cells
    chance = np.where(machine_cells[:, None] == part_cells, 0.8, 1 / machines)
    return Layout(Shop.from_matrix(rng.random(chance.shape) < chance), machine_cells, part_cells)


def one_cell(shop):
    return Layout.from_cells(shop, [])


def test_an_optimal_layout_comes_back_as_it_is_with_the_rules_it_was_proved_under():
    layout, rules = figure_1(), Rules(max_cells=2)
    proof = prove(layout, rules)
    assert proof.layout is layout
    assert (proof.upper_bound, proof.rules, proof.ended) == (Fraction(4, 5), rules, "finished")


def test_a_start_that_breaks_the_rules_is_refused():
    with pytest.raises(RulesError, match=r"must start from a layout that obeys the rules.*the most is 3"):
        prove(figure_1(), Rules(max_machines=3))


@pytest.mark.parametrize(("machines", "parts"), [(20, 50), (50, 20)])
def test_a_poor_start_is_replaced_and_reports_only_get_better(machines, parts, monkeypatch):
    monkeypatch.setattr("cellstudio.solvers.proof.proving._REPORT_SECONDS", 0)
    known, reports = planted(machines, parts, 4), []
    proof = prove(one_cell(known.shop), on_progress=reports.append)
    assert proof.optimal
    assert proof.upper_bound >= known.measures.efficacy
    assert len(reports) > 2
    assert {report.ended for report in reports} == {""}
    for earlier, later in pairwise([*reports, proof]):
        assert earlier.layout.measures.efficacy <= later.layout.measures.efficacy
        assert earlier.upper_bound >= later.upper_bound


@pytest.mark.parametrize(("cut", "ended"), [({"time_limit": 0}, "time limit"), ({"stop": lambda: True}, "stopped")])
def test_a_proof_cut_off_at_once_still_gives_a_bound(cut, ended):
    layout = planted(12, 30, 3)
    proof = prove(layout, **cut)
    assert (proof.ended, proof.optimal, proof.layout) == (ended, False, layout)
    assert prove(layout).upper_bound < proof.upper_bound < 1


def test_no_more_work_is_done_after_stop():
    polls = count()
    proof = prove(one_cell(planted(30, 80, 5).shop), stop=lambda: next(polls) >= 500)
    assert (proof.ended, next(polls)) == ("stopped", 501)


def test_a_large_shop_gets_the_quick_bound():
    layout = planted(150, 1500, 15)
    proof = prove(layout)
    assert (proof.ended, proof.optimal) == ("too large", False)
    assert layout.measures.efficacy < proof.upper_bound < 0.9


def test_a_perfect_layout_is_optimal_at_any_size():
    cells = np.arange(1200) % 10
    proof = prove(Layout(Shop.from_matrix(cells[:200, None] == cells), cells[:200], cells))
    assert (proof.ended, proof.optimal, proof.upper_bound) == ("finished", True, 1)


@pytest.mark.parametrize("limit", ["_MOST_CALLS", "_MOST_ROUNDS"])
def test_a_proof_that_outgrows_its_limits_says_so_and_claims_no_optimum(limit, monkeypatch):
    layout = planted(12, 30, 3)
    best = prove(layout).upper_bound
    monkeypatch.setattr(tree, limit, 0)
    proof = prove(layout)
    assert (proof.ended, proof.optimal) == ("too large", False)
    assert proof.upper_bound > best


def test_importing_the_package_loads_neither_numba_nor_highs():
    code = "import sys, cellstudio.solvers.proof; sys.exit(bool({'numba', 'highspy'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
