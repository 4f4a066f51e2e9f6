"""Every claim of a proof, checked against an exhaustive search of small shops under random rules."""

import random
from itertools import count

import pytest

from cellstudio.model import Cell, Layout, Shop
from cellstudio.solvers.proof import prove
from tests.solvers import brute_force

SEEDS_A_TEST = 50


def as_layout(shop, rules, cells):
    def name(number, machines, parts):
        pins = [rules.pinned_machines.get(m) for m in machines] + [rules.pinned_parts.get(p) for p in parts]
        return next(filter(None, pins), str(number))

    named = [Cell(name(number, *cell), *map(tuple, cell)) for number, cell in enumerate(cells, 1)]
    return Layout.from_cells(shop, named, shared=rules.shared)


def cases(seeds):
    """For each seed whose rules can be met: the rules, the best efficacy, and three layouts from worst to best."""
    for seed in seeds:
        rng = random.Random(seed)
        machines = rng.randint(2, 6)
        parts, density = rng.randint(max(2, 6 - machines), 8 - machines), rng.uniform(0.25, 0.75)
        shop = Shop.from_matrix([[rng.random() < density for _ in range(parts)] for _ in range(machines)])
        rules = brute_force.random_rules(seed, shop)
        pairs = brute_force.operations(shop, rules)
        ranked = sorted(brute_force.all_layouts(shop, rules), key=lambda cells: brute_force.efficacy(pairs, cells))
        if ranked:
            starts = [as_layout(shop, rules, cells) for cells in (ranked[0], rng.choice(ranked), ranked[-1])]
            yield rules, brute_force.efficacy(pairs, ranked[-1]), starts


def assert_true(proof, rules, best):
    cells = brute_force.cells_of(proof.layout)
    efficacy = brute_force.efficacy(brute_force.operations(proof.layout.shop, rules), cells)
    assert brute_force.obeys(rules, cells)
    assert efficacy <= best <= proof.upper_bound <= 1
    assert proof.optimal == (efficacy == proof.upper_bound)


@pytest.mark.parametrize("first", range(0, 700, SEEDS_A_TEST))
def test_any_start_ends_at_the_optimum(first):
    for rules, best, starts in cases(range(first, first + SEEDS_A_TEST)):
        for start in starts:
            reports = []
            proof = prove(start, rules, on_progress=reports.append)
            assert (proof.optimal, proof.upper_bound, proof.ended) == (True, best, "finished")
            assert proof.proves(start) == (start.measures.efficacy == best)
            for claim in (*reports, proof):
                assert_true(claim, rules, best)


def test_the_bound_is_true_wherever_the_proof_is_cut_off():
    for rules, best, (worst, _, _) in cases(range(1000, 1060)):
        for patience in count(0, 3):
            polls = count()
            proof = prove(worst, rules, stop=lambda: next(polls) >= patience)  # noqa: B023
            assert_true(proof, rules, best)
            if proof.ended != "stopped":
                break
