"""The public reports (EBM 6.4, IT 26). They read prints, never trades, so none can tell early."""

from collections import defaultdict
from collections.abc import Callable, Hashable
from decimal import Decimal
from statistics import median_low
from typing import TypeVar

from terminal.protocol.reports import Cell, Holds
from terminal.protocol.supervision.spreads import SpreadSamples
from terminal.protocol.trades import Print, Statistics, TradeKind, TradeStatus
from terminal.protocol.words import ROME, counted
from terminal.reports.source import Row, Source, Table, sums_words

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
_PLACES = Decimal("0.0001")


def daily_list(source: Source) -> Table:
    groups = _prints(source, lambda each: (each.at.astimezone(ROME).date(), each.market, each.isin))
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
    groups, spreads = _prints(source, lambda each: (each.market, each.isin)), _spreads(source)
    rows: list[Row] = []
    for listing in sorted(groups.keys() | spreads.keys()):
        standing = _standing(groups[listing])
        row = source.bond(*listing) | _figures(groups[listing])
        row |= {
            "Spread": spreads.get(listing),
            "Days traded": len({each.at.astimezone(ROME).date() for each in standing}),
            "Off book": sum(each.kind is not TradeKind.BOOK for each in standing),
            "Deferred": sum(each.deferral is not None for each in standing),
            "Amended": sum(each.status is TradeStatus.AMENDED for each in standing),
        }
        if standing:
            prices = sum((each.price for each in standing), Decimal())
            row["Simple average"] = (prices / len(standing)).quantize(_PLACES)
            row["Median size"] = median_low(each.size for each in standing)
        rows.append(row)
    return _totalled(rows)


def _prints(source: Source, key: Callable[[Print], K]) -> defaultdict[K, list[Print]]:
    groups = defaultdict(list)
    for each in source.archive.numbered(Print, source.first, source.last):
        groups[key(each)].append(each)
    return groups


def _standing(prints: list[Print]) -> list[Print]:
    standing = (each for each in prints if each.status is not TradeStatus.CANCELLED)
    return sorted(standing, key=lambda each: each.at)


def _figures(prints: list[Print]) -> dict[str, Cell]:
    standing = _standing(prints)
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
