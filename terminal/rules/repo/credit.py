"""Limits, bars and the credit check. They bind bilateral repo only (IT 41)."""

from collections import Counter
from collections.abc import Iterator

from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.credit import CreditLine, Match, SetCreditLine, line_key
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.words import size_words
from terminal.rules.permissions import find_participant
from terminal.rules.repo.contracts import RepoListing, clears, repo_markets

UNLIMITED = 10**18


def credit_used(records: Records, firm: str) -> Counter[str]:
    """By counterparty: open bilateral contracts and waiting matches, both ways, unnetted."""
    used: Counter[str] = Counter()
    for deal in _exposures(records):
        if firm in deal.parties:
            used[deal.seller if firm == deal.buyer else deal.buyer] += deal.size
    return used


def credit_left(records: Records, firm: str, other: str) -> int:
    """What `firm`'s own line still allows with `other`."""
    line = records.get(CreditLine, line_key(firm, other))
    if line and line.barred:
        return 0
    if line is None or line.limit is None:
        return UNLIMITED
    return max(0, line.limit - credit_used(records, firm)[other])


def credit_between(records: Records, firm: str, other: str) -> int:
    """A terminal holds only its own firm's lines, so the venue may find less."""
    return min(credit_left(records, firm, other), credit_left(records, other, firm))


def check_credit(records: Records, listing: RepoListing, firm: str, other: str, size: int) -> None:
    """For a trade that both parties agree by name. It never says what the other's limit is."""
    if clears(records, listing, firm, other):
        return
    if (left := credit_left(records, firm, other)) < size:
        barred = records.table(CreditLine)[line_key(firm, other)].barred
        cause = f"Your credit line for {other} has {size_words(left)} left, not {size_words(size)}"
        cause = f"You have barred {other}" if barred else cause
    elif credit_left(records, other, firm) < size:
        cause = f"{other} has no credit line for this trade"
    else:
        return
    rule = records.table(Rulebook)[listing.market].article("credit")
    raise Refused(Reason.SIZE, cause, field="size", rule=rule)


def check_credit_line(records: Records, firm: str, line: SetCreditLine) -> None:
    for code, field in ((firm, "by"), (line.counterparty, "counterparty")):
        participant = find_participant(records, code, field)
        if not any(participant.role(market) for market in repo_markets(records)):
            raise Refused(Reason.ROLE, f"{code} has no role on a repo market", field=field)
    if line.counterparty == firm:
        raise Refused(Reason.MALFORMED, "A firm needs no line for itself", field="counterparty")
    if line.limit is not None and line.limit <= 0:
        cause = "A limit must be above zero; to allow nothing, bar the counterparty"
        raise Refused(Reason.SIZE, cause, field="limit")


def check_answer(records: Records, firm: str, match_id: str) -> Match:
    match = records.get(Match, match_id)
    if match is None or firm not in match.parties:
        raise Refused(Reason.UNKNOWN, f"You have no match {match_id!r}", field="match_id")
    if not match.waiting:
        raise Refused(Reason.STATE, f"The credit check is over: {match.note}")
    if firm in match.accepted_by:
        raise Refused(Reason.STATE, "You have accepted this match")
    return match


def _exposures(records: Records) -> Iterator[RepoTrade | Match]:
    for trade in records.all(RepoTrade):
        if not trade.cleared and trade.stands and not trade.matured:
            yield trade
    yield from (match for match in records.all(Match) if match.waiting)
