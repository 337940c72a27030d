"""What Qt's wheels expect a Linux system to provide, and how to get what is missing.

The launcher imports this before anything is installed: use the standard library only.
"""

import ctypes
import os
import shutil
import sys
from collections.abc import Iterable, Mapping
from typing import NamedTuple

# Each library that Qt links to directly, with its Debian package.
_EVERY_PLATFORM = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libz.so.1": "zlib1g",
    "libzstd.so.1": "libzstd1",
}
_BY_PLATFORM = {
    "xcb": {
        "libX11-xcb.so.1": "libx11-xcb1",
        "libxcb-cursor.so.0": "libxcb-cursor0",
        "libxcb-icccm.so.4": "libxcb-icccm4",
        "libxcb-image.so.0": "libxcb-image0",
        "libxcb-keysyms.so.1": "libxcb-keysyms1",
        "libxcb-randr.so.0": "libxcb-randr0",
        "libxcb-render-util.so.0": "libxcb-render-util0",
        "libxcb-render.so.0": "libxcb-render0",
        "libxcb-shape.so.0": "libxcb-shape0",
        "libxcb-shm.so.0": "libxcb-shm0",
        "libxcb-sync.so.1": "libxcb-sync1",
        "libxcb-util.so.1": "libxcb-util1",
        "libxcb-xfixes.so.0": "libxcb-xfixes0",
        "libxcb-xkb.so.1": "libxcb-xkb1",
        "libxcb.so.1": "libxcb1",
        "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    },
    "wayland": {
        "libwayland-client.so.0": "libwayland-client0",
        "libwayland-cursor.so.0": "libwayland-cursor0",
    },
}
if sys.platform == "linux" and os.uname().machine == "aarch64":
    # The older Qt that ARM Linux gets also links to these.
    _BY_PLATFORM["xcb"] |= {"libICE.so.6": "libice6", "libSM.so.6": "libsm6"}


class Need(NamedTuple):
    name: str
    package: str


FONT = Need("a font", "fonts-dejavu-core")


def libraries(platform: str) -> dict[str, str]:
    """The libraries of one Qt platform, such as `xcb` or `offscreen`, with their packages."""
    return _EVERY_PLATFORM | _BY_PLATFORM.get(platform, {})


def window_platforms(environ: Mapping[str, str]) -> list[str]:
    """The platforms that Qt would try for a window on Linux, in its order."""
    # The syntax is `name:option;fallback`, and `wayland-egl` is Wayland too.
    entries = environ.get("QT_QPA_PLATFORM", "").lower().split(";")
    chosen = [entry.partition(":")[0].partition("-")[0] for entry in entries if entry]
    return chosen or (["wayland", "xcb"] if environ.get("WAYLAND_DISPLAY") else ["xcb"])


def missing(platform: str) -> list[Need]:
    """What this machine lacks for a Qt platform. Off Linux, the wheels bring everything."""
    if sys.platform != "linux":
        return []
    needs = [Need(name, package) for name, package in libraries(platform).items() if not load(name)]
    return needs if has_font() else [*needs, FONT]


def load(name: str) -> ctypes.CDLL | None:
    """Ask the loader itself, which also finds libraries that no package manager knows."""
    try:
        return ctypes.CDLL(name)
    except OSError:
        return None


def has_font() -> bool:
    """Whether fontconfig, which Qt asks, knows any font. With none, text is drawn as boxes."""
    fontconfig = load("libfontconfig.so.1")
    if fontconfig is None:
        return False
    fontconfig.FcInitLoadConfigAndFonts.restype = ctypes.c_void_p
    # A font set begins with its count.
    fontconfig.FcConfigGetFonts.restype = ctypes.POINTER(ctypes.c_int)
    config = ctypes.c_void_p(fontconfig.FcInitLoadConfigAndFonts())
    if not config:
        return False
    system_fonts = fontconfig.FcConfigGetFonts(config, 0)
    found = bool(system_fonts and system_fonts[0])
    fontconfig.FcConfigDestroy(config)
    return found


def packages(needs: Iterable[Need]) -> list[str]:
    return sorted({need.package for need in needs})


def is_root() -> bool:
    return sys.platform != "win32" and os.geteuid() == 0


def explain(needs: list[Need], needed_by: str = "Qt") -> str:
    """A message that names the one command which installs `needs`."""
    if not shutil.which("apt-get"):
        names = ", ".join(need.name for need in needs)
        return f"{needed_by} needs {names}. Install what is missing with your package manager."
    apt = "apt-get" if is_root() else "sudo apt-get"
    return (
        f"{needed_by} needs system packages that this machine lacks. Install them with:\n"
        f"  {apt} update && {apt} install -y {' '.join(packages(needs))}"
    )
