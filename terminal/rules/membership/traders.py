"""A firm's traders, and the short codes that stand for them in the audit trail."""

import re
from datetime import datetime

from terminal.protocol.base import Command
from terminal.protocol.membership.acts import RegisterTrader, RemoveTrader
from terminal.protocol.membership.register import Trader, trader_key
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.membership.firms import check_name, present_member, tidy

LARGEST_SHORT_CODE = 999_999_999


def register_trader(records: Records, act: RegisterTrader, _now: datetime) -> str:
    present_member(records, act.firm)
    if not re.fullmatch(r"\w[\w.@-]*", act.user, re.ASCII):
        cause = "A login is made of A-Z a-z 0-9 . _ @ -"
        raise Refused(Reason.MALFORMED, cause, field="user")
    check_name(act.name, "The name", "name")
    if not 1 <= act.short_code <= LARGEST_SHORT_CODE:
        cause = f"A short code is a number from 1 to {LARGEST_SHORT_CODE:,}"
        raise Refused(Reason.MALFORMED, cause, field="short_code")
    key = trader_key(act.firm, act.user)
    if (known := records.get(Trader, key)) and known.short_code != act.short_code:
        cause = f"{known.user} has short code {known.short_code}, which the audit trail relies on"
        raise Refused(Reason.STATE, cause, field="short_code")
    for other in records.all(Trader):
        if (other.firm, other.short_code) == (act.firm, act.short_code) and other.key != key:
            cause = f"Short code {act.short_code} belongs to {other.user}, and is never reused"
            raise Refused(Reason.STATE, cause, field="short_code")
    return (
        f"Register {tidy(act.name)} as a trader of {act.firm}, with login {act.user} and short"
        f" code {act.short_code}"
    )


def remove_trader(records: Records, act: RemoveTrader, _now: datetime) -> str:
    trader = records.get(Trader, trader_key(act.firm, act.user))
    if trader is None or not trader.active:
        raise Refused(Reason.UNKNOWN, f"{act.firm} has no trader {act.user!r}", field="user")
    return f"Remove {trader.name} ({trader.user}) from the traders of {act.firm}"


def check_trader(records: Records, firm: str, user: str, command: Command) -> None:
    """A removed trader may still take the firm's prices out of the market."""
    trader = records.get(Trader, trader_key(firm, user))
    if trader and not trader.active and not command.withdraws:
        raise Refused(Reason.ROLE, f"{user} has been removed from the traders of {firm}")
