"""Machines that serve the whole shop, and so fit in no one cell."""

from dataclasses import dataclass
from itertools import chain

import numpy as np

from cellstudio.model import Rules, Shop

_FEWEST_PARTS = 10  # among fewer, "most parts" is chance


@dataclass(frozen=True)
class Station:
    machine: str
    parts: int  # that visit it
    share: float  # of all parts, from 0 to 1


def suggest_shared(shop: Shop, rules: Rules | None = None) -> list[Station]:
    """The machines that more than half of the parts visit, busiest first, but for any that a rule already names.

    Each must also see twice the parts of the median machine: the machines of one large family are a cell.
    """
    rules, parts, visits = rules or Rules(), len(shop.parts), shop.parts_per_machine
    if parts < _FEWEST_PARTS or not shop.operations:
        return []
    busy = (2 * visits > parts) & (visits >= 2 * np.median(visits[visits > 0]))
    settled = {*rules.shared, *rules.pinned_machines, *chain(*rules.together, *rules.apart)}
    return [
        Station(shop.machines[machine], int(visits[machine]), int(visits[machine]) / parts)
        for machine in np.argsort(-visits, kind="stable")
        if busy[machine] and shop.machines[machine] not in settled
    ]
