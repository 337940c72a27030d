"""The installed PySide6 is sound, and our list of its system libraries is whole."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import PySide6
import pytest

from terminal.cli import system_libraries

CALLS = 200
COUNT_REFERENCES = f"""
import sys
from PySide6.QtCore import QObject, Signal

class Subject(QObject):
    changed = Signal()

subject = Subject()
before = sys.getrefcount(None), sys.getrefcount(True)
for _ in range({CALLS}):
    subject.setObjectName("name")
    subject.changed.emit()
print(before[0] - sys.getrefcount(None), before[1] - sys.getrefcount(True))
"""


def test_calls_into_qt_lose_no_reference_to_none_or_true():
    # PySide6 6.12.0 loses one a call, until Python 3.11 aborts: hence a process of its own.
    result = subprocess.run(
        [sys.executable, "-c", COUNT_REFERENCES], capture_output=True, text=True
    )
    assert result.returncode == 0, result.stderr
    assert max(map(int, result.stdout.split())) < CALLS / 2


@pytest.mark.skipif(sys.platform != "linux" or not shutil.which("readelf"), reason="needs readelf")
@pytest.mark.parametrize("platform", ["offscreen", "xcb", "wayland"])
def test_every_library_that_qt_links_to_is_listed(platform):
    qt = Path(PySide6.__file__).parent / "Qt"
    pending = [qt / "lib" / "libQt6Widgets.so.6", *qt.glob(f"plugins/platforms/libq{platform}.so")]
    linked = set()
    while pending:
        header = subprocess.check_output(["readelf", "-d", pending.pop()], text=True)
        names = set(re.findall(r"\(NEEDED\).*\[(.+)\]", header)) - linked
        linked |= names
        pending += [qt / "lib" / name for name in names if (qt / "lib" / name).exists()]
    always_there = re.compile(r"ld-linux|lib(c|m|dl|rt|pthread|gcc_s|stdc\+\+)\.")
    outside = {name for name in linked if not (qt / "lib" / name).exists()}
    unlisted = outside - system_libraries.libraries(platform).keys()
    assert {name for name in unlisted if not always_there.match(name)} == set()
