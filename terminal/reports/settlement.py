"""Settlement instructions, each for delivery against payment (EBM 5)."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.bondvision.allocation import Allocation
from terminal.protocol.repo.contracts import CollateralKind
from terminal.protocol.repo.trades import ClearingState, RepoTrade
from terminal.protocol.reports import Cell, Holds
from terminal.protocol.trades import CCP, Trade, TradeStatus
from terminal.protocol.words import ROME, counted
from terminal.reports.sides import sides
from terminal.reports.source import Row, Source, Table, sums_words
from terminal.rules.membership.entries import membership_of

COLUMNS = {
    **dict.fromkeys(("Instruction", "Action", "Firm", "Movement"), Holds.TEXT),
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
_NOT_CLEARED_YET = (ClearingState.WITH_AGENT, ClearingState.PENDING)


def settlement(source: Source) -> Table:
    rows = [row for firm, trade in sides(source, Trade) for row in _outright(source, firm, trade)]
    rows += [row for firm, trade in sides(source, RepoTrade) for row in _repo(source, firm, trade)]
    due = [row for row in rows if row["Action"] != "Cancel"]
    count = f"{counted(len(rows), 'instruction')}, {len(rows) - len(due)} to cancel"
    return Table(rows, f"{count}. Net cash {sums_words(due, 'Cash')}")


def _outright(source: Source, firm: str, trade: Trade) -> Iterator[Row]:
    allocation = source.archive.find(Allocation, trade.key)
    parts, side = allocation.parts if allocation else {"": trade.size}, trade.side_of(firm)
    action = _action(trade, trade.status is not TradeStatus.CANCELLED, trade.when_issued)
    shares = _shared_out(trade.cash, list(parts.values()))
    for number, ((account, size), cash) in enumerate(zip(parts.items(), shares, strict=True), 1):
        yield {
            **source.bond(trade.market, trade.isin),
            **_instruction(source, firm, trade, side, number, cash),
            "Action": action,
            "Nominal": size,
            "Settles": trade.settlement_date,
            "Account": account,
        }


def _repo(source: Source, firm: str, trade: RepoTrade) -> Iterator[Row]:
    """Each bond goes out on the start date, and comes back on the end date."""
    unallocated = trade.collateral_kind is CollateralKind.GC and not trade.bonds
    action = _action(trade, trade.stands, unallocated or trade.clearing in _NOT_CLEARED_YET)
    pieces: list[tuple[str, int | None]] = [(each.isin, each.nominal) for each in trade.bonds]
    pieces = pieces or [(trade.contract.collateral, None)]
    side = trade.side_of(firm)
    for way, day, total in (
        (side, trade.start, trade.cash.start_cash),
        (side.opposite, trade.end, trade.cash.end_cash),
    ):
        shares = _shared_out(total, [each.value for each in trade.bonds] or [1])
        for number, ((isin, nominal), cash) in enumerate(zip(pieces, shares, strict=True), 1):
            yield {
                **source.bond(trade.market, isin),
                **_instruction(source, firm, trade, way, number, cash),
                "Action": action,
                "Nominal": nominal,
                "Settles": day,
            }


def _instruction(
    source: Source, firm: str, trade: Trade | RepoTrade, side: Side, number: int, cash: Decimal
) -> dict[str, Cell]:
    movement = "Receive" if side is Side.BUY else "Deliver"
    return {
        "Instruction": f"{trade.trade_id}/{firm}/{movement[0]}{number}",
        "Firm": firm,
        "Movement": movement,
        "Cash": -side.sign * cash,
        "Ccy": trade.currency,
        "Against": CCP if trade.cleared else trade.counterparty_of(firm),
        "Traded": trade.at.astimezone(ROME).date(),
        "Trade": trade.trade_id,
        "Agent": membership_of(source.records, firm).settlement_agent,
    }


def _shared_out(cash: Decimal, weights: Sequence[int | Decimal]) -> list[Decimal]:
    """The last part takes the rounding, so that they add up to the whole."""
    parts = [(cash * weight / sum(weights)).quantize(_CENT) for weight in weights[:-1]]
    return [*parts, cash - sum(parts)]


def _action(trade: Trade | RepoTrade, stands: bool, waits: bool) -> str:
    if not stands:
        return "Cancel"
    if waits:
        return "Hold"
    return "Replace" if trade.status is TradeStatus.AMENDED else "New"
