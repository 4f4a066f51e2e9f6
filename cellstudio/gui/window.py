"""The main window. It only puts the pieces together."""

from PySide6.QtWidgets import QMainWindow, QWidget

from cellstudio.gui.document import Document
from cellstudio.gui.tabs import Tabs


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.document = Document(self)
        self.tabs = Tabs(self.document)
        self.setCentralWidget(self.tabs)
        self.document.said.connect(self.statusBar().showMessage)
        self.document.tab_wanted.connect(self.show_tab)
        self.resize(1366, 700)

    def show_tab(self, title: str) -> QWidget:
        return self.tabs.show_tab(title)
