"""Simulated market makers: they follow the curves, and lean against what they have traded."""

from dataclasses import dataclass
from functools import partial
from math import ceil, floor
from random import Random

from terminal.protocol.base import listing_key
from terminal.protocol.book import (
    CancelQuote,
    EnterQuote,
    Quote,
    QuoteSide,
    QuoteStatus,
    quote_key,
)
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.trades import Trade
from terminal.simulation.agenda import Agenda
from terminal.simulation.fair_prices import FairPrices
from terminal.venue.engine import Venue

# How many steps behind the best price each maker in a book stands: enough for five levels.
_STEPS_BACK = (0, 0, 1, 1, 2, 3, 4, 5)
_SIZE_MULTIPLES = (1, 2, 2, 2.5, 4, 5, 5, 7.5)
_MOST_LEAN = 3.0
_LEAN_KEPT = 0.97


@dataclass(slots=True)
class _Maker:
    """One firm in one book. `lean` is in steps: positive when it is long and wants to sell."""

    firm: str
    bid_steps: int
    ask_steps: int
    bid_size: int
    ask_size: int
    hides: bool
    lean: float = 0.0


class Makers:
    def __init__(self, venue: Venue, prices: FairPrices, agenda: Agenda, random: Random) -> None:
        self._venue = venue
        self._ledger = venue.ledger
        self._prices = prices
        self._agenda = agenda
        self._random = random
        self._panels: dict[str, list[_Maker]] = {}
        self._ledger.watch(Trade, self._lean)

    def requote(self, listing: Listing) -> None:
        """Brings a book's simulated quotes to the fair price, sending only what has changed."""
        panel = self._panel(listing)
        if not panel:
            return
        restless = self._random.choice(panel)
        restless.bid_size, restless.ask_size = self._size(listing), self._size(listing)
        tick = float(listing.tick)
        fair, spread = self._prices.price(listing) / tick, self._prices.of(listing).spread / tick
        quotes = {maker.firm: _quote(maker, listing, fair, spread) for maker in panel}
        best_bid = max(quote.bid.price for quote in quotes.values() if quote.bid)
        best_ask = min(quote.ask.price for quote in quotes.values() if quote.ask)
        changed = []
        for firm, quote in quotes.items():
            old = self._ledger.get(Quote, quote_key(firm, listing.market, listing.isin))
            if old is None or old.status is not QuoteStatus.LIVE:
                changed.append(firm)
            elif not _same(old, quote):
                changed.append(firm)
                # After a fast move, a stale side must go before a colleague's new one meets it.
                if (old.bid and old.bid.price >= best_ask) or (
                    old.ask and old.ask.price <= best_bid
                ):
                    self._venue.submit(firm, CancelQuote(listing.market, listing.isin))
        for firm in changed:
            self._venue.submit(firm, quotes[firm])

    def _panel(self, listing: Listing) -> list[_Maker]:
        panel = self._panels.get(listing.key)
        simulated = self._ledger.simulated
        if panel is None or any(maker.firm not in simulated for maker in panel):
            panel = self._panels[listing.key] = self._fill_panel(listing, panel or [])
        return panel

    def _fill_panel(self, listing: Listing, panel: list[_Maker]) -> list[_Maker]:
        """Another firm takes over the place of one whose seat a person has taken."""
        random, simulated = self._random, self._ledger.simulated
        roles = self._ledger.table(Rulebook)[listing.market].roles
        free = [
            firm.code
            for firm in self._ledger.all(Participant)
            if firm.code in simulated
            and (role := firm.role(listing.market, listing.bond_type))
            and Action.TWO_SIDED_QUOTE in roles.get(role, ())
            and all(maker.firm != firm.code for maker in panel)
        ]
        random.shuffle(free)
        if not panel:
            ask_steps = random.sample(_STEPS_BACK, len(_STEPS_BACK))
            panel = [
                _Maker(
                    "", bid, ask, self._size(listing), self._size(listing), random.random() < 0.2
                )
                for bid, ask in zip(_STEPS_BACK, ask_steps, strict=True)
            ]
        for maker in panel:
            if maker.firm not in simulated and free:
                maker.firm = free.pop()
        return [maker for maker in panel if maker.firm in simulated]

    def _size(self, listing: Listing) -> int:
        sizes = listing.sizes
        unit = sizes.min_quote if sizes.min_quote > 1_000_000 else 2_000_000
        long_dated = (listing.maturity - listing.settlement_date).days > 15 * 365
        wanted = unit * self._random.choice(_SIZE_MULTIPLES) / (2 if long_dated else 1)
        return (
            sizes.min_quote
            + max(0, int(wanted) - sizes.min_quote) // sizes.increment * sizes.increment
        )

    def _lean(self, trade: Trade) -> None:
        key = listing_key(trade.market, trade.isin)
        for maker in self._panels.get(key, ()):
            if maker.firm in trade.parties and (listing := self._ledger.get(Listing, key)):
                moved = maker.lean + trade.side_of(maker.firm).sign * min(
                    2, 0.6 + trade.size / maker.bid_size
                )
                maker.lean = max(-_MOST_LEAN, min(_MOST_LEAN, moved))
                self._agenda.after(
                    self._random.uniform(1.5, 4), partial(self._requote_key, listing.key)
                )

    def _requote_key(self, key: str) -> None:
        if listing := self._ledger.get(Listing, key):
            self.requote(listing)


def _quote(maker: _Maker, listing: Listing, fair: float, spread: float) -> EnterQuote:
    """`fair` and `spread` are in ticks. Leaning never takes a price through the fair one."""
    step = max(1, round(spread / 5))
    lean = round(maker.lean)
    maker.lean *= _LEAN_KEPT
    half = max(spread / 2 - 0.5, 0.05)
    bid = min(floor(fair - half) - (maker.bid_steps + lean) * step, ceil(fair) - 1)
    ask = max(ceil(fair + half) + (maker.ask_steps - lean) * step, floor(fair) + 1)

    def side(ticks: int, size: int) -> QuoteSide:
        hidden = 20 * listing.sizes.increment if maker.hides else 0
        return QuoteSide(ticks * listing.tick, size + hidden, size)

    return EnterQuote(
        listing.market, listing.isin, side(bid, maker.bid_size), side(ask, maker.ask_size)
    )


def _same(old: Quote, new: EnterQuote) -> bool:
    return all(
        was is not None and now is not None and (was.price, was.size) == (now.price, now.size)
        for was, now in ((old.bid, new.bid), (old.ask, new.ask))
    )
