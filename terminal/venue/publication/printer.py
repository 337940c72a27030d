"""The one place where a trade becomes public. Every public figure is made from its prints."""

from msgspec.structs import replace

from terminal.protocol.publication.held import HeldPrint
from terminal.protocol.trades import Print, Trade
from terminal.venue.ledger import Ledger


class Printer:
    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        ledger.on_deadline(HeldPrint, self._release)

    def announce(self, trade: Trade) -> None:
        """A trade that is cancelled or amended while it is held comes out so marked, on time."""
        ledger = self._ledger
        public = Print(
            trade_id=trade.trade_id,
            at=trade.at,
            market=trade.market,
            isin=trade.isin,
            kind=trade.kind,
            price=trade.price,
            size=trade.size,
            aggressor=trade.aggressor,
            status=trade.status,
            deferral=trade.deferral,
        )
        held = ledger.get(HeldPrint, trade.key)
        if trade.publish_at and (not trade.revision or (held and not held.released)):
            ledger.post(HeldPrint(public, trade.publish_at))
        else:
            ledger.post(replace(public, published=ledger.now) if trade.revision else public)

    def _release(self, held: HeldPrint) -> None:
        self._ledger.post(replace(held, released=True))
        self._ledger.post(replace(held.trade, published=self._ledger.now))
