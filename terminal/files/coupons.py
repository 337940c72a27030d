"""Coupons, which a file may give as percent or fractions, for a year or for each payment."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import NamedTuple

from terminal.files.cells import Cell, shown, words
from terminal.files.numbers import number_in, plainly, read_number
from terminal.files.questions import Questions
from terminal.pricing.conventions import CONVENTIONS
from terminal.protocol.bonds import Bond, BondType

SCALES = {"percent": "Percent: 3.85 is 3.85%", "fraction": "Fractions: 0.0385 is 3.85%"}
PERIODS = {"year": "The rate for a year", "payment": "The amount of each payment"}

_LARGEST_FRACTION = Decimal("0.15")
_PER_PAYMENT = re.compile(r"half|semi|semestr|halbj|period")
_REMARKS = re.compile(
    r"\b(cedola|coupon|kupon|tasso|reale?|r[ée]el|fiss[ao]|fixed?|fest|spread|euribor( ?6m)?"
    r"|annu[ao]|annual|p\. ?a)\b\.?|[\"“”]|\(\s*\)",
    re.IGNORECASE,
)


class Sample(NamedTuple):
    """A coupon cell, and the bond with its row's ISIN if that is known."""

    cell: Cell
    known: Bond | None


class Coupons:
    """Bonds that are already known show how the file writes its coupons."""

    def __init__(self, samples: Iterable[Sample], heading: str, questions: Questions) -> None:
        figures = [(each, value) for each in samples if (value := number_in(_figure(each.cell)))]
        bare = [(each, value) for each, value in figures if "%" not in str(each.cell)]
        self._fractions = _scale(bare, questions) == "fraction"
        ratios = [
            each.known.coupon / self._percent(each.cell, value)
            for each, value in figures
            if each.known and each.known.type in (BondType.BTP, BondType.BTPEI)
        ]
        self._per_payment = _period(ratios, heading, questions) == "payment"

    def read(self, cell: Cell, kind: BondType) -> Decimal:
        """Percent a year."""
        if re.fullmatch(r"zero( coupon)?|zc", words(cell)):
            return Decimal(0)
        figure = _figure(cell)
        value = read_number(cell if number_in(figure) is None else figure, "coupon")
        percent = self._percent(cell, value)
        if self._per_payment and not CONVENTIONS[kind].floating:
            percent *= CONVENTIONS[kind].coupons_a_year or 1
        # A program that kept it as a binary fraction writes 3.8500000000000001.
        return plainly(round(percent, 6) if abs(percent) < 10**6 else percent)

    def _percent(self, cell: Cell, value: Decimal) -> Decimal:
        return value * 100 if self._fractions and "%" not in str(cell) else value


def _figure(cell: Cell) -> Cell:
    """Without remarks that change nothing, such as `Cedola reale`."""
    if not isinstance(cell, str) or (cell[-1:].isdigit() and cell[0].isdigit()):
        return cell
    return _REMARKS.sub("", _REMARKS.sub("", cell)).strip()


def _scale(figures: list[tuple[Sample, Decimal]], questions: Questions) -> str:
    largest = max((value for _, value in figures), default=Decimal(1))
    if largest > _LARGEST_FRACTION and not questions.answered("coupons"):
        small = sum(value <= _LARGEST_FRACTION for _, value in figures)
        # One stray figure must not turn a column of fractions into percent.
        if len(figures) < 4 or small < len(figures) * 0.75:
            return "percent"
    ratios = {each.known.coupon / value for each, value in figures if each.known}
    least = min((value for _, value in figures), default=largest)
    doubt = f"Coupons such as {plainly(least):f} may be percent or fractions"
    for scale, expected in (("percent", {1, 2}), ("fraction", {100, 200})):
        if ratios and {round(float(ratio), 4) for ratio in ratios} <= expected:
            doubt += (
                f"; those of the bonds that are known are {SCALES[scale].split(':')[0].lower()}."
            )
            return questions.ask("coupons", "Coupons", doubt, SCALES, scale)
    return questions.ask("coupons", "Coupons", f"{doubt}.", SCALES)


def _period(ratios: list[Decimal], heading: str, questions: Questions) -> str:
    halves, wholes = (sum(round(float(ratio), 4) == n for ratio in ratios) for n in (2, 1))
    headed = _PER_PAYMENT.search(words(heading))
    if not (halves or headed or questions.answered("coupon-period")):
        return "year"
    evident = None
    if halves and wholes:
        doubt = "Some known BTPs show half their yearly coupon, and others the whole of it."
    elif halves:
        doubt = "The BTPs that are known show half their yearly coupon: these may be half-yearly."
        evident = "payment" if headed or halves > 1 else None
    else:
        doubt = f"Under “{shown(heading)}”, coupons may be half-yearly amounts or yearly rates."
        evident = "year" if wholes else None
    return questions.ask("coupon-period", "Coupon period", doubt, PERIODS, evident)
