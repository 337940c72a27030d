"""Gathers the licences of everything that the bundle carries."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import NamedTuple

_LICENCE_FILE = re.compile(r"(licen[cs]e|copying|notice)[^/]*$|/licenses/", re.IGNORECASE)
_COMMON = Path("/usr/share/common-licenses")
# Ours, or used only to build. PyInstaller's own loader does ship.
_LEFT_OUT = {"bestpage", "pip", "setuptools", "altgraph", "macholib", "pefile", "pywin32-ctypes"}
_INTRODUCTION = """\
This folder holds the licences of the software that comes with Bestpage, as its makers ship them.
Qt, PySide6, psycopg and python-stdnum are used under the LGPL. They are unchanged, and stand as
separate files in _internal, where you may replace them. Their source is at the addresses below.
"""


class Part(NamedTuple):
    name: str
    version: str
    licence: str
    address: str
    texts: dict[str, Path]


def write_licences(folder: Path, binaries: Iterable[Path]) -> None:
    """`binaries` are the shared libraries that were packed, as they lie on this machine."""
    folder.mkdir(parents=True)
    lines = []
    for part in [_python(), *packages(), *_system_packages(binaries)]:
        for name, source in part.texts.items():
            (folder / part.name / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, folder / part.name / name)
        where = f"{part.name}/" if part.texts else "ships no text: see its address"
        facts = filter(None, (part.licence, where, part.address))
        lines.append(f"{part.name} {part.version}".strip() + "".join(f"\n    {x}" for x in facts))
    if _COMMON.is_dir():
        # Qt's wheels and Debian's notices name these without repeating them.
        shutil.copytree(_COMMON, folder / "common")
        lines.append("The GPL, the LGPL and other common licences\n    common/")
    (folder / "README.txt").write_text("\n".join([_INTRODUCTION, *lines, ""]), encoding="utf-8")


def packages() -> Iterator[Part]:
    for each in sorted(metadata.distributions(), key=lambda each: each.name.lower()):
        if each.name.lower() not in _LEFT_OUT:
            yield Part(each.name, each.version, _licence(each), _address(each), _texts(each))


def _field(package: metadata.Distribution, name: str) -> list[str]:
    return package.metadata.get_all(name) or []


def _licence(package: metadata.Distribution) -> str:
    classified = [x.rpartition(" :: ")[2] for x in _field(package, "Classifier") if "License" in x]
    names = [*_field(package, "License-Expression"), *_field(package, "License"), *classified]
    return next((name.splitlines()[0] for name in names if name), "")


def _address(package: metadata.Distribution) -> str:
    links = [link.partition(", ") for link in _field(package, "Project-URL")]
    links.sort(key=lambda link: not re.search("source|repo|home|code", link[0], re.IGNORECASE))
    return next(iter([*_field(package, "Home-page"), *(link[2] for link in links)]), "")


def _texts(package: metadata.Distribution) -> dict[str, Path]:
    return {
        # The path within the package tells apart the licences of what it embeds.
        "/".join(file.parts[1:]).removeprefix("licenses/") or file.name: Path(str(file.locate()))
        for file in package.files or ()
        if _LICENCE_FILE.search(file.as_posix())
        and file.suffix not in (".py", ".pyc", ".pyi")
        and ".." not in file.parts
    }


def _python() -> Part:
    places = (Path(sysconfig.get_path("stdlib")), Path(sys.base_prefix))
    texts = {text.name: text for place in places for text in place.glob("LICENSE.txt")}
    return Part("Python", platform.python_version(), "PSF-2.0", "https://www.python.org", texts)


def _system_packages(binaries: Iterable[Path]) -> Iterator[Part]:
    """Debian can say whose each library is. Elsewhere they are listed by name."""
    ours = (sys.prefix, sysconfig.get_path("stdlib"))
    libraries = {path for path in binaries if not str(path).startswith(ours)}
    owners: dict[str, str] = {}
    if libraries and shutil.which("dpkg-query"):
        patterns = [f"*/{path.name}" for path in libraries]
        answer = subprocess.run(["dpkg-query", "-S", *patterns], capture_output=True, text=True)
        for package, name in re.findall(r"^([^\s:,]+)\S*: .*/(.+)$", answer.stdout, re.MULTILINE):
            owners.setdefault(name, package)
    for name in sorted({owners.get(path.name, path.name) for path in libraries}):
        notice = Path("/usr/share/doc", name, "copyright")
        if not name.startswith(("libpython", "python3")):
            yield Part(name, "", "", "", {"copyright": notice} if notice.is_file() else {})
