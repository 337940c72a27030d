"""A firm's confirmations and settlement instructions (EBM 4.6, 5). The operator has everyone's."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.bondvision.allocation import Allocation
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.reports import Holds
from terminal.protocol.trades import CCP, Trade, TradeKind, TradeStatus
from terminal.protocol.words import ROME, counted
from terminal.reports.source import Row, Source, Table, sums_words
from terminal.rules.membership.entries import membership_of
from terminal.rules.publication.deferrals import publication_words

CONFIRMATIONS = {
    "Trade": Holds.TEXT,
    "Time": Holds.TIME,
    "Firm": Holds.TEXT,
    "Side": Holds.TEXT,
    "Nominal": Holds.WHOLE,
    "Bond": Holds.TEXT,
    "Price": Holds.DECIMAL,
    "Cash": Holds.DECIMAL,
    "Ccy": Holds.TEXT,
    "Settles": Holds.DATE,
    "With": Holds.TEXT,
    "State": Holds.TEXT,
    "Accrued": Holds.DECIMAL,
    **dict.fromkeys(("ISIN", "Market", "Way", "Clearing", "Published"), Holds.TEXT),
    **dict.fromkeys(("Firm name", "LEI", "Counterparty", "Note"), Holds.TEXT),
}
SETTLEMENT = {
    "Instruction": Holds.TEXT,
    "Action": Holds.TEXT,
    "Firm": Holds.TEXT,
    "Movement": Holds.TEXT,
    "Nominal": Holds.WHOLE,
    "ISIN": Holds.TEXT,
    "Cash": Holds.DECIMAL,
    "Ccy": Holds.TEXT,
    "Settles": Holds.DATE,
    "Against": Holds.TEXT,
    "Account": Holds.TEXT,
    "Traded": Holds.DATE,
    **dict.fromkeys(("Trade", "Bond", "Market", "Agent"), Holds.TEXT),
}
_CENT = Decimal("0.01")


def confirmations(source: Source) -> Table:
    rows: list[Row] = []
    for firm, trade in _sides(source):
        other = trade.counterparty_of(firm)
        notes = ("Registered late" * trade.late, "When issued" * trade.when_issued, trade.note)
        rows.append(
            {
                "Trade": trade.trade_id,
                "Time": trade.at,
                "Firm": firm,
                "Side": trade.side_of(firm).capitalize(),
                "Nominal": trade.size,
                **source.bond(trade.market, trade.isin),
                "Price": trade.price,
                "Cash": trade.cash,
                "Accrued": trade.accrued,
                "Settles": trade.settlement_date,
                "With": other,
                "State": trade.status.capitalize(),
                "Way": "RFQ" if trade.kind is TradeKind.RFQ else trade.kind.capitalize(),
                "Clearing": "Central counterparty" if trade.cleared else "Bilateral",
                "Published": publication_words(trade),
                "Firm name": source.firm_name(firm),
                "LEI": membership_of(source.records, firm).lei,
                "Counterparty": source.firm_name(other),
                "Note": "; ".join(filter(None, notes)),
            }
        )
    bought, sold = (
        sums_words((r for r in rows if r["Side"] == side and r["State"] != "Cancelled"), "Nominal")
        for side in ("Buy", "Sell")
    )
    cancelled = sum(row["State"] == "Cancelled" for row in rows)
    count = counted(len(rows), "confirmation")
    return Table(rows, f"{count}, {cancelled} cancelled. Bought {bought}; sold {sold}")


def settlement(source: Source) -> Table:
    rows: list[Row] = []
    for firm, trade in _sides(source):
        side = trade.side_of(firm)
        for number, (account, size, cash) in enumerate(_parts(source, trade), 1):
            rows.append(
                {
                    "Instruction": f"{trade.trade_id}/{side[0].upper()}{number}",
                    "Action": _action(trade),
                    "Firm": firm,
                    "Movement": "Receive" if side is Side.BUY else "Deliver",
                    "Nominal": size,
                    **source.bond(trade.market, trade.isin),
                    "Cash": -side.sign * cash,
                    "Settles": trade.settlement_date,
                    "Against": CCP if trade.cleared else trade.counterparty_of(firm),
                    "Account": account,
                    "Traded": trade.at.astimezone(ROME).date(),
                    "Trade": trade.trade_id,
                    "Agent": membership_of(source.records, firm).settlement_agent,
                }
            )
    due = [row for row in rows if row["Action"] != "Cancel"]
    count = f"{counted(len(rows), 'instruction')}, {len(rows) - len(due)} to cancel"
    return Table(rows, f"{count}. Net cash {sums_words(due, 'Cash')}")


def _sides(source: Source) -> Iterator[tuple[str, Trade]]:
    """Each trade as each party that the viewer may speak for sees it."""
    if source.trade:
        found = source.archive.find(Trade, source.trade)
        # One answer for a rival's trade and for none, or a deferred trade could be probed for.
        if found is None or not any(map(source.may_see, found.parties)):
            raise Refused(Reason.UNKNOWN, f"You have no trade {source.trade!r}", field="trade")
        trades = [found]
    else:
        every = source.archive.numbered(Trade, source.first, source.last)
        trades = [trade for trade in every if any(map(source.may_see, trade.parties))]
    for trade in sorted(trades, key=lambda trade: trade.at):
        for firm in filter(source.may_see, trade.parties):
            yield firm, trade.seen_by(firm)


def _parts(source: Source, trade: Trade) -> Iterator[tuple[str, int, Decimal]]:
    """The last account takes the rounding, so that the parts add up to the trade's cash."""
    allocation = source.archive.find(Allocation, trade.key)
    *parts, (last, last_size) = (allocation.parts if allocation else {"": trade.size}).items()
    left = trade.cash
    for account, size in parts:
        cash = (trade.cash * size / trade.size).quantize(_CENT)
        left -= cash
        yield account, size, cash
    yield last, last_size, left


def _action(trade: Trade) -> str:
    if trade.status is TradeStatus.CANCELLED:
        return "Cancel"
    if trade.when_issued:
        return "Hold"
    return "Replace" if trade.status is TradeStatus.AMENDED else "New"


def day_of(trade_id: str) -> date:
    return date.fromisoformat(f"20{trade_id.partition('-')[0][-6:]}")
