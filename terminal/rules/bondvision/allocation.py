"""May this trade be split like this across the client's accounts? (BV 4.3)"""

from terminal.protocol.bondvision.allocation import Allocate
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action
from terminal.protocol.trades import Trade, TradeStatus
from terminal.protocol.words import size_words
from terminal.rules.bondvision.market import rfq_rules
from terminal.rules.permissions import permit


def allocatable_trade(records: Records, firm: str, trade_id: str) -> Trade:
    trade = records.get(Trade, trade_id)
    if trade is None or firm not in trade.parties:
        raise Refused(Reason.UNKNOWN, f"You have no trade {trade_id!r} today", field="trade_id")
    permit(records, firm, Action.ALLOCATE, trade.market, trade.isin)
    if trade.status is TradeStatus.CANCELLED:
        raise Refused(Reason.STATE, f"Trade {trade_id} was cancelled", field="trade_id")
    return trade


def check_allocation(records: Records, firm: str, allocate: Allocate) -> Trade:
    trade = allocatable_trade(records, firm, allocate.trade_id)
    parts, most = allocate.parts, rfq_rules(records, trade.market).max_accounts
    if not 1 <= len(parts) <= most:
        cause = f"Allocate to between 1 and {most} accounts, not {len(parts)}"
        raise Refused(Reason.MALFORMED, cause, field="parts")
    for account, size in parts.items():
        if not account or account != account.strip() or not account.isprintable():
            cause = f"Account {account!r} needs a printable name with no space around it"
            raise Refused(Reason.MALFORMED, cause, field="parts")
        if size <= 0:
            raise Refused(Reason.SIZE, f"The part for {account} must be above 0", field="parts")
    if gap := trade.size - (total := sum(parts.values())):
        cause = (
            f"The parts add up to {size_words(total)}, and the trade is {size_words(trade.size)}:"
            f" {size_words(abs(gap))} {'short' if gap > 0 else 'too much'}"
        )
        raise Refused(Reason.SIZE, cause, field="parts")
    return trade
