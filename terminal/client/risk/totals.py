"""Lines added up by issuer and maturity. Every total is in one currency."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable
from decimal import Decimal
from enum import Enum, StrEnum, auto
from itertools import pairwise
from typing import NamedTuple

from terminal.client.risk.portfolio import ZERO, Line
from terminal.protocol.bonds import BondType
from terminal.protocol.words import MILLION

_EDGES = (1, 3, 5, 7, 10, 15, 25)
BUCKETS = (*(f"{low}–{high}y" for low, high in pairwise((0, *_EDGES))), f"{_EDGES[-1]}y+")

_OTHER_RISKS = {BondType.BTPEI: "linkers", BondType.CCTEU: "floaters"}
"""Their BPV is to real yields and to the margin, so it is also shown apart."""


class Measure(StrEnum):
    BPV = "BPV"
    NOMINAL = "Nominal"
    TODAY = "Today"
    REALISED = "Realised"
    UNREALISED = "Unrealised"
    TOTAL = "Total"


_FIGURES: dict[Measure, Callable[[Line], Decimal]] = {
    Measure.BPV: lambda line: line.bpv,
    Measure.NOMINAL: lambda line: Decimal(line.nominal) / MILLION,
    Measure.TODAY: lambda line: line.today,
    Measure.REALISED: lambda line: line.profit.realised,
    Measure.UNREALISED: lambda line: line.profit.unrealised,
    Measure.TOTAL: lambda line: line.profit.total,
}


class Level(Enum):
    ISSUER = auto()
    PART = auto()
    CURRENCY = auto()


class Ladder(NamedTuple):
    """One measure in each bucket. A bucket with no bond is `None`."""

    name: str
    currency: str
    level: Level
    buckets: tuple[Decimal | None, ...]
    net: Decimal


def bucket_of(years: float) -> int:
    """A bucket includes its upper edge: a bond with exactly ten years left is in 7–10y."""
    return bisect_left(_EDGES, years)


def by_currency(lines: Iterable[Line]) -> dict[str, list[Line]]:
    """The euro first."""
    groups = _grouped(lines, lambda line: line.bond.currency)
    return {code: groups[code] for code in sorted(groups, key=lambda code: code != "EUR")}


def total(lines: Iterable[Line], measure: Measure) -> Decimal:
    return sum(map(_FIGURES[measure], lines), ZERO)


def ladders(lines: Iterable[Line], measure: Measure) -> dict[str, Ladder]:
    """For each currency, its issuers and then their total."""
    rows = {}
    counted = (line for line in lines if line.active or _FIGURES[measure](line))
    for currency, held in by_currency(counted).items():
        for issuer, issued in _grouped(held, lambda line: line.bond.issuer).items():
            rows[f"{currency}/{issuer}"] = _ladder(issuer, Level.ISSUER, issued, measure)
            for kind, words in _OTHER_RISKS.items():
                if part := [line for line in issued if line.bond.type is kind]:
                    ladder = _ladder(f"of which {words}", Level.PART, part, measure)
                    rows[f"{currency}/{issuer}/{words}"] = ladder
        rows[currency] = _ladder(f"All {currency}", Level.CURRENCY, held, measure)
    return rows


def _ladder(name: str, level: Level, lines: list[Line], measure: Measure) -> Ladder:
    buckets: list[Decimal | None] = [None] * len(BUCKETS)
    for line in lines:
        at = bucket_of(line.years)
        buckets[at] = (buckets[at] or ZERO) + _FIGURES[measure](line)
    return Ladder(name, lines[0].bond.currency, level, tuple(buckets), total(lines, measure))


def _grouped(lines: Iterable[Line], key: Callable[[Line], str]) -> dict[str, list[Line]]:
    groups = defaultdict(list)
    for line in lines:
        groups[key(line)].append(line)
    return dict(sorted(groups.items()))
