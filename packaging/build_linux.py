"""The .deb and the portable archive, from one frozen folder."""

import hashlib
import os
import platform
import shutil
from pathlib import Path

import freezing
from product import COMMAND, FILE_KIND, MIME_TYPE, NAME, PUBLISHER, RESOURCES, SUFFIX, SUMMARY, VERSION, installer
from steps import copy, files_in, need, output, run, size_of, write

DEB = installer(f"linux-{platform.machine()}.deb")
ARCHIVE = installer(f"linux-{platform.machine()}.tar.xz")
HOME = Path("usr/lib", COMMAND)

MENU_ENTRY = f"""\
[Desktop Entry]
Type=Application
Name={NAME}
Comment={SUMMARY}
Exec={COMMAND} %f
Icon={COMMAND}
Terminal=false
Categories=Science;Engineering;
Keywords=manufacturing;machines;parts;routing;layout;
MimeType={MIME_TYPE};
StartupWMClass={NAME}
"""

FILE_TYPE = f"""\
<?xml version="1.0" encoding="UTF-8"?>
<mime-info xmlns="http://www.freedesktop.org/standards/shared-mime-info">
  <mime-type type="{MIME_TYPE}">
    <comment>{FILE_KIND}</comment>
    <icon name="{COMMAND}"/>
    <glob pattern="*{SUFFIX}"/>
  </mime-type>
</mime-info>
"""

_CONTROL = f"""\
Package: {COMMAND}
Version: {VERSION}
Architecture: {{architecture}}
Maintainer: {PUBLISHER}
Installed-Size: {{kibibytes}}
Depends: {{libraries}}, fonts-dejavu-core
Section: science
Priority: optional
Description: {SUMMARY}
 {NAME} reads a process sheet from Excel, groups its machines into cells and
 its parts into families, and exports the result as a workbook or a report.
"""


def build(work: Path, quick: bool) -> list[Path]:
    need({"dpkg-shlibdeps": "dpkg-dev", "objdump": "binutils", "xz": "xz-utils"})
    os.umask(0o022)
    app = freezing.freeze(work) / COMMAND
    freezing.check_complete(app / COMMAND)
    for path in files_in(app):
        path.chmod(0o755 if path == app / COMMAND else 0o644)
    level = 0 if quick else 6
    print("Packing the archive", flush=True)
    owner = ("--owner=0", "--group=0", "--numeric-owner")
    run("tar", "-cf", ARCHIVE, "-I", f"xz -T0 -{level}", "--sort=name", *owner, "-C", app.parent, app.name)
    print("Packing the .deb", flush=True)
    tree = work / "deb"
    shutil.copytree(app, tree / HOME, symlinks=True, copy_function=os.link)
    add_to_desktop(tree)
    _describe(tree, _libraries_needed(tree / HOME, work))
    run("dpkg-deb", "--root-owner-group", "-Zxz", f"-z{level}", "--build", tree, DEB)
    return [DEB, ARCHIVE]


def add_to_desktop(tree: Path) -> None:
    """dpkg's triggers refresh the menus, icons and file types, so the package needs no scripts."""
    share = tree / "usr/share"
    write(share / f"applications/{COMMAND}.desktop", MENU_ENTRY)
    write(share / f"mime/packages/{COMMAND}.xml", FILE_TYPE)
    copy(RESOURCES / f"{COMMAND}.svg", share / f"icons/hicolor/scalable/apps/{COMMAND}.svg")
    copy(RESOURCES / f"{COMMAND}.png", share / f"icons/hicolor/512x512/apps/{COMMAND}.png")
    licences = f"/{HOME}/_internal/{COMMAND}/resources/licences"
    write(share / f"doc/{COMMAND}/copyright", f"Copyright the {PUBLISHER}.\n\nThird-party licences: {licences}\n")
    (tree / "usr/bin").mkdir()
    (tree / "usr/bin" / COMMAND).symlink_to(Path("../lib", COMMAND, COMMAND))


def _libraries_needed(app: Path, work: Path) -> str:
    """The system packages that the binaries link to, with versions. It fails if a library is nowhere to be found."""
    binaries = [path for path in files_in(app) if path.name == COMMAND or ".so" in path.suffixes]
    write(work / "debian/control", f"Source: {COMMAND}\n\nPackage: {COMMAND}\nArchitecture: any\n")
    (work / "deb/DEBIAN").mkdir()  # by which it knows the libraries that ship from those of the system
    search = [f"-l{folder}" for folder in sorted({path.parent for path in binaries})]
    found = output("dpkg-shlibdeps", "-O", "--warnings=0", "--ignore-missing-info", *search, *binaries, cwd=work)
    return found.strip().removeprefix("shlibs:Depends=")


def _describe(tree: Path, libraries: str) -> None:
    sums = [f"{hashlib.md5(path.read_bytes()).hexdigest()}  {path.relative_to(tree)}\n" for path in files_in(tree)]
    architecture = output("dpkg", "--print-architecture").strip()
    control = _CONTROL.format(architecture=architecture, kibibytes=size_of(tree) // 1024, libraries=libraries)
    write(tree / "DEBIAN/control", control)
    write(tree / "DEBIAN/md5sums", "".join(sums))
