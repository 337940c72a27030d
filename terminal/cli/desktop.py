"""`bestpage desktop-entry`: a place in a Linux desktop's menu."""

import re
import sys
from importlib.resources import files
from pathlib import Path

from platformdirs import user_data_path

from terminal.program import HOME, own_command
from terminal.protocol.errors import PlainError


def desktop_entry() -> None:
    """Add this copy of Bestpage to the desktop's menu, on Linux."""
    if sys.platform != "linux":
        raise PlainError("Desktop entries are for Linux. Here, make a shortcut to the program")
    icon = user_data_path() / "icons" / "hicolor" / "scalable" / "apps" / "bestpage.svg"
    entry = user_data_path() / "applications" / "bestpage.desktop"
    try:
        for path in (icon, entry):
            path.parent.mkdir(parents=True, exist_ok=True)
        icon.write_bytes((files("resources") / "icons" / "bestpage.svg").read_bytes())
        entry.write_text(entry_text(own_command(), HOME), encoding="utf-8")
    except OSError as error:
        raise PlainError(f"Cannot write {error.filename}: {error.strerror}") from None
    print(f"Wrote {entry}")


def entry_text(command: list[str], folder: Path | None = None) -> str:
    keys = {
        "Type": "Application",
        "Name": "Bestpage",
        "Comment": "Trade wholesale bonds and repo",
        "Exec": " ".join(map(_quoted, command)),
        "Path": str(folder or ""),
        "Icon": "bestpage",
        "Categories": "Office;Finance;",
        "StartupWMClass": "Bestpage",
    }
    lines = [f"{key}={_escaped(value)}" for key, value in keys.items() if value]
    return "\n".join(["[Desktop Entry]", *lines, ""])


def _quoted(argument: str) -> str:
    if re.fullmatch(r"[\w./-]+", argument):
        return argument
    return '"' + re.sub(r'(["`$\\])', r"\\\1", argument).replace("%", "%%") + '"'


def _escaped(value: str) -> str:
    return value.replace("\\", "\\\\").replace("\n", "\\n")
