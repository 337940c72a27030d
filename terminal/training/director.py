"""Plays a drill's scripted events on the venue."""

from collections.abc import Callable
from datetime import datetime
from typing import Protocol

from terminal.protocol.base import Command
from terminal.protocol.book import CancelQuote, Quote, QuoteStatus, quote_key
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.rulebook import Role
from terminal.protocol.training.script import Book, Cue, Level
from terminal.rules.training.formulas import Names
from terminal.simulation.practice import PracticeMarket
from terminal.training.casting import Casting, extras
from terminal.training.cues import command_of
from terminal.venue.engine import Venue
from terminal.venue.imports.start import operator_of


class Controls(Protocol):
    """What training needs from whoever runs the venue."""

    def move_clock(self, to: datetime) -> None: ...

    def set_speed(self, speed: float) -> None: ...

    def is_connected(self, firm: str) -> bool: ...

    def cut_line(self, firm: str, seconds: float) -> None: ...


class Director:
    """For one trainee. In a class each has their own pace, so a shock moves only their bonds."""

    def __init__(
        self,
        venue: Venue,
        market: PracticeMarket,
        controls: Controls,
        firm: str,
        casting: Casting,
        *,
        in_class: bool,
    ) -> None:
        self.venue, self.market, self.firm, self.casting = venue, market, firm, casting
        self.in_class = in_class
        self._ledger = venue.ledger
        self._controls = controls
        self._scripted: list[Listing] = []

    def take_over(self, scripted: Callable[[str], bool]) -> None:
        for name, listing in self.casting.bonds.items():
            self.market.reserve(listing, quoted=not scripted(name))
            if scripted(name):
                self._scripted.append(listing)
                self._clear(listing)

    def hand_back(self) -> None:
        for listing in self._scripted:
            self._clear(listing)
        for listing in self.casting.bonds.values():
            self.market.release(listing)

    def play(self, cue: Cue, market: str, names: Names) -> None:
        """Raises `PlainError` if the script asks for what cannot be done."""
        if cue.book:
            self._lay(cue.book, names)
        if cue.shock:
            own = [bond.isin for bond in self.casting.bonds.values()] if self.in_class else None
            self.market.prices.shock(cue.shock.bp, cue.shock.seconds, own)
        if cue.rfqs:
            self.market.send_rfqs(self.firm, cue.rfqs.count, cue.rfqs.seconds)
        if cue.send is not None:
            senders = {name: firm.code for name, firm in self.casting.firms.items()}
            senders |= {"trainee": self.firm, "operator": operator_of(self._ledger)}
            self._submit(senders[cue.by], command_of(cue.send, market, names))
        if cue.disconnect:
            self._controls.cut_line(self.firm, cue.disconnect)
            self.venue.stand_down(self.firm, "Your connection was lost")

    def _lay(self, book: Book, names: Names) -> None:
        listing = self.casting.bonds[book.bond]
        makers = [
            firm.code
            for firm in extras(self._ledger, listing.market)
            if firm.role(listing.market) is Role.MARKET_MAKER
            and firm not in self.casting.firms.values()
        ]
        if (needed := max(len(book.bids), len(book.asks))) > len(makers):
            raise PlainError(f"{listing.market} has too few simulated Market Makers for this book")
        quotes = []
        for place in range(needed):
            fields = {"type": "quote", "isin": listing.isin}
            sides = {"bid": book.bids[place : place + 1], "ask": book.asks[place : place + 1]}
            shown = {name: _side(levels[0]) for name, levels in sides.items() if levels}
            quotes.append(command_of(fields | shown, listing.market, names))
        self._clear(listing)
        for maker, quote in zip(makers, quotes, strict=False):
            self._submit(maker, quote)

    def _clear(self, listing: Listing) -> None:
        for firm in self._ledger.table(Participant):
            quote = self._ledger.get(Quote, quote_key(firm, listing.market, listing.isin))
            if quote and quote.status is not QuoteStatus.ENDED and firm in self._ledger.simulated:
                self.venue.submit(firm, CancelQuote(listing.market, listing.isin))

    def _submit(self, firm: str, command: Command) -> None:
        if refusal := self.venue.submit(firm, command):
            raise PlainError(f"the venue refused it: {refusal}")


def _side(level: Level) -> dict[str, object]:
    return {"price": level.price, "size": level.size, "visible": level.visible}
