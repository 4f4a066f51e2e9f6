"""A quick bound for a shop of any size, from how many parts each two machines have in common.

Take an efficacy L and any t >= 0. A part that has c operations in its cell of k machines is worth c - L(k - c),
which is at most Lt + c²(1 + L)² / 4L(k + t), because x - y <= x² / 4y. Over a cell's parts, c² adds up to no more
than the parts in common of each two of its machines, each with itself too. So with G the sum over machines of

    the greatest, over k, of (the machine's k largest counts of parts in common) / (k + t),

a layout is worth at most Lt * parts + G(1 + L)² / 4L. Where that is L * operations or less, no layout beats L.
"""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from cellstudio.model.arrays import starts_of
from cellstudio.solvers.problem import Problem

_STEPS = 16  # t is tried in sixteenths
_MOST_TRIES = 64
_GRAIN = 1 << 16  # G and L are rounded up to this many parts of 1


def overlap_bound(problem: Problem, out_of_time: Callable[[], bool]) -> Fraction:
    """No layout has a higher efficacy. The bound is weaker, but holds, if `out_of_time` cuts the work short."""
    machines, parts, operations = len(problem.machines), len(problem.parts), problem.operations
    tries = np.unique(np.geomspace(1, max(_STEPS * operations // parts, 1), _MOST_TRIES).astype(np.int64))
    # A cell without machines is worth nothing, which is within Lt a part.
    sizes = np.arange(max(problem.min_machines, 1), problem.max_machines + 1)
    divisors = sizes * _STEPS + tries[:, None]
    parts_at = problem.part_of[np.argsort(problem.machine_of, kind="stable")]
    first_part, first_machine = starts_of(np.sort(problem.machine_of), machines), starts_of(problem.part_of, parts)

    totals = np.zeros(len(tries), dtype=np.int64)  # G for each t
    for machine in range(machines):
        if out_of_time():  # no machine's term is above its count of parts
            totals += (operations - first_part[machine]) * _GRAIN
            break
        own = parts_at[first_part[machine] : first_part[machine + 1]]
        starts, lengths = first_machine[own], first_machine[own + 1] - first_machine[own]
        visits = np.repeat(starts - (lengths.cumsum() - lengths), lengths) + np.arange(lengths.sum())
        common = np.sort(np.bincount(problem.machine_of[visits], minlength=machines))[::-1]
        useful = max(np.count_nonzero(common) - sizes[0], 0) + 1  # past that, k grows and the sum does not
        sums = common.cumsum()[sizes[:useful] - 1] * (_STEPS * _GRAIN)
        totals += (sums // divisors[:, :useful]).max(axis=1) + 1
    return min(
        _least_unbeaten(Fraction(total, _GRAIN), operations - Fraction(t * parts, _STEPS))
        for t, total in zip(tries.tolist(), totals.tolist(), strict=True)
    )


def _least_unbeaten(g: Fraction, room: Fraction) -> Fraction:
    """The least L with g(1 + L)² <= 4L² * room, rounded up; 1 if there is none below it."""
    if room <= g:
        return Fraction(1)
    root = Fraction(math.isqrt(math.floor(4 * room / g * _GRAIN**2)), _GRAIN)  # at most (1 + L) / L
    return Fraction(math.ceil(_GRAIN / (root - 1)), _GRAIN)
