"""The steps around PyInstaller. `bundle.py` itself tries what it has frozen."""

import configparser
import shlex
import sys
from pathlib import Path

import bundle_steps
import pytest
from bundle_icons import draw_icon
from bundle_licences import write_licences
from launch_process import SetupError
from PySide6.QtGui import QImage

from terminal.cli.desktop import desktop_entry, entry_text
from terminal.program import own_command


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Builds with a pretended PyInstaller. The command that holds `failing` fails."""
    monkeypatch.setattr(bundle_steps, "provide_qt", lambda *_: None)
    monkeypatch.setattr(bundle_steps.system_libraries, "missing", lambda _: [])

    def build(contents, failing=None):
        def run(command):
            if "--distpath" in command:
                made = Path(command[command.index("--distpath") + 1], "bestpage")
                (made / "licences").mkdir(parents=True)
                (made / "licences" / "README.txt").write_text(contents)
            return int(failing in command)

        program = bundle_steps.build(tmp_path / "checkout", tmp_path / "out", run)
        return program.parent / "licences" / "README.txt"

    return build


@pytest.mark.parametrize("step", ["venv", "pip", "PyInstaller", "screenshot"])
def test_an_earlier_bundle_stays_until_a_new_one_has_run(build, step):
    readme = build("first")
    with pytest.raises(SetupError, match="above say"):
        build("second", failing=step)
    assert readme.read_text() == "first"
    assert build("third").read_text() == "third"


def test_a_folder_that_is_not_a_bundle_is_never_replaced(build, tmp_path):
    mine = tmp_path / "out" / "bestpage" / "journal.db"
    mine.parent.mkdir(parents=True)
    mine.touch()
    with pytest.raises(SetupError, match="exists and is not a bundle"):
        build("first")
    assert mine.exists()


def test_a_bundle_starts_its_venue_without_python(monkeypatch):
    assert own_command("embedded-venue")[1:] == ["-m", "terminal", "embedded-venue"]
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    assert own_command("embedded-venue") == [sys.executable, "embedded-venue"]


def test_each_package_is_listed_with_its_licence_and_its_text(tmp_path):
    write_licences(tmp_path / "licences", [Path("/opt/libunknown.so.1")])
    listed = (tmp_path / "licences" / "README.txt").read_text("utf-8")
    assert "LGPL-3.0" in listed.partition("\nPySide6_Essentials ")[2].splitlines()[1]
    assert "\nlibunknown.so.1\n" in listed
    assert "Redistribution" in (tmp_path / "licences" / "httpx" / "LICENSE.md").read_text("utf-8")


def test_the_icon_is_drawn_with_clear_corners(tmp_path):
    image = QImage(str(draw_icon(tmp_path / "icon.png")))
    assert (image.width(), image.pixelColor(0, 0).alpha()) == (512, 0)
    assert image.pixelColor(200, 256).name() == "#5cadff"


def test_a_desktop_entry_quotes_an_awkward_folder():
    text = entry_text(["/opt/My $ 100% desk/bestpage"])
    assert r'Exec="/opt/My \\$ 100%% desk/bestpage"' in text.splitlines()


@pytest.mark.skipif(sys.platform != "linux", reason="Desktop entries are for Linux")
def test_the_desktop_entry_starts_this_copy(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    desktop_entry()
    entry = configparser.ConfigParser(interpolation=None)
    entry.read(tmp_path / "applications" / "bestpage.desktop")
    assert shlex.split(entry["Desktop Entry"]["Exec"]) == own_command()
    assert (tmp_path / "icons/hicolor/scalable/apps/bestpage.svg").read_text().startswith("<svg")
