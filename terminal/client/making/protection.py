"""What the sheet does after a fill, and when fills come too fast."""

from collections import defaultdict, deque
from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal
from typing import Annotated

from msgspec import Meta, Struct

from terminal.protocol.trades import Trade
from terminal.protocol.words import counted, money_words

LONGEST_SECONDS = 600

Limit = Annotated[int, Meta(gt=0)]


class Protection(Struct, frozen=True):
    """Reaching `fills`, or a currency's `bpv`, within `seconds` pulls everything."""

    refill: bool = True
    refill_seconds: Annotated[float, Meta(ge=0, le=LONGEST_SECONDS)] = 2.0
    seconds: Annotated[float, Meta(gt=0, le=LONGEST_SECONDS)] = 5.0
    fills: Limit | None = 5
    bpv: dict[str, Limit] = {}


USUAL_PROTECTION = Protection(bpv={"EUR": 25_000, "DKK": 190_000})


class FillWatch:
    """`bpv` gives the money that a nominal of a bond moves by for a basis point."""

    def __init__(self, bpv: Callable[[str, int], Decimal]) -> None:
        self._bpv = bpv
        self._recent: deque[tuple[Trade, Decimal]] = deque()

    def note(self, trade: Trade, protection: Protection) -> str:
        """Returns why everything must be pulled, if it must. Buys do not offset sales."""
        recent, seconds = self._recent, protection.seconds
        recent.append((trade, abs(self._bpv(trade.isin, trade.size))))
        while trade.at - recent[0][0].at > timedelta(seconds=seconds):
            recent.popleft()
        risk: defaultdict[str, Decimal] = defaultdict(Decimal)
        for each, bpv in recent:
            risk[each.currency] += bpv
        limit = protection.bpv.get(trade.currency)
        if protection.fills and len(recent) >= protection.fills:
            cause = counted(len(recent), "fill")
        elif limit and risk[trade.currency] >= limit:
            cause = f"{money_words(risk[trade.currency], trade.currency)[:-3]} of BPV traded"
        else:
            return ""
        recent.clear()
        return f"{cause} within {seconds:g} s"
