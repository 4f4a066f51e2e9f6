"""A library ships with its licence, or not at all."""

from importlib.metadata import Distribution

import licences
import pytest

GPL_CLASSIFIER = "Classifier: License :: OSI Approved :: GNU General Public License v3 (GPLv3)"


def library(folder, terms, files=("gears-1.0.dist-info/licenses/LICENSE",)):
    info = folder / "gears-1.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: gears\nVersion: 1.0\n{terms}\n")
    (info / "RECORD").write_text("".join(f"{name},,\n" for name in files))
    for name in files:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(f"The text of {name}")
    return Distribution.at(info)


@pytest.mark.parametrize(
    "terms",
    [
        "License-Expression: GPL-3.0-or-later",
        "License-Expression: AGPL-3.0-only",
        "License-Expression: MIT AND GPL-2.0-only",
        "License: GPLv2",
        GPL_CLASSIFIER,
    ],
)
def test_a_gpl_library_stops_the_build(tmp_path, terms):
    with pytest.raises(SystemExit, match="gears is under the GPL"):
        licences.of_library(library(tmp_path, terms), tmp_path / "kept")


@pytest.mark.parametrize(
    "terms",
    [
        "License-Expression: MIT",
        "License-Expression: LGPL-3.0-only OR GPL-3.0-only",
        f"{GPL_CLASSIFIER}\nClassifier: License :: OSI Approved :: BSD License",
    ],
)
def test_any_other_ships_with_all_its_texts(tmp_path, terms):
    files = ("gears-1.0.dist-info/licenses/AUTHORS", "gears/vendored/COPYING", "gears/license.py", "gears/data.txt")
    licences.of_library(library(tmp_path, terms, files), tmp_path / "kept")
    kept = (tmp_path / "kept" / "gears 1.0.txt").read_text(encoding="utf-8")
    assert [name in kept for name in files] == [True, True, False, False]


def test_a_library_with_no_licence_text_stops_the_build(tmp_path):
    with pytest.raises(SystemExit, match="gears carries no licence text"):
        licences.of_library(library(tmp_path, "License: MIT", ["gears/__init__.py"]), tmp_path / "kept")
