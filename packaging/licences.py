"""The licences of what ships: a text file for each library."""

import re
import sys
from collections.abc import Iterable
from importlib.metadata import Distribution, distributions
from pathlib import Path

from product import COMMAND, NAME
from steps import Environment, write

_LICENCE_FILE = re.compile(r"(^|/)(licen[cs]es/|[^/]*(licen[cs]e|copying|notice)[^/]*(?<!\.py)$)", re.IGNORECASE)
_GPL = re.compile(r"\bA?GPL|GNU (Affero )?General Public")
_QT_WHEELS = ("pyside6_essentials", "shiboken6")  # they carry only the commercial terms

_QT_NOTICE = """\
{name} uses Qt and Qt for Python (PySide6 and Shiboken6) {version}, copyright The Qt Company Ltd and others,
under version 3 of the GNU Lesser General Public License. That licence follows, then the General Public License
that it builds on, then the licence of ICU, which Qt uses.

The libraries are unchanged, and are separate files in the folders PySide6 and shiboken6 of this installation. You
may replace them with versions of your own.

Their source: https://download.qt.io/official_releases/
The code of others within Qt, and its licences: https://doc.qt.io/qt-6/licenses-used-in-qt.html
"""


def plain_name(name: str) -> str:
    return name.lower().replace("-", "_")


def of_libraries(libraries: Path, folder: Path, tools: Environment) -> None:
    for library in distributions(path=[str(libraries)]):
        name = plain_name(library.name)
        if name == _QT_WHEELS[0]:
            _of_qt(library.version, folder, tools)
        elif name not in (COMMAND, *_QT_WHEELS):
            of_library(library, folder)


def of_library(library: Distribution, folder: Path) -> None:
    if only_gpl(library):
        sys.exit(f"{library.name} is under the GPL, so it may not ship.")
    names = [file for file in library.files or () if _LICENCE_FILE.search(file.as_posix())]
    if not names:
        sys.exit(f"{library.name} carries no licence text, so it may not ship.")
    keep(folder, f"{library.name} {library.version}", (Path(str(name.locate())) for name in names))


def only_gpl(library: Distribution) -> bool:
    """By its own metadata. A choice of licences is free of the GPL if one of them is."""
    stated = library.metadata.get_all("License-Expression") or library.metadata.get_all("License") or [""]
    choices = [choice for choice in stated[0].partition("\n")[0].split(" OR ") if choice]
    choices += [line for line in library.metadata.get_all("Classifier") or () if line.startswith("License ::")]
    return bool(choices) and all(map(_GPL.search, choices))


def keep(folder: Path, title: str, texts: Iterable[Path], preface: str = "") -> None:
    parts = [f"===== {path.name} =====\n\n{path.read_text(encoding='utf-8', errors='replace')}" for path in texts]
    write(folder / f"{title}.txt", "\n\n".join(filter(None, (preface, *parts))))


def _of_qt(version: str, folder: Path, tools: Environment) -> None:
    tools.install("spdx")
    texts = (tools.libraries / "spdx" / "data" / f"{name}.txt" for name in ("LGPL-3.0", "GPL-3.0", "ICU"))
    keep(folder, f"Qt and PySide6 {version}", texts, _QT_NOTICE.format(name=NAME, version=version))
