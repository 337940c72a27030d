"""Numbers as people write them: either decimal mark, grouped digits, percent signs and units."""

import re
import unicodedata
from collections.abc import Iterable
from decimal import Decimal

from terminal.files.cells import Cell, shown, words
from terminal.files.questions import Questions
from terminal.protocol.errors import PlainError
from terminal.protocol.words import MILLION

MARKS = {".": "Decimal point: 2,500 is thousands", ",": "Decimal comma: 2.500 is thousands"}
UNITS = {"millions": "Millions", "thousands": "Thousands", "nominal": "Nominal, in full"}

_RATES = {"percent": "Percent: 2.2 is 2.2%", "fraction": "Fractions: 0.022 is 2.2%"}
_LARGEST_FRACTION = Decimal("0.1")
_SCALES = {"millions": MILLION, "thousands": 1000, "nominal": 1}
_SUFFIXES = {"k": 1000, "bn": 10**9} | dict.fromkeys(("m", "mm", "mn", "mio", "mln"), MILLION)
_ORNAMENTS = re.compile(r"^'|€|\b(?:EUR|DKK)\b|%|\*+$", re.IGNORECASE)
_NUMBER = re.compile(
    r"(?P<whole>\d{0,18}|[1-9]\d{0,2}(?P<group>[.,'’ ])\d{3}(?:(?P=group)\d{3}){0,5})"
    r"(?:(?P<mark>[.,])(?P<part>\d{0,24}))?(?P<exponent>[eE][-+]?\d\d?)?",
    re.ASCII,
)
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
_WITH_FRACTION = re.compile(r"(\d\d?)?(?: ([1-7])/([248])| ?([¼½¾⅛⅜⅝⅞]))", re.ASCII)
_WITH_SUFFIX = re.compile(rf"(.*?\d) ?({'|'.join(_SUFFIXES)})\.?", re.IGNORECASE | re.ASCII)


def read_number(cell: Cell, name: str, mark: str = "") -> Decimal:
    """A lone point or comma is the decimal mark, unless `mark` is the other and it can group."""
    if (value := _value(cell, mark)) is None:
        raise PlainError(f"The {name} “{shown(cell)}” is not a number")
    return value


def number_in(cell: Cell) -> Decimal | None:
    return _value(cell, "")


def looks_like_size(cell: Cell) -> bool:
    return _value(_without_suffix(cell)[0], "") is not None


def is_negative(cell: Cell) -> bool:
    return (_value(_without_suffix(cell)[0], "") or 0) < 0


def plainly(value: Decimal) -> Decimal:
    """Without trailing zeros, an exponent or a negative zero."""
    return value.normalize() + 0


class Rates:
    """Percent, which a workbook's percent format keeps as fractions."""

    def __init__(self, cells: Iterable[Cell], title: str, questions: Questions) -> None:
        rates = [abs(rate) for cell in cells if "%" not in str(cell) and (rate := number_in(cell))]
        self._fractions = False
        if rates and max(rates) < _LARGEST_FRACTION:
            doubt = f"A {title} of {plainly(max(rates)):f} may be percent or a fraction."
            self._fractions = questions.ask("rates", "Rates", doubt, _RATES) == "fraction"

    def read(self, cell: Cell, name: str) -> Decimal:
        scale = 100 if self._fractions and "%" not in str(cell) else 1
        return plainly(read_number(cell, name) * scale)


class Sizes:
    """Nominal amounts. `others` are the file's other cells, which may show its decimal mark."""

    def __init__(
        self, cells: list[Cell], heading: str, others: Iterable[Cell], questions: Questions
    ) -> None:
        split = [_without_suffix(cell) for cell in cells]
        self._mark = _decimal_mark([figure for figure, _ in split], others, questions)
        bare = [_value(figure, self._mark) for figure, scale in split if not scale]
        amounts = [abs(amount) for amount in bare if amount]
        self._scale = _SCALES[_unit(amounts, heading, questions)] if amounts else 1

    def read(self, cell: Cell, name: str) -> int:
        """With its sign."""
        figure, scale = _without_suffix(cell)
        if (value := _value(figure, self._mark)) is None:
            raise PlainError(f"The {name} “{shown(cell)}” is not a size")
        nominal = value * (scale or self._scale)
        if abs(nominal) > 10**12 or nominal != int(nominal):
            raise PlainError(f"The {name} {shown(cell)} is not a whole nominal that can be traded")
        return int(nominal)


def _value(cell: Cell, mark: str) -> Decimal | None:
    if not isinstance(cell, str):
        return cell if isinstance(cell, Decimal) else None
    sign, digits = _unsigned(cell)
    if found := _WITH_FRACTION.fullmatch(digits):
        part = unicodedata.numeric(found[4]) if found[4] else int(found[2]) / int(found[3])
        return sign * (int(found[1] or 0) + Decimal(part))
    if mark and mark not in digits and _EITHER.fullmatch(digits):
        return sign * Decimal(re.sub("[.,]", "", digits))
    found = _NUMBER.fullmatch(digits)
    if found and found["group"] and found["group"] == found["mark"]:
        return None
    if not found or not (found["whole"] or found["part"]):
        return None
    whole = re.sub(r"\D", "", found["whole"])
    return sign * Decimal(f"{whole}.{found['part'] or ''}{found['exponent'] or ''}")


def _unsigned(text: str) -> tuple[int, str]:
    """Accountants write a negative in brackets, and some programs put the minus last."""
    text = _ORNAMENTS.sub("", text[:80]).replace("−", "-").replace("–", "-").strip()
    if found := re.fullmatch(r"- ?(.*)|(.*?) ?-|\((.*)\)", text):
        return -1, (found[1] or found[2] or found[3] or "").strip()
    return 1, text.removeprefix("+").strip()


def _without_suffix(cell: Cell) -> tuple[Cell, int]:
    found = _WITH_SUFFIX.fullmatch(cell[:80]) if isinstance(cell, str) else None
    return (found[1], _SUFFIXES[found[2].lower()]) if found else (cell, 0)


def _decimal_mark(cells: list[Cell], others: Iterable[Cell], questions: Questions) -> str:
    texts = (cell for cell in cells if isinstance(cell, str))
    if not (doubtful := next((t for t in texts if _EITHER.fullmatch(_unsigned(t)[1])), "")):
        return ""
    for group in (cells, others):
        if len(proofs := {mark: cell for cell in group if (mark := _mark_shown(cell))}) == 1:
            ((mark, proof),) = proofs.items()
            doubt = f"{doubtful} could be thousands or a decimal; {shown(proof)} shows the mark."
            return questions.ask("decimals", "Decimals", doubt, MARKS, mark)
        if proofs:
            break
    return questions.ask(
        "decimals", "Decimals", f"{doubtful} may be thousands or a decimal.", MARKS
    )


def _mark_shown(cell: Cell) -> str:
    digits = _unsigned(cell)[1] if isinstance(cell, str) else ""
    if _EITHER.fullmatch(digits) or not (found := _NUMBER.fullmatch(digits)):
        return ""
    return found["mark"] if found["part"] else {".": ",", ",": "."}.get(found["group"], "")


def _unit(amounts: list[Decimal], heading: str, questions: Questions) -> str:
    least, most, evident = min(amounts), max(amounts), None
    doubt = f"Sizes run from {plainly(least):,f} to {plainly(most):,f}, with no unit."
    if re.search(r"\b(e?m|mm|mn|mio|mln|millions?|milioni|millionen)\b", words(heading)):
        doubt, evident = f"The heading “{shown(heading)}” says millions.", "millions"
    elif re.search(r"\b(k|e?000s?|thousands?|migliaia|tsd|teur|milliers)\b", words(heading)):
        doubt, evident = f"The heading “{shown(heading)}” says thousands.", "thousands"
    elif most < 1000:
        evident = "millions"
    elif least >= 1000 and most >= 100_000:
        evident = "nominal"
    return questions.ask("sizes", "Sizes", doubt, UNITS, evident)
