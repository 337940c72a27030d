"""The life of a price that a dealer shows to chosen clients: an inventory quote or an axe."""

from collections.abc import Callable
from typing import Generic, TypeVar

from msgspec.structs import replace

from terminal.protocol.bondvision.inventory import Indication, InventoryStatus
from terminal.protocol.day import MarketStatus
from terminal.protocol.rulebook import Phase
from terminal.venue.bondvision.close import CLOSED, RESTARTED, trading_is_over
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger

Q = TypeVar("Q", bound=Indication)


class Indications(Desk, Generic[Q]):
    def __init__(self, ledger: Ledger, kind: type[Q]) -> None:
        super().__init__(ledger)
        self._quotes = ledger.table(kind)
        ledger.watch(MarketStatus, self._enter_phase)

    def recover(self) -> None:
        self.take_out(lambda _: True, RESTARTED)

    def pull(self, firm: str, why: str) -> None:
        self.take_out(lambda quote: quote.dealer == firm, why)

    def stand_down(self, firm: str, why: str) -> None:
        self.pull(firm, why)

    def enter(self, quote: Q) -> None:
        """It is held until the market is open."""
        if old := self._quotes.get(quote.key):
            quote = replace(quote, shown_to=old.shown_to)
        is_open = self.ledger.table(MarketStatus)[quote.market].phase is Phase.OPEN
        self.post(_shown(quote) if is_open else quote)

    def take_out(self, chosen: Callable[[Q], bool], why: str) -> int:
        """The terms stay in the dealer's record, so that it can show them again."""
        gone = InventoryStatus.WITHDRAWN
        quotes = [q for q in self._quotes.values() if q.status is not gone and chosen(q)]
        for quote in quotes:
            self.post(replace(quote, status=gone, note=why))
        return len(quotes)

    def post(self, quote: Q) -> None:
        self.ledger.post(quote)

    def _enter_phase(self, status: MarketStatus) -> None:
        if trading_is_over(status):
            self.take_out(lambda quote: quote.market == status.market, CLOSED)
        elif status.phase is Phase.OPEN:
            for quote in list(self._quotes.values()):
                if quote.market == status.market and quote.status is InventoryStatus.HELD:
                    self.post(_shown(quote))


def _shown(quote: Q) -> Q:
    shown_to = tuple(dict.fromkeys(quote.shown_to + quote.clients))
    return replace(quote, status=InventoryStatus.LIVE, shown_to=shown_to)
