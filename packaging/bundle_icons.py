"""The icon as a bitmap, from which PyInstaller makes the Windows and macOS forms."""

from importlib.resources import files
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

_PIXELS = 512


def draw_icon(out: Path) -> Path:
    image = QImage(_PIXELS, _PIXELS, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer((files("resources") / "icons" / "bestpage.svg").read_bytes()).render(painter)
    if not image.save(str(out)):
        raise OSError(f"Cannot write {out}")
    return out
