"""The public reports (EBM 6.4, IT 26, 48). They read prints, so none can tell a trade early."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from datetime import date
from decimal import Decimal
from statistics import median_low
from typing import TypeVar

from terminal.protocol.repo.trades import RepoPrint
from terminal.protocol.reports import Cell, Holds
from terminal.protocol.supervision.spreads import SpreadSamples
from terminal.protocol.trades import Print, Statistics, TradeKind, TradeStatus
from terminal.protocol.words import ROME, counted
from terminal.reports.source import Row, Source, Table, sums_words
from terminal.rules.publication.prints import P, standing_prints

K = TypeVar("K", bound=Hashable)

_BOND = dict.fromkeys(("Market", "Bond", "ISIN", "Ccy"), Holds.TEXT)
_FIGURES = {
    "Trades": Holds.WHOLE,
    "Volume": Holds.WHOLE,
    **dict.fromkeys(("Low", "High", "Average", "Last"), Holds.DECIMAL),
}
DAILY_LIST = {"Day": Holds.DATE, **_BOND, **_FIGURES, "Cancelled": Holds.WHOLE}
STATISTICS = {"Day": Holds.DATE, **_BOND, **_FIGURES, "Close": Holds.DECIMAL}
EXECUTION_QUALITY = {
    **_BOND,
    **_FIGURES,
    **dict.fromkeys(("Simple average", "Spread"), Holds.DECIMAL),
    **dict.fromkeys(("Median size", "Days traded", "Off book", "Deferred"), Holds.WHOLE),
    **dict.fromkeys(("Amended", "Cancelled"), Holds.WHOLE),
}
_CONTRACT = dict.fromkeys(("Market", "Contract", "Collateral", "Ccy"), Holds.TEXT)
REPO_DAILY_LIST = {"Day": Holds.DATE, **_CONTRACT, **_FIGURES, "Cancelled": Holds.WHOLE}
REPO_QUALITY = _CONTRACT | {
    title: holds
    for title, holds in EXECUTION_QUALITY.items()
    if title not in (*_BOND, "Spread", "Deferred")
}
_PLACES = Decimal("0.0001")


def daily_list(source: Source) -> Table:
    groups = _prints(source, Print, lambda each: (_day(each), each.market, each.isin))
    return _totalled(
        [
            {"Day": day, **source.bond(market, isin), **_figures(prints)}
            for (day, market, isin), prints in sorted(groups.items())
        ]
    )


def statistics(source: Source) -> Table:
    return _totalled(
        [
            {
                "Day": day,
                **source.bond(each.market, each.isin),
                "Trades": figures.trades,
                "Volume": figures.volume,
                "Low": figures.low,
                "High": figures.high,
                "Average": figures.average.quantize(_PLACES),
                "Last": figures.last,
                "Close": each.close,
            }
            for day, each in source.archive.at_day_end(Statistics, source.first, source.last)
            if (figures := each.today)
        ]
    )


def execution_quality(source: Source) -> Table:
    groups = _prints(source, Print, lambda each: (each.market, each.isin))
    spreads = _spreads(source)
    return _totalled(
        [
            {
                **source.bond(*listing),
                **_quality(groups[listing]),
                "Spread": spreads.get(listing),
                "Deferred": sum(
                    each.deferral is not None for each in standing_prints(groups[listing])
                ),
            }
            for listing in sorted(groups.keys() | spreads.keys())
        ]
    )


def repo_daily_list(source: Source) -> Table:
    groups = _prints(source, RepoPrint, lambda each: (_day(each), each.market, each.name))
    return _totalled(
        [
            {"Day": day, **_contract(source, prints[0]), **_figures(prints)}
            for (day, *_), prints in sorted(groups.items())
        ]
    )


def repo_execution_quality(source: Source) -> Table:
    groups = _prints(source, RepoPrint, lambda each: (each.market, each.name))
    return _totalled(
        [_contract(source, prints[0]) | _quality(prints) for _, prints in sorted(groups.items())]
    )


def _prints(source: Source, kind: type[P], key: Callable[[P], K]) -> defaultdict[K, list[P]]:
    groups = defaultdict(list)
    for each in source.archive.numbered(kind, source.first, source.last):
        groups[key(each)].append(each)
    return groups


def _day(trade: Print | RepoPrint) -> date:
    return trade.at.astimezone(ROME).date()


def _contract(source: Source, trade: RepoPrint) -> dict[str, Cell]:
    return {
        "Market": source.market_name(trade.market),
        "Contract": trade.name,
        "Collateral": trade.contract.collateral,
        "Ccy": trade.currency,
    }


def _quality(prints: list[P]) -> dict[str, Cell]:
    standing = standing_prints(prints)
    row = _figures(prints) | {
        "Days traded": len(set(map(_day, standing))),
        "Off book": sum(each.kind is not TradeKind.BOOK for each in standing),
        "Amended": sum(each.status is TradeStatus.AMENDED for each in standing),
    }
    if standing:
        prices = sum((each.price for each in standing), Decimal())
        row["Simple average"] = (prices / len(standing)).quantize(_PLACES)
        row["Median size"] = median_low(each.size for each in standing)
    return row


def _figures(prints: list[P]) -> dict[str, Cell]:
    standing = standing_prints(prints)
    volume = sum(each.size for each in standing)
    counts = {"Trades": len(standing), "Volume": volume, "Cancelled": len(prints) - len(standing)}
    if not standing:
        return dict(counts)
    turnover = sum((each.price * each.size for each in standing), Decimal())
    return {
        **counts,
        "Low": min(each.price for each in standing),
        "High": max(each.price for each in standing),
        "Average": (turnover / volume).quantize(_PLACES),
        "Last": standing[-1].price,
    }


def _spreads(source: Source) -> dict[tuple[str, str], Decimal]:
    """A day's samples are emptied at its close, so the last version with any is the whole day."""
    sums: dict[tuple[str, str], tuple[Decimal, int]] = {}
    days = source.archive.at_day_end(SpreadSamples, source.first, source.last, lambda s: s.totals)
    for _, samples in days:
        for isin, (total, count) in samples.totals.items():
            before = sums.get((samples.market, isin), (Decimal(), 0))
            sums[samples.market, isin] = (before[0] + total, before[1] + count)
    return {key: (total / count).quantize(_PLACES) for key, (total, count) in sums.items()}


def _totalled(rows: list[Row]) -> Table:
    trades = sum(count for row in rows if isinstance(count := row["Trades"], int))
    return Table(rows, f"{counted(trades, 'trade')}. Volume {sums_words(rows, 'Volume')}")
