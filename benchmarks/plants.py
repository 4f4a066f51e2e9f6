"""The hybrid beside Leiden clustering at plant scale, and start-up: python -m benchmarks.plants."""

import json
import os
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path
from typing import Any

from benchmarks.inputs import INSTANCES, planted_sheet
from benchmarks.leiden import leiden
from cellstudio import Options, Rules, read, solve

RESIDUAL = Rules(allow_residual=True)


def command(path: Path, *flags: str, **environment: str) -> tuple[dict[str, Any], float, float]:
    """`cellstudio solve` as a process of its own: its result, its seconds and its peak megabytes (on Linux)."""
    began = time.perf_counter()
    words = [sys.executable, "-m", "cellstudio", "solve", str(path), "--json", *flags]
    with subprocess.Popen(words, stdout=subprocess.PIPE, env=os.environ | environment) as process:
        assert process.stdout
        result = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    return result, time.perf_counter() - began, usage.ru_maxrss / 1024


def beside_leiden() -> None:
    print("| Shop | Leiden | Its seconds | Hybrid in a fifth of that | Hybrid left to finish | Its seconds |")
    print("|---" * 6 + "|")
    for size in ((200, 5_000, 25), (500, 20_000, 60)):
        shop = read(planted_sheet(*size)).shop
        began = time.perf_counter()
        peer = leiden(shop)
        seconds = time.perf_counter() - began
        quick, full = solve(shop, RESIDUAL, Options(time_limit=seconds / 5)), solve(shop, RESIDUAL)
        theirs, early, late = (f"{float(found.measures.efficacy):.5f}" for found in (peer, quick.layout, full.layout))
        print(f"| {size[0]} by {size[1]:,} | {theirs} | {seconds:.2f} | {early} | {late} | {full.seconds:.1f} |")


def stopping() -> None:
    shop, stop = read(planted_sheet(500, 20_000, 60)).shop, threading.Event()
    for method in ("hybrid", "paper", "roc", "linkage"):
        stop.clear()
        timer = threading.Timer(1.0, stop.set)
        began = time.perf_counter()
        timer.start()
        solve(shop, options=Options(method=method), stop=stop.is_set)
        print(f"{method} at 500 by 20,000 answers Stop in {time.perf_counter() - began - 1:.2f} s")
        timer.join()


def whole_processes() -> None:
    small = INSTANCES / "a01_5x7.txt"
    with tempfile.TemporaryDirectory() as empty_cache:
        print(f"The first solve ever: {command(small, NUMBA_CACHE_DIR=empty_cache)[1]:.1f} s")
    command(small)
    print(f"A small solve, as a whole process: {command(small)[1]:.2f} s")
    for parts in (2_000, 20_000, 200_000):
        result, _, megabytes = command(planted_sheet(500, parts, 60), "--allow-residual")
        print(f"500 by {parts:,}: {result['seconds']:.1f} s of solving, {megabytes:.0f} MB for the whole process")


if __name__ == "__main__":
    whole_processes()  # first, since a child's peak memory starts from its parent's
    beside_leiden()
    stopping()
