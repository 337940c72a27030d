"""Reads the texts in `resources/help`, and spells out the articles that they cite."""

from collections.abc import Iterable
from importlib.resources import files
from typing import TypeVar

import msgspec

T = TypeVar("T")

RULEBOOKS = {
    "EBM": "European Bond Market rules",
    "AM": "Common rules of MTS Belgium, Finland and Denmark",
    "IT": "MTS Italy rules",
    "BV": "BondVision rules",
}


def read_texts(name: str, table: str, kind: type[list[T]]) -> list[T]:
    content = (files("resources") / "help" / f"{name}.toml").read_bytes()
    return msgspec.convert(msgspec.toml.decode(content)[table], kind)


def article_words(citations: Iterable[str]) -> str:
    """A line for each rulebook: `IT 13` and `IT 38` give `MTS Italy rules, articles 13, 38`."""
    numbers: dict[str, list[str]] = {}
    for citation in citations:
        book, _, number = citation.partition(" ")
        numbers.setdefault(book, []).append(number)
    lines = []
    for book, found in numbers.items():
        listed = ", ".join(found)
        noun = "articles" if "," in listed else "article"
        # An operator's own rulebook file may cite anything.
        known = book in RULEBOOKS
        lines.append(f"{RULEBOOKS[book]}, {noun} {listed}" if known else f"{book} {listed}".strip())
    return "\n".join(lines)
