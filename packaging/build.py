"""Build an installer into dist/. It needs Python 3.11, and installs its other tools into its work folder."""

import sys
import time
from argparse import ArgumentParser, Namespace
from pathlib import Path

import build_linux
import build_macos
import build_windows
from product import DIST, MOST_BYTES, ROOT
from steps import emptied


def parse() -> Namespace:
    common = ArgumentParser(add_help=False)
    common.add_argument("--quick", action="store_true", help="compress lightly, and allow any size")
    parser = ArgumentParser(description=__doc__)
    systems = parser.add_subparsers(dest="system", required=True)
    systems.add_parser("linux", parents=[common], help="the .deb and the portable archive; on Debian or Ubuntu")
    systems.add_parser("macos", parents=[common], help="the disk image; on macOS")
    windows = systems.add_parser("windows", parents=[common], help="the setup program; on Debian or Ubuntu")
    windows.add_argument("runtime", type=Path, help="the zip of Windows' embeddable Python, for amd64")
    windows.add_argument("--for-wine", action="store_true", help="with the older libraries that Wine can run")
    args = parser.parse_args()
    if sys.platform != ("darwin" if args.system == "macos" else "linux"):
        parser.error(f"this installer is built on {'macOS' if args.system == 'macos' else 'Linux'}")
    return args


def main() -> None:
    args, began = parse(), time.monotonic()
    work = emptied(ROOT / "build" / args.system)
    DIST.mkdir(exist_ok=True)
    if args.system == "windows":
        built = build_windows.build(work, args.quick, args.runtime, args.for_wine)
    else:
        built = {"linux": build_linux, "macos": build_macos}[args.system].build(work, args.quick)
    for path in built:
        print(f"{path.relative_to(ROOT)}: {path.stat().st_size / 1e6:.1f} MB")
    print(f"Built in {time.monotonic() - began:.0f} s")
    if not args.quick and any(path.stat().st_size > MOST_BYTES for path in built):
        sys.exit(f"An installer may be {MOST_BYTES / 1e6:.0f} MB at most.")


if __name__ == "__main__":
    main()
