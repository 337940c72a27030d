"""How RFQs are written, so that every page and alert says the same."""

from collections.abc import Sequence
from decimal import Decimal

from terminal.protocol.bondvision.results import Answer, RfqResult
from terminal.protocol.bondvision.rfq import Leg, RfqKind
from terminal.protocol.directory import Participant
from terminal.protocol.records import Records
from terminal.protocol.words import counted, size_words
from terminal.rules.bondvision.market import name_of


def firm_name(records: Records, code: str) -> str:
    participant = records.get(Participant, code)
    return participant.name if participant else code


def leg_words(records: Records, leg: Leg, *, as_dealer: bool = False) -> str:
    """`BUY 5m Bund 2.90 02/36`, from the reader's own side."""
    side = leg.side.opposite if as_dealer else leg.side
    return f"{side.upper()} {size_words(leg.size)} {name_of(records, leg.isin)}"


def legs_words(
    records: Records, kind: RfqKind, legs: Sequence[Leg], *, as_dealer: bool = False
) -> str:
    if kind is RfqKind.LIST and len(legs) > 1:
        return f"{counted(len(legs), 'bond')}, {size_words(sum(leg.size for leg in legs))} in all"
    return " / ".join(leg_words(records, leg, as_dealer=as_dealer) for leg in legs)


def prices_words(prices: Sequence[Decimal]) -> str:
    return " / ".join(f"{price:f}" for price in prices)


def level_words(level: float | None, legs: int) -> str:
    """A yield for one bond, and a spread for a package."""
    if level is None:
        return ""
    return (f"{level:z.3f}%" if legs == 1 else f"{level:+z.2f} bp").replace("-", "−")


def position_words(nominal: int) -> str:
    return f"{'+' if nominal > 0 else '−'}{size_words(abs(nominal))}" if nominal else "flat"


def rivals_words(asked: int) -> str:
    return counted(asked - 1, "rival") if asked > 1 else "no rivals"


def outcome_words(records: Records, result: RfqResult, answer: Answer) -> str:
    """For the dealer whose `answer` it is."""
    legs = legs_words(records, result.kind, result.legs, as_dealer=True)
    cover = f" · cover {prices_words(result.cover)}" if result.cover else ""
    at = prices_words(answer.prices)
    return f"{answer.outcome.upper()} · {result.client} · {legs} at {at}{cover}"
