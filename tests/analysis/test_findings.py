import json

import pytest

from cellstudio.analysis.findings import findings
from cellstudio.model import Capacity
from tests.shops import figure_1, gear_works, random_layout


def test_the_fields_of_the_worked_example():
    found = findings(gear_works(), Capacity(time_unit="hours", hours=400))
    assert found["in_one_cell"] == {"parts": 0.25, "volume": 115 / 190}
    assert found["flows"][0] == {"source": "1", "target": "2", "moves": 70, "parts": 2}
    assert found["lines"][1] == {"cell": "2", "machines": ["Mill", "Drill"], "forward": 65, "backward": 5}
    assert found["copies"][0] == {
        **{"machine": "Saw", "cell": "2", "exceptions_saved": 1, "moves_saved": 50},
        **{"efficacy": 0.75, "takes_all": False},
    }
    assert found["travellers"][0] == {"part": "Gear", "family": "2", "exceptions": 1, "cells": 2, "moves": 50}
    assert found["volume"] == {"total": 200, "main_parts": ["Shaft", "Gear", "Pin"], "main_share": 0.85}
    lathe = {"name": "Lathe", "hours": 450, "machines": 1, "available": 400, "overloaded": True}
    assert found["load"]["machines"][1] == lathe
    assert found["missing"] == {}


def test_a_bare_matrix_has_the_same_keys_and_says_what_is_missing():
    found = findings(figure_1())
    assert found.keys() == findings(gear_works()).keys()
    assert [key for key, value in found.items() if value is None] == ["flows", "lines", "volume", "load"]
    assert list(found["missing"]) == ["flows", "volume", "load"]


@pytest.mark.parametrize("seed", range(30))
def test_any_layout_gives_strict_json(seed):
    found = findings(random_layout(seed, machines=1 + seed % 5, parts=1 + seed % 7, cells=1 + seed % 4))
    assert json.loads(json.dumps(found, allow_nan=False)) == found
