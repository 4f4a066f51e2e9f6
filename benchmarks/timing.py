"""Timing the window: how long a gesture takes to repaint, and how long work stalls the event loop."""

import time
from collections.abc import Callable, Iterable
from functools import partial
from itertools import pairwise
from statistics import median

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

Gesture = Callable[[], object]
REPEATS = 15
REPAINTS = "\n| Gesture | Median | Longest |\n|---|---|---|"
STALLS = "\n| Work | Takes | Longest stall |\n|---|---|---|"


def run_until(done: Callable[[], bool]) -> None:
    loop, timer = QEventLoop(), QTimer(interval=20)
    timer.timeout.connect(lambda: done() and loop.quit())
    timer.start()
    loop.exec()


def stall(name: str, begin: Gesture, done: Callable[[], bool]) -> None:
    """The longest gap between the ticks of a 5 ms timer."""
    ticks, timer = [time.perf_counter()], QTimer(interval=5, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    begin()
    run_until(done)
    QApplication.processEvents()
    timer.stop()
    ticks.append(time.perf_counter())
    longest = max(later - earlier for earlier, later in pairwise(ticks))
    print(f"| {name} | {ticks[-1] - ticks[0]:.1f} s | {longest * 1000:.0f} ms |", flush=True)


def idle_stall() -> None:
    """What the machine's own noise comes to."""
    until = time.perf_counter() + 2
    stall("Nothing", lambda: None, lambda: time.perf_counter() > until)


def timed(gestures: Iterable[Gesture]) -> list[float]:
    """The milliseconds from each gesture until the window has painted what it changed."""
    times = []
    for gesture in gestures:
        began = time.perf_counter()
        gesture()
        for _ in range(2):  # a change of layout asks for its repaint a turn later
            QApplication.processEvents()
        times.append((time.perf_counter() - began) * 1000)
    return times


def show(name: str, times: list[float]) -> None:
    print(f"| {name} | {median(times):.0f} ms | {max(times):.0f} ms |", flush=True)


def repaint(name: str, gesture: Callable[[int], object]) -> None:
    show(name, timed(partial(gesture, repeat) for repeat in range(REPEATS)))
