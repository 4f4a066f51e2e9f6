"""Findings as sentences, the same in the window, the workbook and the report."""

from collections.abc import Sequence

from cellstudio.analysis import missing
from cellstudio.analysis.bottlenecks import MachineCopy
from cellstudio.analysis.load import Load
from cellstudio.analysis.table import sentences
from cellstudio.analysis.volume import VolumeRanking
from cellstudio.model import Layout
from cellstudio.model.words import amount, cell_title, count, listing, percent


def moves_note(layout: Layout) -> str:
    shared = "Steps at shared machines are left out." if layout.shared else ""
    return sentences(missing.uncounted_quantities(layout.shop), shared)


def volume_in_words(ranking: VolumeRanking, parts: int) -> str:
    return (
        f"{parts:,} of {count(len(ranking.parts), 'part')} {'carries' if parts == 1 else 'carry'} "
        f"{percent(ranking.cumulative[parts - 1])} of the volume."
    )


def copy_in_words(copy: MachineCopy) -> str:
    saving = f"saves {count(copy.exceptions_saved, 'exception')}"
    if moves := copy.moves_saved:
        saving += f" {'and' if moves > 0 else 'but adds'} {amount(abs(moves))} {'move' if abs(moves) == 1 else 'moves'}"
    return f"A second {copy.machine} in {cell_title(copy.cell)} {saving}."


def overloads_in_words(loads: Sequence[Load]) -> str:
    unknown = sum(load.available is None for load in loads)
    if unknown == len(loads):
        return "No hours available are given, so overloads cannot be shown."
    over = sorted((load for load in loads if load.overloaded), key=lambda load: -(load.utilisation or 0))
    named = listing([f"{load.name} ({percent(load.utilisation or 0, 0)})" for load in over], most=3)
    return sentences(
        f"Overloaded: {named}." if over else "No machine is overloaded.",
        f"No hours available are given for {count(unknown, 'machine')}." if unknown else "",
    )
