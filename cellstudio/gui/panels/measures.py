"""The measures of the layout on screen, and what is proved about it."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QLabel, QVBoxLayout, QWidget

from cellstudio.analysis.comparison import EFFICACY, MEASURES, TODAY, caveat
from cellstudio.gui.controls import row, tool_button
from cellstudio.gui.document import Document
from cellstudio.gui.text import label, set_role, tooltip
from cellstudio.gui.view import View
from cellstudio.model import Layout

_MEANINGS = {
    "Cells": "Groups of machines, each with its family of parts",
    "Exceptions": "Operations for which a part leaves its cell. Fewer is better",
    "Voids": "Pairs of a machine and a part in one cell with no operation. Fewer is better",
    "Moves between cells": "Quantity times the steps that lead from one cell to another. Fewer is better",
    "Machine utilisation": "The share of the places inside cells that hold an operation",
    "Grouping efficiency": "The mean of how full the cells are and how empty the rest is",
}
_EFFICACY = "(operations − exceptions) ÷ (operations + voids). At 100% every part uses all of its own cell and no other"
_MOST_LETTERS = 150  # of a sentence that may list rules; the tooltip has the rest


class MeasuresPanel(View):
    def __init__(self, document: Document, prove: QAction) -> None:
        super().__init__(document)
        self.efficacy, self._caption = label(role="figure"), label(role="muted")
        self.efficacy.setToolTip(tooltip(_EFFICACY))
        self.proof, self.proof_rules = label(wrap=True), label(role="muted", wrap=True)
        self.broken, self.gain = label(role="problem", wrap=True), label(role="muted", wrap=True)
        self._invitation = label("Press Find cells to group the machines and their parts.", "muted", wrap=True)
        self._prove = tool_button(prove)
        self._prove.setProperty("role", "outlined")
        self._table = QWidget()
        self._titles, self.values = self._fill_table()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(14, 8, 14, 10)
        layout.setSpacing(3)
        heading = row(self.efficacy, self._caption, None, self._prove)
        layout.addLayout(heading)
        for widget in (self._invitation, self.proof, self.proof_rules, self.broken, self.gain, self._table):
            layout.addWidget(widget)

    def refresh(self) -> None:
        layout = self.document.layout
        self.efficacy.setText(EFFICACY.text(layout) if layout else "No cells yet")
        set_role(self.efficacy, "figure" if layout else "heading")
        self._caption.setText("so far" if self.document.previewing else "efficacy" if layout else "")
        self._invitation.setVisible(layout is None)
        self._table.setVisible(layout is not None)
        self._prove.setVisible(layout is not None)
        settled = None if self.document.previewing else layout
        self._show_proof(settled)
        self._show_gain(settled)
        broken = self.document.project.rules.broken_by(settled) if settled else []
        more = f" And {len(broken) - 1:,} more." if broken[1:] else ""
        _say(self.broken, f"Breaks the rules: {broken[0]}{more}" if broken else "", "\n".join(broken[:20]))
        for measure in MEASURES:
            if layout and measure.title in self.values:
                self.values[measure.title].setText(measure.text(layout))
                for widget in (self._titles[measure.title], self.values[measure.title]):
                    widget.setVisible(measure.of(layout) is not None)

    def _fill_table(self) -> tuple[dict[str, QLabel], dict[str, QLabel]]:
        grid = QGridLayout(self._table)
        grid.setContentsMargins(0, 5, 0, 0)
        grid.setVerticalSpacing(3)
        titles, values = {title: label(title, "muted") for title in _MEANINGS}, {title: label() for title in _MEANINGS}
        for line, (title, meaning) in enumerate(_MEANINGS.items()):
            grid.addWidget(titles[title], line, 0)
            grid.addWidget(values[title], line, 1, Qt.AlignmentFlag.AlignRight)
            titles[title].setToolTip(tooltip(meaning))
            values[title].setToolTip(tooltip(meaning))
        return titles, values

    def _show_proof(self, layout: Layout | None) -> None:
        proof = self.document.proof
        if not (proof and layout) or proof.rules.broken_by(layout):
            _say(self.proof, "")
            _say(self.proof_rules, "")
            return
        set_role(self.proof, "good" if proof.proves(layout) else "")
        too_large = ". The shop is too large for a full proof" if proof.ended == "too large" else ""
        _say(
            self.proof, "✓ Proved optimal" if proof.proves(layout) else proof.in_words(layout).capitalize() + too_large
        )
        _say(self.proof_rules, f"With {'; '.join(proof.rules.in_words())}")

    def _show_gain(self, layout: Layout | None) -> None:
        today = next((each.layout for each in self.document.project.scenarios if each.name == TODAY), None)
        if layout and today and (change := EFFICACY.change_text(today, layout)):
            unlike = caveat(today, layout)
            _say(self.gain, f"{change} on today's layout{', not like for like' if unlike else ''}", unlike)
        else:
            _say(self.gain, "")


def _say(line: QLabel, text: str, tip: str = "") -> None:
    long = len(text) > _MOST_LETTERS
    line.setText(text[:_MOST_LETTERS] + "…" if long else text)
    line.setToolTip(tooltip(tip or (text if long else "")))
    line.setVisible(bool(text))
