"""A table of findings, held by columns. The window, the workbook and the report each show it in their own way."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

from cellstudio.model import Layout
from cellstudio.model.words import amount, cell_title, percent

Kind = Literal["text", "machine", "part", "cell", "amount", "hours", "share"]


@dataclass(frozen=True)
class Column:
    heading: str
    values: Sequence[Any]  # None is a blank
    kind: Kind = "text"
    cells: Sequence[int] = ()  # of the kind "cell": each row's index in the layout, or NO_CELL

    @classmethod
    def of_cells(cls, heading: str, layout: Layout, cells: Iterable[int], no_cell: str = "Shared") -> "Column":
        titles, cells = [*map(cell_title, layout.names), no_cell], list(cells)
        return cls(heading, [titles[cell] for cell in cells], "cell", cells)

    @classmethod
    def of_cell_names(cls, heading: str, layout: Layout, names: Iterable[str]) -> "Column":
        index = {name: cell for cell, name in enumerate(layout.names)}
        return cls.of_cells(heading, layout, (index[name] for name in names))

    @property
    def numeric(self) -> bool:
        return self.kind in ("amount", "hours", "share")

    def text(self, row: int) -> str:
        return spelled(self.values[row], self.kind)


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    note: str = ""
    flagged: frozenset[int] = frozenset()  # the rows that need attention

    def __len__(self) -> int:
        return len(self.columns[0].values)

    def __getitem__(self, heading: str) -> Column:
        """A blank column where the table has none with this heading."""
        found = (column for column in self.columns if column.heading == heading)
        return next(found, None) or Column(heading, [None] * len(self))

    def rows_of(self, cell: int, column: int = 0) -> list[int]:
        return [row for row, other in enumerate(self.columns[column].cells) if other == cell]

    def only(self, rows: Sequence[int], title: str = "") -> "Table":
        columns = [
            replace(c, values=[c.values[row] for row in rows], cells=[c.cells[row] for row in rows] if c.cells else ())
            for c in self.columns
        ]
        flagged = frozenset(place for place, row in enumerate(rows) if row in self.flagged)
        return Table(title or self.title, columns, self.note, flagged)


def spelled(value: Any, kind: Kind) -> str:
    if value is None or isinstance(value, str):
        return value or ""
    text = percent(value) if kind == "share" else f"{value:,.1f}" if kind == "hours" else amount(value)
    return text.replace("-", "−")


def given(*columns: Column) -> list[Column]:
    """Without the columns that the data cannot fill: a heading over nothing would look like a fault."""
    return [column for column in columns if not column.values or any(value is not None for value in column.values)]


def sentences(*parts: str) -> str:
    return " ".join(filter(None, parts))
