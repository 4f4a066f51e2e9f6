"""The PyInstaller build that Linux and macOS share. cellstudio.spec holds its options."""

import os
import platform
import re
import sys
import sysconfig
from importlib.metadata import distributions
from pathlib import Path

import contents
import licences
from product import COMMAND, PACKAGING
from steps import Environment, output, run

# Parts of Python that the product never uses. readline and gdbm are GPL; without ssl, OpenSSL stays out.
EXCLUDED_MODULES = (
    *("readline", "dbm", "_dbm", "_gdbm", "curses", "_curses", "sqlite3", "tkinter", "_uuid"),
    *("ssl", "_ssl", "_hashlib", "setuptools", "pkg_resources", "_distutils_hack"),
)

# Of a Linux system's libraries, only those ship that a desktop may lack, or hold under another name.
# The rest must be the desktop's own, to match its drivers, fonts and keyboards.
_BORROWED = re.compile(r"lib(python3.*|ffi|bz2|lzma|xcb-(cursor|icccm|image|keysyms|render-util|util))\.so")


def from_the_system(source: str) -> bool:
    return sys.platform == "linux" and bool(re.match(r"(/usr)?/lib(64|/[\w-]+-linux-gnu)?/[^/]+$", source))


def may_ship(source: str) -> bool:
    return not from_the_system(source) or bool(_BORROWED.match(Path(source).name))


def licence_of_borrowed(source: str, folder: Path) -> None:
    owner = output("dpkg-query", "--search", f"*-linux-gnu/{Path(source).resolve().name}").partition(":")[0]
    licences.keep(folder, owner, [Path("/usr/share/doc", owner, "copyright")])


def freeze(work: Path) -> Path:
    """Returns the folder that PyInstaller wrote to."""
    tools = Environment(work / "tools")
    # PyInstaller keeps a library's own folders only if it lies in a site-packages, so ours poses as the user's.
    environment = os.environ | {"PYTHONUSERBASE": str(work / "libraries"), "PYTHONDONTWRITEBYTECODE": "1"}
    libraries = Path(output(tools.python, "-c", "import site; print(site.getusersitepackages())", env=environment)[:-1])
    environment["PYTHONPATH"] = str(libraries)
    contents.gather(tools, libraries, tools.build_wheel(work / "wheel"))
    tools.install("pyinstaller")
    folder = contents.licence_folder(libraries)
    licences.keep(folder, f"Python {platform.python_version()}", [Path(sysconfig.get_path("stdlib"), "LICENSE.txt")])
    # Its launcher ships, under the exception to the GPL that it makes for the programs it builds.
    (pyinstaller,) = distributions(name="pyinstaller", path=[str(tools.libraries)])
    texts = [Path(str(file.locate())) for file in pyinstaller.files or () if file.name == "COPYING.txt"]
    licences.keep(folder, f"PyInstaller's launcher {pyinstaller.version}", texts)

    # The kernels are compiled before freezing, so that on macOS the bundle's signature covers them.
    print("Compiling the kernels", flush=True)
    run(tools.python, PACKAGING / "inside" / "start.py", env=environment | {"CELLSTUDIO_PREPARE": "1"})
    print("Freezing", flush=True)
    options = ("--log-level", "WARN", "--workpath", work / "pyinstaller", "--distpath", work / "frozen")
    run(tools.scripts / "pyinstaller", *options, PACKAGING / f"{COMMAND}.spec", env=environment, cwd=work)
    return work / "frozen"


def check_complete(program: Path) -> None:
    """The frozen program imports each of its modules, and loads its kernels."""
    run(program, env=os.environ | {"CELLSTUDIO_PREPARE": "1"})
