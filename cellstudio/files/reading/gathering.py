"""Taking names and numbers out of a table's cells, with a word on each cell that does not hold what it should."""

import re
from dataclasses import dataclass, field

import numpy as np

from cellstudio.files.grids import limits
from cellstudio.files.grids.grid import Column
from cellstudio.files.grids.values import Date, Uncalculated
from cellstudio.files.grids.watch import Watch
from cellstudio.files.reading import numbers
from cellstudio.files.reading.choices import ROLES, ReadChoices
from cellstudio.files.reading.names import Names
from cellstudio.files.reading.notes import Note, Place, SheetError, and_more, quoted, rows_in_words
from cellstudio.files.reading.plan import Plan
from cellstudio.files.reading.table import Table, is_placeholder
from cellstudio.files.spelling import is_error
from cellstudio.model.arrays import Bools, Floats, Ints
from cellstudio.model.words import amount

_MONTHS = "jan|feb|fev|mar|mär|mrz|apr|abr|avr|may|mai|jun|jul|aug|ago|sep|set|oct|okt|out|nov|dec|dez|dic|ene"
_LIKE_A_DATE = re.compile(
    rf"(?i)\d\d?[-. ]+({_MONTHS})\.?|({_MONTHS})[- ]\d\d"
    r"|\d\d?[/.]\d\d?[/.](19|20)\d\d|(19|20)\d\d-[01]\d-[0-3]\d( 00:00:00)?"
)
_ROUNDED = re.compile(r"\d([.,]\d+)?E\+\d\d")


@dataclass(frozen=True)
class Cells:
    """Cells of a table, each with its place."""

    table: Table
    content: Column
    rows: Ints
    columns: Ints | int

    @classmethod
    def down(cls, table: Table, column: int, rows: Ints, *, spread: bool = True) -> "Cells":
        return cls(table, table.grid.column(column, rows, spread=spread), rows, column)

    def where(self, verdicts: list[bool]) -> Bools:
        """A verdict on each text, as one on each cell."""
        return np.array(verdicts, dtype=bool)[self.content.codes]

    @property
    def filled(self) -> Bools:
        return self.content.codes != 0

    def place(self, index: int) -> Place:
        return self.table.place(
            self.rows[index], self.columns if isinstance(self.columns, int) else self.columns[index]
        )

    def first(self, chosen: Bools) -> tuple[Place, str, str]:
        """The place and the text of the first chosen cell, and words for how many more there are."""
        index = int(chosen.argmax())
        return self.place(index), self.content[index], and_more(int(chosen.sum()))

    def only(self, kept: Bools | Ints) -> "Cells":
        columns = self.columns if isinstance(self.columns, int) else self.columns[kept]
        return Cells(self.table, Column(self.content.codes[kept], self.content.texts), self.rows[kept], columns)

    def blanked(self, chosen: Bools) -> "Cells":
        return Cells(
            self.table, Column(np.where(chosen, 0, self.content.codes), self.content.texts), self.rows, self.columns
        )

    def without_placeholders(self) -> "Cells":
        return self.blanked(self.where([is_placeholder(text) for text in self.content.texts]))

    def like(self, known: Bools) -> Bools:
        """The cells in the form of some known text: 'P-104' among part numbers, but not 'Page 1 of 3'."""
        texts = self.content.texts
        forms = [re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", text.strip())) for text in texts]
        usual = {form for form, is_known in zip(forms, known, strict=True) if is_known}
        return self.where([form in usual or is_fault(text) for form, text in zip(forms, texts, strict=True)])

    def refuse_faults(self, what: str) -> None:
        """An error value, or a formula that was never calculated, has lost what the cell should say."""
        faulty = self.where([is_fault(text) for text in self.content.texts])
        if faulty.any():
            place, text, more = self.first(faulty)
            if isinstance(text, Uncalculated):
                cure = "Open the workbook in Excel, recalculate it and save it."
                raise SheetError(f"The {what} in {place}{more} is a formula that was never calculated. {cure}", place)
            raise SheetError(
                f"The {what} in {place}{more} is the error {text.strip()}. Put it right in the sheet.", place
            )


def is_fault(text: str) -> bool:
    return isinstance(text, Uncalculated) or is_error(text.strip())


@dataclass
class Steps:
    """What one table gave: an entry for each step, and one with machine NOBODY for a part that has none."""

    plan: Plan
    rows: Ints
    part: Ints
    machine: Ints
    sequenced: bool = True
    # By role. "order" and "cell" are names' numbers, and "variant" tells a part's routes apart as an order does.
    given: dict[str, Ints | Floats] = field(default_factory=dict)


class Gathering:
    """The names and the notes of one reading, which may take in several sheets."""

    def __init__(self, choices: ReadChoices, watch: Watch, separator: str) -> None:
        self.choices, self.watch, self.separator = choices, watch, separator
        self.names = {role: Names(ROLES[role]) for role in ("part", "machine", "order", "cell")}
        self.notes: list[Note] = []

    def note(self, text: str, place: Place | None = None, choice: str = "") -> None:
        self.notes.append(Note(text, place, choice))

    def skipped(self, table: Table, rows: Ints, column: int, reason: str) -> None:
        if len(rows):
            self.note(f"Skipped {rows_in_words(table.grid, rows)}: {reason}.", table.place(rows[0], column))

    def named(self, role: str, cells: Cells, exported: bool = False) -> Ints:
        """The number of each cell's name."""
        if role in ("part", "machine"):
            cells.refuse_faults(role)
            if not exported:
                self._note_mangled(role, cells)
        elif (faulty := cells.where([is_fault(text) for text in cells.content.texts])).any():
            self._note_unread(ROLES[role], cells, faulty)
            cells = cells.blanked(faulty)
        found = self.names[role].number(cells.content, exported)
        limits.check(len(self.names["machine"]), limits.MACHINES, "machines")
        limits.check(len(self.names["part"]), limits.PARTS, "parts")
        return found

    def optional(self, plan: Plan, rows: Ints, *roles: str) -> dict[str, Ints | Floats]:
        """The values in these rows for each of the roles that has a column."""
        given: dict[str, Ints | Floats] = {}
        for role in (role for role in roles if role in plan.columns):
            cells = Cells.down(plan.table, plan.columns[role], rows, spread=role not in ("time", "setup"))
            cells = cells if plan.exported else cells.without_placeholders()
            given[role] = self.named(role, cells, plan.exported) if role in self.names else self.amounts(role, cells)
        return given

    def amounts(self, role: str, cells: Cells) -> Floats:
        """NaN where a cell is blank or holds no usable number."""
        texts = cells.content.texts
        decimal = self.decimal(cells, thousands_likely=role == "quantity")
        parsed = [numbers.parse(text, decimal) for text in texts]
        values = np.array([found.value if found and found.value >= 0 else np.nan for found in parsed])
        unread = np.isnan(values)[cells.content.codes] & cells.filled
        if unread.any():
            self._note_unread(ROLES.get(role, role), cells, unread)
        units = [found.unit if found else "" for found in parsed]
        if role in ("time", "setup") and (converted := self._converted(cells, units)):
            values *= converted
        return values[cells.content.codes]

    def decimal(self, cells: Cells, thousands_likely: bool = False) -> str:
        """The decimal sign of these cells. Where they and their neighbours do not show it, a note says so."""
        texts = cells.content.texts
        if sign := self.choices.decimal or numbers.decimal_sign(texts):
            return sign
        doubtful = cells.where([numbers.reads_both_ways(text) for text in texts])
        if not doubtful.any():
            return "."
        table = cells.table
        measures = (column for column, sample in table.samples.items() if sample.numeric > 0.9)
        columns = set(measures)
        if sign := numbers.decimal_sign(
            text for row in table.rows[:300] for column, text in table.row(row).items() if column in columns
        ):
            return sign
        place, text, more = cells.first(doubtful)
        shown = "," if "," in text else "."
        # Where every number has three decimals, small ones too, they are not thousands.
        everywhere = (
            doubtful.sum() == cells.filled.sum()
            and all(re.search(r"[.,]000\b", text) for text in texts[1:])
            and len(texts) > 3
        )
        sign = {",": ".", ".": ","}[shown] if thousands_likely and not everywhere else shown
        value = numbers.parse(text, sign)
        assert value
        self.note(
            f"{quoted(text)} in {place}{more} can be read two ways, and was taken as {value.value:.10g}.",
            place,
            "decimal",
        )
        return sign

    def _converted(self, cells: Cells, units: list[str]) -> list[float]:
        """The factor for each text, where times come in several units."""
        factors = [numbers.MINUTES.get(unit, 1.0) for unit in units]
        mixed = len({numbers.MINUTES[unit] for unit in units if unit in numbers.MINUTES}) > 1
        clocks = cells.where([unit == numbers.CLOCK for unit in units])
        if clocks.any():
            place, text, _ = cells.first(clocks)
            minutes = numbers.parse(text)
            assert minutes
            self.note(
                f"Times such as {text.strip()} in {place} were read as hours and minutes: {amount(minutes.value)} "
                f"minutes.",
                place,
            )
        elif mixed:
            place = cells.first(cells.filled)[0]
            self.note(f"The times from {place} on are in several units, and were all turned into minutes.", place)
        return factors if mixed or clocks.any() else []

    def _note_unread(self, what: str, cells: Cells, unread: Bools) -> None:
        place, text, more = cells.first(unread)
        held = "a formula that was never calculated" if isinstance(text, Uncalculated) else quoted(text)
        self.note(f"The {what} in {place}{more} is {held}, and was left out.", place)

    def _note_mangled(self, role: str, cells: Cells) -> None:
        texts = cells.content.texts
        dates = cells.where([isinstance(text, Date) or bool(_LIKE_A_DATE.fullmatch(text)) for text in texts])
        rounded = cells.where(["E+" in text and bool(_ROUNDED.fullmatch(text)) for text in texts])
        for chosen, harm in (
            (dates, "turned it into a date"),
            (rounded, "rounded it, so that several may have become one"),
        ):
            if chosen.any():
                place, text, more = cells.first(chosen)
                self.note(f"The {role} in {place}{more} is {text}. Excel has probably {harm}.", place)


def carried_down(values: Ints, blank: Bools) -> Ints:
    """Each blank takes the value above it. Those at the top stay as they are."""
    return values[np.maximum.accumulate(np.where(blank, 0, np.arange(len(values))))]
