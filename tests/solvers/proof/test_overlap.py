from itertools import count

import pytest

from cellstudio.solvers.problem import Problem
from cellstudio.solvers.proof.overlap import overlap_bound
from tests.solvers.proof.small_cases import cases


@pytest.mark.parametrize("patience", [0, 2, 100])
def test_the_quick_bound_is_true_even_when_cut_short(patience):
    bounds = []
    for rules, best, (layout, _, _) in cases(range(200)):
        polls = count()
        bounds.append(overlap_bound(Problem.of(layout.shop, rules), lambda: next(polls) >= patience))  # noqa: B023
        assert best <= bounds[-1] <= 1
    assert (min(bounds) < 1) == (patience > 0)
