"""Colours and type. A tone is the name of a colour in `resources/themes/colours.toml`."""

import tomllib
from functools import cache
from importlib.resources import files
from pathlib import Path
from string import Template

from PySide6.QtGui import QColor, QFont, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from terminal.protocol.base import Side

THEMES = ("dark", "light")
FONT_PIXELS = 12

_RESOURCES = Path(str(files("resources")))
_FAMILIES = ["Inter", "Segoe UI", "Helvetica Neue", "Noto Sans", "Liberation Sans", "DejaVu Sans"]
_ROLES = {
    QPalette.ColorRole.Window: "panel",
    QPalette.ColorRole.WindowText: "text",
    QPalette.ColorRole.Base: "field",
    QPalette.ColorRole.AlternateBase: "stripe",
    QPalette.ColorRole.Text: "text",
    QPalette.ColorRole.PlaceholderText: "faint",
    QPalette.ColorRole.Button: "control",
    QPalette.ColorRole.ButtonText: "text",
    QPalette.ColorRole.Highlight: "selection",
    QPalette.ColorRole.HighlightedText: "text",
}
_table: dict[str, list[str]] = tomllib.loads(
    (_RESOURCES / "themes" / "colours.toml").read_text("utf-8")
)
_current = ""


def current() -> str:
    return _current


@cache
def colour(tone: str, alpha: int = 255) -> QColor:
    value = QColor(_table[tone][_current == "light"])
    value.setAlpha(alpha)
    return value


def side_tone(side: Side) -> str:
    return "bid" if side is Side.BUY else "ask"


def font(*, bold: bool = False, pixels: int = FONT_PIXELS) -> QFont:
    chosen = QFont(_FAMILIES)
    chosen.setPixelSize(pixels)
    chosen.setFeature(QFont.Tag("tnum"), 1)
    chosen.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return chosen


def apply(theme: str) -> None:
    global _current
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    if theme == _current:
        return
    if not _current:
        app.setStyle("Fusion")
        app.setFont(font())
        app.setWindowIcon(QIcon(str(_RESOURCES / "icons" / "bestpage.svg")))
    _current = theme
    colour.cache_clear()
    palette = QPalette(colour("control"), colour("panel"))
    for role, tone in _ROLES.items():
        palette.setColor(role, colour(tone))
    app.setPalette(palette)
    names = {tone: colour(tone).name() for tone in _table}
    sheet = Template((_RESOURCES / "themes" / "style.qss").read_text("utf-8"))
    app.setStyleSheet(sheet.substitute(names, icons=(_RESOURCES / "icons").as_posix()))
