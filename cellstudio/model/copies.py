"""Second copies of machines. A shop remembers its copies, so that scenarios with and without them can share it."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from cellstudio.model.shop import Shop


def with_copy(shop: Shop, machine: str, name: str, parts: Iterable[str]) -> Shop:
    """The shop with a new last machine, `name`, which takes over `machine`'s work on `parts`."""
    chosen = np.zeros(len(shop.parts), dtype=bool)
    chosen[[shop.part_index[part] for part in parts]] = True
    taken = (shop.step_machine == shop.machine_index[machine]) & chosen[shop.step_part]
    return replace(
        shop,
        machines=(*shop.machines, name),
        step_machine=np.where(taken, len(shop.machines), shop.step_machine),
        copies=(*shop.copies, (name, dict(shop.copies).get(machine, machine))),
    )


def without_copies(shop: Shop) -> Shop:
    """The shop with every copy's work back on its original."""
    if not shop.copies:
        return shop
    original = dict(shop.copies)
    kept = {name: index for index, name in enumerate(name for name in shop.machines if name not in original)}
    folded = np.array([kept[original.get(name, name)] for name in shop.machines])
    return replace(shop, machines=tuple(kept), step_machine=folded[shop.step_machine], copies=())


def parts_at(shop: Shop, machine: str) -> list[str]:
    machine_of, part_of = shop.marks
    return [shop.parts[part] for part in part_of[machine_of == shop.machine_index[machine]].tolist()]
