"""An issuer's yield curve now and at the last close."""

from collections.abc import Sequence
from typing import NamedTuple

from terminal.client.risk.marks import Marks
from terminal.client.risk.portfolio import years_left
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument

_OWN_CURVE = {BondType.BTPEI: "real", BondType.CCTEU: "margin", BondType.STRIP: "strips"}


class Point(NamedTuple):
    """Yields are in percent."""

    isin: str
    name: str
    years: float
    percent: float
    closing: float | None

    @property
    def move_bp(self) -> float | None:
        return None if self.closing is None else (self.percent - self.closing) * 100


def curve_name(bond: Bond) -> str:
    """Yields that cannot be compared are never on one curve."""
    currency = "" if bond.currency == "EUR" else bond.currency
    return " ".join(filter(None, (bond.issuer, currency, _OWN_CURVE.get(bond.type))))


def curves(marks: Marks) -> dict[str, list[Instrument]]:
    """The listed bonds of each curve, shortest first. The fullest curve is first."""
    found: dict[str, list[Instrument]] = {}
    for instrument in sorted(marks.view.all(Instrument), key=lambda each: each.bond.maturity):
        if marks.listing(instrument.key):
            found.setdefault(curve_name(instrument.bond), []).append(instrument)
    return dict(sorted(found.items(), key=lambda item: (-len(item[1]), item[0])))


def points(marks: Marks, instruments: Sequence[Instrument]) -> list[Point]:
    day = marks.view.table(TradingDay)[""].day
    return [
        Point(
            each.key,
            each.name,
            years_left(each.bond.maturity, day),
            percent,
            marks.closing_yield(each.key),
        )
        for each in instruments
        if (percent := marks.yield_now(each.key)) is not None
    ]
