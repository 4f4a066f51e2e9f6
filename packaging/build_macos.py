"""The disk image, with the app and a link to Applications to drag it onto."""

import platform
from pathlib import Path

import freezing
from product import COMMAND, FILE_KIND, NAME, SUFFIX, installer
from steps import emptied, run

IMAGE = installer(f"macos-{platform.machine()}.dmg")
PROGRAM = Path(f"{NAME}.app", "Contents", "MacOS", COMMAND)
IDENTIFIER = f"{COMMAND}.{NAME.replace(' ', '')}"
_PROJECT_TYPE = f"{IDENTIFIER}.project"

INFO = {
    "LSMinimumSystemVersion": "14.0",  # that of the pinned Qt and NumPy
    "NSHighResolutionCapable": True,
    "CFBundleDocumentTypes": [
        {"CFBundleTypeName": FILE_KIND, "CFBundleTypeRole": "Editor", "LSItemContentTypes": [_PROJECT_TYPE]}
    ],
    "UTExportedTypeDeclarations": [
        {
            "UTTypeIdentifier": _PROJECT_TYPE,
            "UTTypeDescription": FILE_KIND,
            "UTTypeConformsTo": ["public.data"],
            "UTTypeTagSpecification": {"public.filename-extension": [SUFFIX.removeprefix(".")]},
        }
    ],
}


def build(work: Path, quick: bool) -> list[Path]:
    frozen, volume = freezing.freeze(work), emptied(work / "volume")
    freezing.check_complete(frozen / PROGRAM)
    app = (frozen / PROGRAM.parts[0]).rename(volume / PROGRAM.parts[0])
    run("codesign", "--verify", "--deep", "--strict", app)  # PyInstaller has signed it ad hoc
    (volume / "Applications").symlink_to("/Applications")
    compression = "UDZO" if quick else "ULMO"  # zlib or LZMA
    run(
        "hdiutil", "create", "-ov", "-volname", NAME, "-srcfolder", volume, "-fs", "HFS+", "-format", compression, IMAGE
    )
    return [IMAGE]
