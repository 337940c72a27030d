"""Which published trades count, in the public feed and in the reports alike."""

from collections.abc import Iterable
from typing import TypeVar

from terminal.protocol.repo.trades import RepoPrint
from terminal.protocol.trades import Print, TradeStatus

P = TypeVar("P", Print, RepoPrint)


def standing_prints(prints: Iterable[P]) -> list[P]:
    """In the order in which they traded, which a deferral can set apart from publication."""
    standing = (each for each in prints if each.status is not TradeStatus.CANCELLED)
    return sorted(standing, key=lambda each: each.at)
