import os
import socket
import sys
import threading
from types import SimpleNamespace
from unittest.mock import Mock

import pytest

from terminal.cli import display, system_libraries
from terminal.protocol.errors import PlainError

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux is checked")

HINT = "bestpage screenshot --as MM1 --out screen.png"


@pytest.fixture
def machine(monkeypatch):
    """A Debian machine with every library, a font, an ordinary user and no display."""
    machine = SimpleNamespace(absent=set(), font=True, xcb=Mock(), environ={})
    machine.xcb.xcb_connect.return_value = 1
    machine.xcb.xcb_connection_has_error.return_value = 0
    monkeypatch.setattr(display, "os", SimpleNamespace(environ=machine.environ, fsencode=str))
    monkeypatch.setattr(
        system_libraries, "load", lambda name: None if name in machine.absent else machine.xcb
    )
    monkeypatch.setattr(system_libraries, "has_font", lambda: machine.font)
    monkeypatch.setattr(system_libraries, "is_root", lambda: False)
    monkeypatch.setattr("shutil.which", lambda name: name)
    return machine


def refusal(check=display.require_display):
    with pytest.raises(PlainError) as error:
        check()
    return str(error.value)


@pytest.mark.parametrize("platform", ["", "xcb", "xcb:nograb"])
def test_no_display_points_to_the_screenshot(machine, platform):
    machine.environ["QT_QPA_PLATFORM"] = platform
    machine.absent.add("libxcb-cursor.so.0")
    assert "DISPLAY is not set" in refusal()
    assert HINT in refusal()


@pytest.mark.parametrize("platform", ["offscreen", "vnc:size=800x600", "xcb;offscreen"])
def test_a_chosen_platform_needs_no_display(machine, platform):
    machine.environ["QT_QPA_PLATFORM"] = platform
    display.require_display()


def test_a_live_x_server_will_do_even_if_wayland_is_gone(machine, tmp_path):
    machine.environ.update(DISPLAY=":7", WAYLAND_DISPLAY=str(tmp_path / "gone"))
    display.require_display()


def test_an_x_server_that_is_not_there_is_named(machine):
    machine.environ["DISPLAY"] = ":7"
    machine.xcb.xcb_connection_has_error.return_value = 1
    assert "DISPLAY=:7" in refusal()
    assert HINT in refusal()


def test_an_x_server_that_never_answers_is_given_up_on(machine, monkeypatch):
    machine.environ["DISPLAY"] = ":7"
    over = threading.Event()
    machine.xcb.xcb_connect.side_effect = lambda *_: over.wait(10)
    monkeypatch.setattr(display, "_ANSWER_TIMEOUT_S", 0.01)
    assert "DISPLAY=:7" in refusal()
    over.set()


def test_wayland_needs_a_listening_compositor_and_no_x_libraries(machine, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # A socket's path must be short.
    machine.environ.update(XDG_RUNTIME_DIR=".", WAYLAND_DISPLAY="ours")
    machine.absent.add("libxcb-cursor.so.0")
    with socket.socket(socket.AF_UNIX) as compositor:
        compositor.bind("ours")
        compositor.listen()
        display.require_display()
    assert "WAYLAND_DISPLAY=ours" in refusal()


def test_missing_libraries_are_named_in_one_command(machine):
    machine.environ["DISPLAY"] = ":7"
    machine.absent |= {"libxcb.so.1", "libglib-2.0.so.0", "libgthread-2.0.so.0"}
    assert refusal().endswith("sudo apt-get update && sudo apt-get install -y libglib2.0-0 libxcb1")


def test_without_apt_the_libraries_themselves_are_named(machine, monkeypatch):
    monkeypatch.setattr("shutil.which", lambda name: None)
    machine.absent.add("libEGL.so.1")
    assert "Qt needs libEGL.so.1." in refusal(display.prepare_screenshot)


def test_a_screenshot_is_drawn_offscreen_without_a_windows_libraries(machine):
    machine.environ["QT_QPA_PLATFORM"] = "xcb"
    machine.absent.add("libxcb-cursor.so.0")
    display.prepare_screenshot()
    assert machine.environ["QT_QPA_PLATFORM"] == "offscreen"


def test_a_screenshot_needs_a_font(machine):
    machine.font = False
    assert refusal(display.prepare_screenshot).endswith("install -y fonts-dejavu-core")


def test_fontconfig_is_asked_for_the_fonts(tmp_path, monkeypatch):
    assert system_libraries.has_font()
    configuration = tmp_path / "fonts.conf"
    configuration.write_text(
        f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    monkeypatch.setenv("FONTCONFIG_FILE", os.fspath(configuration))
    assert not system_libraries.has_font()
