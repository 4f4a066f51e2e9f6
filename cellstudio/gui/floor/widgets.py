"""What the shop-floor views share in setting themselves out."""

from PySide6.QtWidgets import QHeaderView, QSizePolicy, QSplitter, QVBoxLayout, QWidget

from cellstudio.analysis.table import Table
from cellstudio.gui.table_view import TableView

_SWATCH_AND_MARGINS, _WIDEST_CELL = 32, 150  # pixels


class NamesTable(TableView):
    """A column of cells takes only the room that it needs, which leaves the rest to long names."""

    def show_table(self, table: Table) -> None:
        super().show_table(table)
        if any(column.kind in ("machine", "part") for column in table.columns):
            for number, column in enumerate(table.columns):
                if column.kind == "cell":
                    width = max(map(self.fontMetrics().horizontalAdvance, {column.heading, *column.values}))
                    self.horizontalHeader().setSectionResizeMode(number, QHeaderView.ResizeMode.Fixed)
                    self.setColumnWidth(number, min(width + _SWATCH_AND_MARGINS, _WIDEST_CELL))


def column(owner: QWidget, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QVBoxLayout:
    layout = QVBoxLayout(owner)
    layout.setContentsMargins(*margins)
    layout.setSpacing(6)
    return layout


def halves(left: QWidget, right: QWidget, widths: tuple[int, int]) -> QSplitter:
    splitter = QSplitter()
    splitter.addWidget(left)
    splitter.addWidget(right)
    splitter.setChildrenCollapsible(False)
    splitter.setSizes(list(widths))
    return splitter


def in_a_row(*fields: QWidget) -> None:
    """The side panel's fields fill its width; in a row of others each must keep its own."""
    for field in fields:
        field.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
