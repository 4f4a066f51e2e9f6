"""The files used last, and the folder that dialogs start in."""

from pathlib import Path

from PySide6.QtCore import QStandardPaths

from cellstudio.gui.settings import settings

MOST = 8


def recent_files() -> list[Path]:
    """Newest first. None is looked for on disk, because a network drive that is away would hold up the launch."""
    store = settings()
    paths = (store.value(f"recent/{place}") for place in range(MOST))
    return [Path(path) for path in paths if isinstance(path, str) and path]


def remember(path: Path) -> None:
    path = path.absolute()
    _store([path, *(other for other in recent_files() if other != path)])


def forget(path: Path) -> None:
    _store([other for other in recent_files() if other != path.absolute()])


def usual_folder() -> Path:
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = [*(path.parent for path in recent_files()[:1]), Path(documents)]
    return next((folder for folder in folders if folder.is_dir()), Path.home())


def _store(paths: list[Path]) -> None:
    store = settings()
    store.remove("recent")
    for place, path in enumerate(paths[:MOST]):
        store.setValue(f"recent/{place}", str(path))
