"""What the shop-floor views share in setting themselves out."""

from PySide6.QtWidgets import QSizePolicy, QSplitter, QVBoxLayout, QWidget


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
