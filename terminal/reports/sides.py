"""Picks the trades of a firm's own reports."""

from collections.abc import Iterator
from datetime import date
from typing import TypeVar

from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.reports import Cell
from terminal.protocol.trades import Trade, TradeKind
from terminal.reports.source import Source
from terminal.rules.membership.entries import membership_of

T = TypeVar("T", Trade, RepoTrade)


def sides(source: Source, kind: type[T]) -> Iterator[tuple[str, T]]:
    """Each trade as each party that the viewer may speak for sees it."""
    if source.trade:
        found = list(filter(None, [source.archive.find(kind, source.trade)]))
    else:
        every = source.archive.numbered(kind, source.first, source.last)
        found = [trade for trade in every if any(map(source.may_see, trade.parties))]
    for trade in sorted(found, key=lambda trade: trade.at):
        for firm in filter(source.may_see, trade.parties):
            yield firm, trade.seen_by(firm)


def confirmed(source: Source, firm: str, trade: Trade | RepoTrade) -> dict[str, Cell]:
    """What every confirmation says."""
    other = trade.counterparty_of(firm)
    return {
        "Trade": trade.trade_id,
        "Time": trade.at,
        "Firm": firm,
        "Side": trade.side_of(firm).capitalize(),
        "With": other,
        "State": trade.status.capitalize(),
        "Market": source.market_name(trade.market),
        "Way": "RFQ" if trade.kind is TradeKind.RFQ else trade.kind.capitalize(),
        "Firm name": source.firm_name(firm),
        "LEI": membership_of(source.records, firm).lei,
        "Counterparty": source.firm_name(other),
    }


def day_of(trade_id: str) -> date:
    return date.fromisoformat(f"20{trade_id.partition('-')[0][-6:]}")
