"""The audit trail: what each real trader sent, and the trades that came of it (EBM 7.1)."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from decimal import Decimal
from itertools import chain
from typing import Any

import msgspec

from terminal.protocol.base import listing_key
from terminal.protocol.book import Quote
from terminal.protocol.membership.register import Trader, trader_key
from terminal.protocol.offbook.mid_price import MidOrder
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.reports import Cell, Holds
from terminal.protocol.trades import Trade, TradeKind
from terminal.protocol.words import counted
from terminal.reports.source import Row, Source, Table
from terminal.store.archive import Received

AUDIT_TRAIL = {
    "Time": Holds.TIME,
    "Firm": Holds.TEXT,
    "Login": Holds.TEXT,
    "Short code": Holds.WHOLE,
    **dict.fromkeys(("Event", "Market", "ISIN", "Side"), Holds.TEXT),
    "Price": Holds.DECIMAL,
    "Nominal": Holds.WHOLE,
    **dict.fromkeys(("Outcome", "Reference", "Details"), Holds.TEXT),
}
_IN_COLUMNS = ("type", "id", "market", "isin", "side", "price", "size")
_TRADE_SUBJECTS = ("rfq_id", "order_id", "registration_id")

_Authors = defaultdict[tuple[str, str], list[tuple[datetime, str]]]
"""By firm and subject, when each login acted on it."""


def audit_trail(source: Source) -> Table:
    rows: list[tuple[datetime, Row]] = []
    authors: _Authors = defaultdict(list)
    for received in source.archive.commands(source.first, source.last):
        for subject in _subjects(received):
            authors[received.firm, subject].append((received.at, received.user))
        rows += [(received.at, row) for row in _command_rows(source, received)]
    sent = len(rows)
    period = (source.first, source.last)
    trades: Iterator[Trade | RepoTrade] = chain(
        source.archive.numbered(Trade, *period), source.archive.numbered(RepoTrade, *period)
    )
    for trade in trades:
        for firm in trade.parties:
            # A trade that no login's command led to was made by the firm's simulation.
            if user := _author(authors, firm, trade):
                rows.append((trade.at, _trade_row(source, trade, firm, user)))
    rows.sort(key=lambda row: row[0])
    totals = f"{counted(sent, 'message')}, and {counted(len(rows) - sent, 'side')} of trades"
    return Table([row for _, row in rows], totals)


def _subjects(received: Received) -> Iterator[str]:
    """The trades that a command made, and the quotes, orders and negotiations that it left."""
    for record in received.result.records:
        if isinstance(record, Trade | RepoTrade):
            if not record.revision:
                yield record.trade_id
            continue
        yield from filter(None, (getattr(record, name, "") for name in _TRADE_SUBJECTS))
        if isin := getattr(record, "isin", ""):
            yield f"{type(record).__name__}/{listing_key(getattr(record, 'market', ''), isin)}"
        elif contract := getattr(record, "contract", None):
            yield contract.key_on(getattr(record, "market", ""))


def _author(authors: _Authors, firm: str, trade: Trade | RepoTrade) -> str:
    """Who traded, or else who last touched the price that was traded on."""
    if own := authors.get((firm, trade.trade_id)):
        return own[0][1]
    if isinstance(trade, RepoTrade):
        resting = trade.contract.key_on(trade.market)
    else:
        record = MidOrder if trade.kind is TradeKind.MID_PRICE else Quote
        resting = f"{record.__name__}/{listing_key(trade.market, trade.isin)}"
    on_book = trade.kind in (TradeKind.BOOK, TradeKind.MID_PRICE)
    earlier = reversed(authors.get((firm, resting if on_book else trade.reference), ()))
    return next((user for at, user in earlier if at <= trade.at), "")


def _command_rows(source: Source, received: Received) -> Iterator[Row]:
    """A bulk command has a row for each of its quotes."""
    command, refusal = received.command, received.result.refusal
    refused = {
        each.entry: each.refusal
        for record in received.result.records
        for each in getattr(record, "refused", ())
    }
    for index, entry in enumerate(command.get("quotes") or [command]):
        why = refusal or refused.get(index)
        price = Decimal(entry["price"]) if entry.get("price") else None
        rest = {k: _visible(v) for k, v in entry.items() if k not in _IN_COLUMNS and v is not None}
        yield {
            **_who(source, received.at, received.firm, received.user),
            "Event": command["type"],
            "Market": source.market_name(entry.get("market") or ""),
            "ISIN": entry.get("isin"),
            "Side": entry.get("side"),
            "Price": price if price and price.is_finite() and abs(price.adjusted()) < 12 else None,
            "Nominal": entry.get("size"),
            "Outcome": f"Refused: {why}" if why else "Accepted",
            "Reference": command.get("id"),
            "Details": msgspec.json.encode(rest).decode() if rest else "",
        }


def _trade_row(source: Source, trade: Trade | RepoTrade, firm: str, user: str) -> Row:
    if isinstance(trade, RepoTrade):
        event, isin, price = "repo_trade", trade.contract.collateral, trade.rate
    else:
        event, isin, price = "trade", trade.isin, trade.price
    return {
        **_who(source, trade.at, firm, user),
        "Event": event,
        "Market": source.market_name(trade.market),
        "ISIN": isin,
        "Side": trade.side_of(firm).value,
        "Price": price,
        "Nominal": trade.size,
        "Outcome": trade.status.capitalize(),
        "Reference": trade.trade_id,
        "Details": f"{trade.kind}, with {trade.counterparty_of(firm)}. {trade.note}".strip(),
    }


def _who(source: Source, at: datetime, firm: str, user: str) -> dict[str, Cell]:
    trader = source.records.get(Trader, trader_key(firm, user))
    code = trader.short_code if trader else None
    return {"Time": at, "Firm": firm, "Login": user, "Short code": code}


def _visible(value: Any) -> Any:
    """Only its owner is ever told a quote's hidden size."""
    if isinstance(value, dict) and "price" in value and "visible" in value:
        return {"price": value["price"], "size": value["visible"] or value.get("size")}
    return value
