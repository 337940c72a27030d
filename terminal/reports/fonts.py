"""Chooses a font that holds a text's letters. PDF's standard fonts hold Western ones only."""

import unicodedata
from functools import cache
from typing import Any

from reportlab.pdfbase.pdfmetrics import registerFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont

PLAIN, BOLD = "Helvetica", "Helvetica-Bold"

# Linux's usual font, then those of Windows and macOS. ReportLab knows each system's folders.
_INSTALLED = {
    PLAIN: ("DejaVuSans.ttf", "arial.ttf", "Arial.ttf"),
    BOLD: ("DejaVuSans-Bold.ttf", "arialbd.ttf", "Arial Bold.ttf"),
}


def printable(text: str, font: str) -> tuple[str, str]:
    """The text, and the font for it. A letter that no font has loses its accent, or is `?`."""
    text = text.replace("−", "-")
    if _western(text):
        return text, font
    wide = _installed(font)

    def holds(letter: str) -> bool:
        if wide is None:
            return _western(letter)
        # ReportLab would print a script that runs from right to left backwards.
        backwards = unicodedata.bidirectional(letter) in ("R", "AL")
        return letter.isspace() or (ord(letter) in wide.face.charToGlyph and not backwards)

    def nearest(letter: str) -> str:
        return next(filter(holds, (letter, unicodedata.normalize("NFKD", letter)[0])), "?")

    return "".join(map(nearest, text)), wide.fontName if wide else font


def _western(text: str) -> bool:
    return text.isascii() or len(text.encode("cp1252", "ignore")) == len(text)


@cache
def _installed(font: str) -> Any:
    for name in _INSTALLED[font]:
        try:
            found = TTFont(name, name)
        except (TTFError, OSError):
            continue
        registerFont(found)
        return found
    return None
