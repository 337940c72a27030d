"""Checks to make before Qt starts, because Qt aborts the process when it cannot draw."""

import ctypes
import os
import socket
import sys
import threading
from pathlib import Path

from terminal.cli import system_libraries
from terminal.protocol.errors import PlainError

_ANSWER_TIMEOUT_S = 5.0


def require_display() -> None:
    """Raise `PlainError` unless Qt can open a window."""
    if sys.platform != "linux":
        return
    faults: list[str] = []
    lacking: list[system_libraries.Need] = []
    for platform in system_libraries.window_platforms(os.environ):
        if fault := _display_fault(platform):
            faults.append(fault)
        elif needs := system_libraries.missing(platform):
            lacking = lacking or needs
        else:
            return
    if lacking:
        raise PlainError(system_libraries.explain(lacking))
    raise PlainError(
        f"There is no display to open the terminal on: {', and '.join(faults)}.\n"
        "To see the screen without one, run:\n"
        "  bestpage screenshot --as MM1 --out screen.png"
    )


def prepare_screenshot() -> None:
    """Make Qt draw offscreen, or raise `PlainError` if it cannot."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    if sys.platform == "win32":
        # Offscreen, Qt does not ask Windows for its fonts.
        fonts = Path(os.environ.get("WINDIR", r"C:\Windows"), "Fonts")
        os.environ.setdefault("QT_QPA_FONTDIR", str(fonts))
    if needs := system_libraries.missing("offscreen"):
        raise PlainError(system_libraries.explain(needs))


def _display_fault(platform: str) -> str | None:
    if platform == "xcb":
        name = os.environ.get("DISPLAY")
        if not name:
            return "DISPLAY is not set"
        if not _x_server_accepts(name):
            return f"no X server accepts a connection at DISPLAY={name}"
    elif platform == "wayland":
        name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
        if not _compositor_accepts(name):
            return f"no compositor accepts a connection at WAYLAND_DISPLAY={name}"
    return None


def _x_server_accepts(name: str) -> bool:
    """Connect as Qt will, so that forwarded displays and authorisation are judged alike."""
    xcb = system_libraries.load("libxcb.so.1")
    if xcb is None:
        return True  # We cannot tell, and the library check has the more useful message.
    xcb.xcb_connect.restype = ctypes.c_void_p
    accepted = threading.Event()

    def connect() -> None:
        # Left open: a bare X server resets when its last client goes, and may then drop Qt.
        connection = ctypes.c_void_p(xcb.xcb_connect(os.fsencode(name), None))
        if not xcb.xcb_connection_has_error(connection):
            accepted.set()

    # libxcb has no time limit of its own.
    attempt = threading.Thread(target=connect, name="display-check", daemon=True)
    attempt.start()
    attempt.join(_ANSWER_TIMEOUT_S)
    return accepted.is_set()


def _compositor_accepts(name: str) -> bool:
    if sys.platform == "win32":
        return False
    with socket.socket(socket.AF_UNIX) as probe:
        probe.settimeout(_ANSWER_TIMEOUT_S)
        try:
            probe.connect(str(Path(os.environ.get("XDG_RUNTIME_DIR", ""), name)))
        except OSError:
            return False
    return True
