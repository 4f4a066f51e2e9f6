"""Seeded shops under random rules, small enough to list every layout."""

import random
from functools import cache

from cellstudio.model import Cell, Layout, Shop
from tests.solvers import brute_force


def as_layout(shop, rules, cells):
    def name(number, machines, parts):
        pins = [rules.pinned_machines.get(m) for m in machines] + [rules.pinned_parts.get(p) for p in parts]
        return next(filter(None, pins), str(number))

    named = [Cell(name(number, *cell), *map(tuple, cell)) for number, cell in enumerate(cells, 1)]
    return Layout.from_cells(shop, named, shared=rules.shared)


def cases(seeds):
    """For each seed whose rules can be met: the rules, the best efficacy, and three layouts from worst to best."""
    return filter(None, map(_case, seeds))


@cache
def _case(seed):
    rng = random.Random(seed)
    machines = rng.randint(2, 6)
    parts, density = rng.randint(max(2, 6 - machines), 8 - machines), rng.uniform(0.25, 0.75)
    shop = Shop.from_matrix([[rng.random() < density for _ in range(parts)] for _ in range(machines)])
    rules = brute_force.random_rules(seed, shop)
    pairs = brute_force.operations(shop, rules)
    ranked = sorted(brute_force.all_layouts(shop, rules), key=lambda cells: brute_force.efficacy(pairs, cells))
    if not ranked:
        return None
    starts = [as_layout(shop, rules, cells) for cells in (ranked[0], rng.choice(ranked), ranked[-1])]
    return rules, brute_force.efficacy(pairs, ranked[-1]), starts
