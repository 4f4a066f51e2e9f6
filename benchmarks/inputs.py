"""The matrices and shops that the benchmarks run on. They lie in ../shared, beside the checkout."""

import csv
import subprocess
import sys
import tempfile
from pathlib import Path

SHARED = Path(__file__).resolve().parents[2] / "shared"
INSTANCES = SHARED / "benchmarks" / "instances"
SHEETS = SHARED / "sheets" / "public"


def table(name: str) -> list[dict[str, str]]:
    """The rows of best.csv or paper.csv."""
    with (SHARED / "benchmarks" / name).open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def planted_sheet(machines: int, parts: int, cells: int, seed: int = 1) -> Path:
    """A CSV routing sheet from make_shop.py, made once and kept in the temporary folder."""
    path = Path(tempfile.gettempdir()) / f"cellstudio-shop-{machines}-{parts}-{cells}-{seed}.csv"
    if not path.exists():
        command = [sys.executable, str(SHARED / "tools" / "make_shop.py"), *map(str, (machines, parts, cells, seed))]
        path.write_bytes(subprocess.run(command, check=True, capture_output=True).stdout)
    return path
