"""Tables as sheets, with filters and headings that stay in view and repeat on each page."""

from collections.abc import Callable
from functools import cache
from typing import Any

from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from cellstudio.analysis.table import Column, Kind, Table
from cellstudio.files.colours import ALARM, ALARM_GROUND, INK, RULE, cell_colour, tint
from cellstudio.files.workbook.book import EXCEL_ROWS, LINE_POINTS, Book, height_for

HEADING = {"bold": True, "font_color": "#FFFFFF", "bg_color": INK, "text_wrap": True, "valign": "vcenter"}
RULED = {"bottom": 1, "bottom_color": RULE}
_HEADING_ROW = 2
_WIDEST = 60  # characters; longer text wraps
_PORTRAIT_WIDTH = 100


def number_format(kind: Kind, whole: bool) -> str:
    return {"share": "0.0%", "hours": "#,##0.0"}.get(kind, "#,##0" if whole else "#,##0.00")


def write_table(book: Book, name: str, table: Table) -> Worksheet:
    """The table's first sheet. One that is longer than Excel allows goes on in further sheets."""
    widths, room = [_width(column) for column in table.columns], EXCEL_ROWS - _HEADING_ROW - 1
    sheets = []
    for number, first in enumerate(range(0, max(len(table), 1), room), 1):
        sheet = book.sheet(f"{name} {number}" if first else name, landscape=sum(widths) > _PORTRAIT_WIDTH)
        rows = range(first, min(first + room, len(table)))
        _write_top(book, sheet, table, widths)
        _write_rows(book, sheet, table, rows)
        sheet.autofilter(_HEADING_ROW, 0, _HEADING_ROW + len(rows), len(widths) - 1)
        sheets.append(sheet)
    return sheets[0]


def _width(column: Column) -> float:
    if column.numeric:
        largest = max((abs(value) for value in column.values if value), default=0)
        longest = len(f"{largest:,.2f}") + 1
    else:
        longest = max(map(len, filter(None, column.values)), default=0)
    # A heading takes two lines, and leaves room for its filter's button.
    heading = max(*map(len, column.heading.split()), len(column.heading) // 2 + 2) + 3
    return min(max(longest * 1.1, heading, 9) + 2, _WIDEST)


def _write_top(book: Book, sheet: Worksheet, table: Table, widths: list[float]) -> None:
    for index, width in enumerate(widths):
        sheet.set_column(index, index, width)
    book.title(sheet, 0, table.title)
    book.paragraph(sheet, 1, range(len(widths)), sum(widths), table.note)
    sheet.set_row(_HEADING_ROW, 2 * LINE_POINTS + 4)
    for index, column in enumerate(table.columns):
        side = "right" if column.numeric else "left"
        book.text(sheet, _HEADING_ROW, index, column.heading, **HEADING, align=side, indent=2 if column.numeric else 1)
    sheet.freeze_panes(_HEADING_ROW + 1, 0)
    sheet.repeat_rows(_HEADING_ROW)


def _write_rows(book: Book, sheet: Worksheet, table: Table, rows: range) -> None:
    writers = [_writer(book, sheet, index, column, table.flagged) for index, column in enumerate(table.columns)]
    wrapping = [column for column in table.columns if not column.numeric and _width(column) == _WIDEST]
    for line, row in enumerate(rows, _HEADING_ROW + 1):
        if wrapping:
            sheet.set_row(line, max(height_for(column.text(row), _WIDEST - 6) for column in wrapping))
        for write in writers:
            write(line, row)


def _writer(
    book: Book, sheet: Worksheet, index: int, column: Column, flagged: frozenset[int]
) -> Callable[[int, int], None]:
    """A function that writes one of the column's rows on a line of the sheet. Styles are looked up only once."""
    values, cells, numeric = column.values, column.cells, column.numeric
    if numeric:
        whole = all(value is None or value % 1 == 0 for value in values)
        base = {**RULED, "align": "right", "indent": 2, "num_format": number_format(column.kind, whole)}
    else:
        base = {**RULED, "align": "left", "indent": 1, "text_wrap": _width(column) == _WIDEST}

    def properties(cell: int | None, alarm: bool) -> dict[str, Any]:
        if cell is not None:
            return base | {"bg_color": tint(cell_colour(cell), 0.2)}
        return base | {"font_color": ALARM, "bg_color": ALARM_GROUND, "bold": True} if alarm else base

    @cache
    def style(cell: int | None, alarm: bool) -> Format:
        return book.style(**properties(cell, alarm))

    def write(line: int, row: int) -> None:
        value, cell, alarm = values[row], cells[row] if cells else None, row in flagged
        if value is None:
            sheet.write_blank(line, index, None, style(cell, alarm))
        elif numeric:
            sheet.write_number(line, index, value, style(cell, alarm))
        elif value.isascii() and value[:1].isalnum():
            sheet.write_string(line, index, value, style(cell, alarm))
        else:
            book.text(sheet, line, index, value, **properties(cell, alarm))

    return write
