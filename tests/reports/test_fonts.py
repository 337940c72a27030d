"""Firms' names in a PDF."""

import io

import pytest
from pypdf import PdfReader

from terminal.reports import fonts
from terminal.reports.pdf import LEFT, Sheet, new_canvas


def printed(text):
    canvas = new_canvas(out := io.BytesIO(), "A test")
    Sheet(canvas, "").write(text, LEFT, 10)
    canvas.save()
    return PdfReader(out).pages[0].extract_text().strip()


def test_a_name_keeps_its_letters_where_a_font_has_them():
    if fonts.printable("Ł", fonts.PLAIN)[1] == fonts.PLAIN:
        pytest.skip("Neither DejaVu Sans nor Arial is installed")
    assert printed("Łódź Τράπεζα Банка €5 銀") == "Łódź Τράπεζα Банка €5 ?"


def test_without_such_a_font_a_letter_loses_its_accent(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", lambda _: None)
    assert printed("Société Česká Б") == "Société Ceská ?"
