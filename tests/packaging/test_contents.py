"""What ships, and under which name."""

import re
import sys
import tomllib
import zipfile
from pathlib import PurePosixPath, PureWindowsPath

import build_windows
import contents
import freezing
import licences
import product
import pytest
from steps import PINS

from cellstudio import __version__


@pytest.mark.parametrize(
    "name",
    [
        "PySide6/QtWidgets.abi3.so",
        "PySide6/Qt/lib/libQt6Core.so.6",
        "PySide6/Qt/lib/QtGui.framework/Versions/A/QtGui",
        "PySide6/Qt/plugins/platforms/libqcocoa.dylib",
        "PySide6/Qt6Svg.dll",
        "PySide6/plugins/platforms/qwindows.dll",
        "PySide6/msvcp140.dll",
        "cellstudio/__init__.pyi",
        "cellstudio/samples/pump-works.xlsx",
        "font_source_sans_pro/files/SourceSansPro-Regular.ttf",
    ],
)
def test_what_the_product_loads_ships(name):
    assert contents.ships(PurePosixPath(name)) and contents.ships(PureWindowsPath(name))


@pytest.mark.parametrize(
    "name",
    [
        "PySide6/QtNetwork.abi3.so",
        "PySide6/Qt6Network.dll",
        "PySide6/Qt/lib/libQt6WaylandCompositor.so.6",
        "PySide6/Qt/plugins/tls/libqopensslbackend.so",
        "PySide6/QtCore.pyi",
        "PySide6/designer.exe",
        "numba/tests/test_cache.py",
        "numba/np/ufunc/tbbpool.cp311-win_amd64.pyd",
        "reportlab/fonts/DarkGardenMK.pfb",
        "cellstudio-1.0.0.dist-info/direct_url.json",
    ],
)
def test_the_network_gpl_files_and_ballast_do_not(name):
    assert not contents.ships(PurePosixPath(name))


def test_every_qt_module_that_the_source_imports_ships():
    source = "".join(path.read_text(encoding="utf-8") for path in (product.ROOT / "cellstudio").rglob("*.py"))
    modules = set(re.findall(r"PySide6\.(Qt\w+)", source))
    assert modules and all(contents.ships(PurePosixPath(f"PySide6/{module}.pyd")) for module in modules)


def test_a_linux_desktop_keeps_its_own_libraries(monkeypatch):
    monkeypatch.setattr(sys, "platform", "linux")
    assert freezing.may_ship("/usr/lib/x86_64-linux-gnu/libxcb-cursor.so.0")
    assert freezing.may_ship("/build/libraries/pillow.libs/libfreetype-57f805ba.so.6")
    assert not freezing.may_ship("/lib/x86_64-linux-gnu/libstdc++.so.6")
    assert not freezing.may_ship("/usr/lib/x86_64-linux-gnu/libfontconfig.so.1")


def test_the_installers_take_the_products_own_version():
    assert product.installer("x.deb").name == f"cellstudio-{__version__}-x.deb"


def test_every_dependency_is_pinned():
    wanted = tomllib.loads((product.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    names = {licences.plain_name(re.match(r"[\w.-]+", each)[0]) for each in wanted}
    assert names <= set(build_windows.pins_in(PINS))


def test_packaging_does_not_shadow_the_library_of_that_name():
    assert not (product.PACKAGING / "__init__.py").exists()


def runtime_zip(path, *names):
    with zipfile.ZipFile(path, "w") as archive:
        for name in names:
            archive.writestr(name, "")
    return path


@pytest.mark.parametrize("folder", ["", "cp311/"])
def test_the_windows_runtime_sees_only_its_own_libraries_and_has_no_tls(tmp_path, folder):
    names = (folder + name for name in ("python.exe", "python311._pth", "_ssl.pyd", "libssl-3.dll"))
    assert build_windows.unpack_runtime(runtime_zip(tmp_path / "a.zip", *names), tmp_path / "runtime") == "3.11"
    assert {path.name for path in (tmp_path / "runtime").iterdir()} == {"python.exe", "python311._pth"}
    assert (tmp_path / "runtime" / "python311._pth").read_text().split() == ["python311.zip", ".", "libraries"]


def test_another_zip_is_refused_as_a_runtime(tmp_path):
    with pytest.raises(SystemExit, match="not an embeddable Python"):
        build_windows.unpack_runtime(runtime_zip(tmp_path / "a.zip", "readme.txt"), tmp_path / "runtime")
    with pytest.raises(SystemExit, match="Cannot read"):
        build_windows.unpack_runtime(tmp_path / "gone.zip", tmp_path / "other")
