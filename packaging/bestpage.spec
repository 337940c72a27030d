# PyInstaller's recipe for the bundle. `bundle.py` runs it, with the project installed.
import sys
from importlib import metadata
from pathlib import Path

from PyInstaller.depend.bindepend import get_imports
from PyInstaller.utils.hooks import collect_data_files, collect_submodules

sys.path.append(SPECPATH)
from bundle_icons import draw_icon
from bundle_licences import write_licences

from terminal.cli.desktop import entry_text


def without_gtk(binaries):
    """Qt's GTK theme drags in this machine's GTK, which clashes with another desktop's modules."""
    ours = (sys.prefix, sys.base_prefix)
    kept = [each for each in binaries if each[1].startswith(ours) and "qgtk3" not in each[0]]
    linked = {name for _, source, _ in kept for name, _ in get_imports(source)}
    return kept + [each for each in binaries if each not in kept and each[0] in linked]


icon = draw_icon(Path(workpath) / "bestpage.png")
found = Analysis(
    [str(Path(SPECPATH).parent / "terminal" / "__main__.py")],
    # Commands and pages import their parts late, some of them by name.
    hiddenimports=[name for top in ("terminal", "ui") for name in collect_submodules(top)],
    datas=[
        *collect_data_files("resources", include_py_files=True, excludes=["**/__pycache__"]),
        *collect_data_files("tzdata"),
    ],
    excludes=["tkinter", "readline", "setuptools", "pkg_resources", "pyqtgraph.examples"],
    # The LGPL lets a user replace these, so they stay as files.
    module_collection_mode={"stdnum": "py", "psycopg": "py"},
)
if sys.platform == "linux":
    found.binaries = without_gtk(found.binaries)
program = EXE(
    PYZ(found.pure),
    found.scripts,
    exclude_binaries=True,
    name="bestpage",
    icon=None if sys.platform == "linux" else str(icon),
    upx=False,
    # One program serves the shell and the desktop. Windows hides a console opened just for it.
    console=True,
    hide_console="hide-early" if sys.platform == "win32" else None,
)
folder = COLLECT(program, found.binaries, found.datas, name="bestpage", upx=False)

out = Path(DISTPATH) / "bestpage"
(out / icon.name).write_bytes(icon.read_bytes())
write_licences(out / "licences", [Path(source) for _, source, _ in found.binaries])
if sys.platform == "linux":
    (out / "bestpage.desktop").write_text(entry_text(["bestpage"]), encoding="utf-8")
if sys.platform == "darwin":
    licences = Tree(str(out / "licences"), prefix="licences")
    BUNDLE(
        folder,
        licences,
        name="Bestpage.app",
        icon=str(icon),
        bundle_identifier="bestpage.terminal",
        version=metadata.version("bestpage"),
        # A console program would otherwise get no window or place in the Dock.
        info_plist={"LSBackgroundOnly": False, "NSHighResolutionCapable": True},
    )
