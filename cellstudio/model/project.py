"""Everything a user works on, as one value."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from cellstudio.model.arrays import Ints
from cellstudio.model.capacity import Capacity
from cellstudio.model.layout import Layout
from cellstudio.model.measures import NO_CELL
from cellstudio.model.rules import Rules
from cellstudio.model.shop import Shop


@dataclass(frozen=True)
class Scenario:
    """A layout kept under a name, with its rules. Its shop is the project's but for machine copies."""

    name: str
    layout: Layout
    rules: Rules = field(default_factory=Rules)


@dataclass(frozen=True)
class Project:
    """`layout`, the one on screen, is always a layout of `shop` with the shared machines of `rules`."""

    shop: Shop
    rules: Rules = field(default_factory=Rules)
    layout: Layout | None = None
    scenarios: tuple[Scenario, ...] = ()
    capacity: Capacity = field(default_factory=Capacity)

    def with_rules(self, rules: Rules) -> Project:
        return replace(self, rules=rules, layout=self.layout and carried(self.layout, self.shop, rules.shared))

    def with_scenario(self, scenario: Scenario) -> Project:
        """Keep a scenario, in place of any with the same name."""
        kept = {scenario.name: scenario for scenario in (*self.scenarios, scenario)}
        return replace(self, scenarios=tuple(kept.values()))

    def showing(self, scenario: Scenario) -> Project:
        """Work on a scenario's layout, with its rules and its machine copies."""
        return replace(self, shop=scenario.layout.shop, rules=scenario.rules, layout=scenario.layout)


def carried(layout: Layout, shop: Shop, shared: Iterable[str]) -> Layout:
    """The same cells, by name, in a changed shop. What is new joins the cell where most of its operations are."""
    shared = set(shared)
    old = layout.shop
    if shop is old and shared == set(layout.shared):
        return layout
    machines = layout.machine_cells if shop.machines == old.machines else None
    parts = layout.part_cells if shop.parts == old.parts else None
    return Layout.completed(
        shop,
        _by_name(layout.machine_cells, old.machine_index, shop.machines) if machines is None else machines,
        _by_name(layout.part_cells, old.part_index, shop.parts) if parts is None else parts,
        layout.names,
        shared,
    )


def _by_name(cells: Ints, index: Mapping[str, int], names: tuple[str, ...]) -> Ints:
    return np.append(cells, NO_CELL)[np.array([index.get(name, -1) for name in names], dtype=np.int64)]
