"""Small steps that the builds and the checks share."""

import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from textwrap import shorten
from typing import Any

from product import ROOT

PINS = ROOT / "constraints.txt"


def run(*command: object, **options: Any) -> None:
    _finish(command, **options)


def output(*command: object, **options: Any) -> str:
    return _finish(command, stdout=subprocess.PIPE, encoding="utf-8", **options).stdout


def _finish(command: tuple[object, ...], **options: Any) -> subprocess.CompletedProcess[str]:
    words = [str(word) for word in command]
    finished = subprocess.run(words, **options)
    if finished.returncode:
        sys.exit(f"Failed with status {finished.returncode}: {shorten(shlex.join(words), 300)}")
    return finished


def need(packages: dict[str, str]) -> None:
    """Stop at once, not after minutes, if a program is missing. Each is given with its Debian package."""
    if missing := [package for program, package in packages.items() if not shutil.which(program)]:
        sys.exit(f"Some tools are missing. On Debian or Ubuntu, run: sudo apt install {' '.join(missing)}")


def emptied(folder: Path) -> Path:
    if folder.exists():
        shutil.rmtree(folder)
    folder.mkdir(parents=True)
    return folder


def write(path: Path, text: str) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)


def files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file() and not path.is_symlink())


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in files_in(folder))


class Environment:
    """A new virtual environment, whose pip installs the pinned versions."""

    def __init__(self, folder: Path) -> None:
        run(sys.executable, "-m", "venv", "--clear", folder)
        self.scripts = folder / ("Scripts" if sys.platform == "win32" else "bin")
        self.python = self.scripts / "python"
        self.libraries = Path(output(self.python, "-c", "import sysconfig; print(sysconfig.get_path('purelib'))")[:-1])

    def install(self, *arguments: object, pinned: bool = True) -> None:
        pip = (self.python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile")
        run(*pip, *(("--constraint", PINS) if pinned else ()), *arguments)

    def build_wheel(self, folder: Path) -> Path:
        self.install("hatchling")
        run(self.python, "-m", "hatchling", "build", "--target", "wheel", "--directory", emptied(folder), cwd=ROOT)
        return next(folder.glob("*.whl"))
