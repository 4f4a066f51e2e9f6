"""Why a window cannot open, in words that say what to do. Nothing here imports Qt."""

import ctypes
import os
import re
import sys

FAILED = 2  # the exit status
WITHOUT_A_WINDOW = "To find cells without a window, run: cellstudio solve FILE -o cells.xlsx"

# What Qt loads on X11, and the Debian or Ubuntu package that holds each.
_PACKAGES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}


def no_display() -> str:
    """The message where there is plainly no screen; nothing otherwise."""
    named = any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")))
    if named or sys.platform in ("win32", "darwin"):
        return ""
    return f"There is no display, so the window cannot open.\n{WITHOUT_A_WINDOW}"


def diagnosis(complaint: str) -> str:
    """The message for a Qt that could not be imported, or could not start, with this complaint."""
    missing = [name for name in _PACKAGES if not _loads(name)] if sys.platform == "linux" else []
    if missing:
        cause = (
            f"The window needs system libraries that are missing: {', '.join(missing)}.\n"
            f"On Debian or Ubuntu, run: sudo apt install {' '.join(_PACKAGES[name] for name in missing)}"
        )
    elif refused := re.search(r"could not connect to display *(.*)", complaint):
        cause = f"There is no display{f' at {refused[1]}' if refused[1] else ''}, so the window cannot open."
    else:
        cause = f"The window cannot open. {complaint.strip()}"
    return f"{cause}\n{WITHOUT_A_WINDOW}"


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
