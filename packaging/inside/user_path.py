"""Adds a folder to the Windows user's PATH, or removes it: python -m user_path add|remove FOLDER

NSIS cannot do this safely, because it cuts a string at 1,024 characters.
"""

import ntpath
import sys


def edited(path: str, folder: str, add: bool) -> str:
    """Every other entry stays as it was written, so that removing undoes adding."""
    entries = path.split(";") if path else []
    others = [entry for entry in entries if _plain(entry) != _plain(folder)]
    if add:
        return ";".join([*entries, folder] if others == entries else entries)
    return ";".join(others)


def _plain(entry: str) -> str:
    return ntpath.normcase(ntpath.normpath(entry.strip('"')))


if sys.platform == "win32" and __name__ == "__main__":
    import winreg

    with winreg.CreateKey(winreg.HKEY_CURRENT_USER, "Environment") as key:
        try:
            old, kind = winreg.QueryValueEx(key, "Path")
        except FileNotFoundError:
            old, kind = "", winreg.REG_EXPAND_SZ
        if new := edited(old, sys.argv[2], add=sys.argv[1] == "add"):
            winreg.SetValueEx(key, "Path", 0, kind, new)
        elif old:
            winreg.DeleteValue(key, "Path")
