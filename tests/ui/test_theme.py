"""Both themes can be read: contrast as WCAG 2 measures it."""

import tomllib
from importlib.resources import files
from itertools import product

import pytest

COLOURS = tomllib.loads((files("resources") / "themes" / "colours.toml").read_text("utf-8"))
INKS = ("text", "muted", "accent", "bid", "ask", "mine", "good", "bad", "warning")
GROUNDS = ("window", "panel", "stripe", "header", "control", "field", "selection")
FILLED = [
    *(("on_colour", fill) for fill in ("accent", "bid", "ask", "good")),
    ("on_alert", "alert"),
    ("on_danger", "danger"),
]


def luminance(colour):
    shares = (byte / 255 for byte in bytes.fromhex(colour[1:]))
    red, green, blue = (s / 12.92 if s <= 0.04045 else ((s + 0.055) / 1.055) ** 2.4 for s in shares)
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue


def below(least, pairs, theme):
    def contrast(pair):
        darker, lighter = sorted(luminance(COLOURS[tone][theme]) for tone in pair)
        return (lighter + 0.05) / (darker + 0.05)

    return {pair: contrast(pair) for pair in pairs if contrast(pair) < least}


@pytest.mark.parametrize("theme", [0, 1], ids=["dark", "light"])
def test_text_stands_out_from_every_ground_and_disabled_text_can_still_be_read(theme):
    assert below(4.5, [*product(INKS, GROUNDS), *FILLED], theme) == {}
    assert below(3, product(["faint"], ("panel", "stripe", "header", "field")), theme) == {}
