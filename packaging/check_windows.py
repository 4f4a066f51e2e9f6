"""Install silently, use it, install over it and uninstall: on Windows itself, or under Wine."""

import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import trial
from build_windows import RUNTIME, SETUP, WINE_SETUP
from product import COMMAND, NAME, SUFFIX
from steps import need, run, size_of
from trial import PROJECT, User, expect, wait_for

_KEYS = (
    rf"HKCU\Software\Classes\{SUFFIX}",
    rf"HKCU\Software\Classes\{COMMAND}.project",
    rf"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\{COMMAND}",
)


def check(folder: Path) -> None:
    if sys.platform == "win32":
        system = Path(os.environ["SYSTEMROOT"], "System32")
        user = User(folder, os.environ | {"PATH": str(system)})
        _check(user, [], SETUP, Path(os.environ["LOCALAPPDATA"]), Path(os.environ["APPDATA"]))
        return
    need({"wine": "wine"})
    # Debian's `wine` is a script that complains where the 32-bit half is absent.
    wine = shutil.which("wine64", path=f"/usr/lib/wine:{os.environ['PATH']}") or "wine"
    prefix = folder / "wine"
    # Wine holds back variables that begin with QT_, and passes this one on under that name.
    settings = {"WINEPREFIX": str(prefix), "WINEDEBUG": "-all", "WINEQT_QPA_PLATFORM": "offscreen", "LANG": "C.UTF-8"}
    # Wine's own copies of the C++ libraries would hide the lack of ours.
    settings["WINEDLLOVERRIDES"] = "msvcp140,msvcp140_1,msvcp140_2,vcruntime140,vcruntime140_1=n"
    user = User(folder, os.environ | settings)
    try:
        prefix.mkdir()
        run("wineserver", "--persistent", env=user.environment)
        run(wine, "winecfg", "-v", "win10", env=user.environment, stderr=subprocess.DEVNULL)
        data = next(prefix.glob("drive_c/users/*/AppData"))
        _check(user, [wine], WINE_SETUP, data / "Local", data / "Roaming")
    finally:
        for order in ("--kill", "--wait"):  # only the server of this prefix
            subprocess.run(["wineserver", order], env=user.environment)


def _check(user: User, wine: list[str], setup: Path, local: Path, roaming: Path) -> None:
    home = local / "Programs" / NAME
    shortcut = roaming / "Microsoft/Windows/Start Menu/Programs" / f"{NAME}.lnk"
    if home.exists():
        sys.exit(f"{NAME} is installed here already, and this check would remove it.")

    def registry(key: str) -> str:
        with user.running(*wine, "reg", "query", key, "/s") as process:
            return "" if (answer := process.communicate()[0]) and process.returncode else answer

    variables, began = registry(r"HKCU\Environment"), time.monotonic()
    user.ask(*wine, setup, "/S")
    print(f"Installed in {time.monotonic() - began:.0f} s, and takes {size_of(home) / 1e6:.0f} MB:")
    expect(shortcut.exists(), "it has a Start menu entry")
    expect(all(map(registry, _KEYS)), "it has a file type, and is listed among the installed apps")
    expect(rf"{NAME}\bin" in registry(r"HKCU\Environment"), "its command is on the PATH")
    trial.has_licences(home)
    trial.command_line(user, [*wine, home / "bin" / f"{COMMAND}.exe"])

    window = [*wine, home / RUNTIME / "pythonw.exe", "-m", "start", PROJECT]
    expect('pythonw.exe" -m start "%1"' in registry(_KEYS[1]), "a project opens with no console")
    with trial.showing_project(user, window), user.running(*wine, setup, "/S") as again:
        expect(again.wait(600) == 2, "setup leaves a running copy alone")

    (older := home / RUNTIME / "of an older version.txt").touch()
    user.ask(*wine, setup, "/S")
    expect(not older.exists(), "installing again replaces it whole")

    (own := home / "bin" / "the user's own.txt").touch()
    user.ask(*wine, home / "uninstall.exe", "/S")  # it returns at once, and a copy of it does the work
    wait_for(lambda: not (home / "uninstall.exe").exists(), "the uninstaller", 180)
    left = sorted(home.rglob("*"))
    expect(left == [own.parent, own], "uninstalling removes its files and no others", left)
    expect(not shortcut.exists() and not any(map(registry, _KEYS)), "it removes the menu entry and the file type")
    expect(registry(r"HKCU\Environment") == variables, "it leaves the PATH as it was")
    shutil.rmtree(home)
