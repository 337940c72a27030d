"""Simulated market makers: they follow the curves, and lean against what they have traded."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import partial
from itertools import pairwise
from math import ceil, floor
from random import Random

from terminal.protocol.base import listing_key
from terminal.protocol.book import (
    DEPTH_LEVELS,
    CancelQuote,
    EnterQuote,
    Quote,
    QuoteSide,
    QuoteStatus,
    quote_key,
)
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.making.record import BondAllocation
from terminal.protocol.records import Records
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.trades import Trade
from terminal.rules.making.allocation import was_dealt
from terminal.simulation.agenda import Agenda
from terminal.simulation.fair_prices import FairPrices
from terminal.simulation.lots import usual_lot, valid_size
from terminal.venue.engine import Venue

# One level more than is shown, so that the page is still full once the best has been taken.
_LEVELS = DEPTH_LEVELS + 1
_MAKERS = _LEVELS + 1
_SHARE_HIDING = 0.2
_MOST_LEAN = 3.0
_LEAN_HALF_LIFE_SECONDS = 180


@dataclass(slots=True)
class _Maker:
    """One firm in one book, some steps behind the best price on each side."""

    firm: str
    bid_steps: int
    ask_steps: int
    lot: int
    hides: bool
    lean: float = 0.0
    """In steps, as of `leaned_at`: positive when it is long and wants to sell."""
    leaned_at: datetime | None = None
    sent: tuple[int, int, int, Quote | None] | None = None
    """Its last bid, ask and lot, and the record that they became."""

    def lean_at(self, now: datetime) -> float:
        if self.leaned_at is None:
            return 0.0
        half_lives = (now - self.leaned_at).total_seconds() / _LEAN_HALF_LIFE_SECONDS
        return self.lean * float(0.5**half_lives)


class Makers:
    def __init__(self, venue: Venue, prices: FairPrices, agenda: Agenda, random: Random) -> None:
        self._venue = venue
        self._ledger = venue.ledger
        self._prices = prices
        self._agenda = agenda
        self._random = random
        self.kept_off: set[str] = set()
        """The listings that a drill's script quotes."""
        self._panels: dict[str, list[_Maker]] = {}
        self.skipping = False
        """While the clock is jumping, nobody requotes after a trade."""
        self._ledger.watch(Trade, self._lean)
        self._ledger.watch(BondAllocation, lambda _: self._panels.clear())

    def requote(self, listing: Listing) -> None:
        """Brings a book's simulated quotes to the fair price, sending only what has changed."""
        if not (panel := self._panel(listing)):
            return
        self._random.choice(panel).lot = usual_lot(listing, self._random)
        bids, asks = self._ticks(listing, panel)
        best_bid, best_ask = max(bids) * listing.tick, min(asks) * listing.tick
        quotes, changed = self._ledger.table(Quote), []
        for maker, bid, ask in zip(panel, bids, asks, strict=True):
            key = quote_key(maker.firm, listing.market, listing.isin)
            old = quotes.get(key)
            if maker.sent == (bid, ask, maker.lot, old):
                continue
            changed.append((maker, key, bid, ask))
            # After a fast move, a stale side must go before a colleague's new one meets it.
            if old and old.status is QuoteStatus.LIVE and _reaches(old, best_bid, best_ask):
                self._venue.submit(maker.firm, CancelQuote(listing.market, listing.isin))
        for maker, key, bid, ask in changed:
            sides = (
                _side(self._ledger, listing, maker, bid, maker.bid_steps),
                _side(self._ledger, listing, maker, ask, maker.ask_steps),
            )
            quote = EnterQuote(listing.market, listing.isin, *sides)
            whole = not self._venue.submit(maker.firm, quote) and not quotes[key].note
            maker.sent = (bid, ask, maker.lot, quotes[key]) if whole else None

    def stand_in(self, listing: Listing) -> None:
        """For time that is skipped: one maker shows the best prices for the whole panel."""
        if not (panel := self._panel(listing)):
            return
        quotes, chosen = self._ledger.table(Quote), self._random.choice(panel)
        for maker in panel:
            old = quotes.get(quote_key(maker.firm, listing.market, listing.isin))
            if old and old.status is QuoteStatus.LIVE and maker is not chosen:
                self._venue.submit(maker.firm, CancelQuote(listing.market, listing.isin))
        _, bid, ask, _ = self._touch(listing)
        sides = (
            _side(self._ledger, listing, chosen, bid, _LEVELS),
            _side(self._ledger, listing, chosen, ask, _LEVELS),
        )
        self._venue.submit(chosen.firm, EnterQuote(listing.market, listing.isin, *sides))

    def _touch(self, listing: Listing) -> tuple[float, int, int, int]:
        """In ticks: the fair price, the best bid and ask around it, and the step between levels."""
        tick = float(listing.tick)
        fair, spread = self._prices.price(listing) / tick, self._prices.of(listing).spread / tick
        half = max(spread / 2 - 0.5, 0.05)
        return fair, floor(fair - half), ceil(fair + half), max(1, round(spread / 5))

    def _ticks(self, listing: Listing, panel: list[_Maker]) -> tuple[list[int], list[int]]:
        """Each maker's bid and ask. Leaning never takes a price through the fair one."""
        fair, best_bid, best_ask, step = self._touch(listing)
        bids, asks = [], []
        for maker in panel:
            lean = round(maker.lean_at(self._ledger.now))
            bids.append(min(best_bid - (maker.bid_steps + lean) * step, ceil(fair) - 1))
            asks.append(max(best_ask + (maker.ask_steps - lean) * step, floor(fair) + 1))
        return _fanned_out(bids, -step), _fanned_out(asks, step)

    def _panel(self, listing: Listing) -> list[_Maker]:
        if listing.key in self.kept_off:
            return []
        panel = self._panels.get(listing.key)
        simulated = self._ledger.simulated
        if panel is None or any(maker.firm not in simulated for maker in panel):
            panel = self._fill_panel(listing, panel or self._new_panel(listing))
            self._panels[listing.key] = panel
        return panel

    def _new_panel(self, listing: Listing) -> list[_Maker]:
        """On each side, one maker a level, and a second on one of the first three."""
        random = self._random
        bids, asks = (
            random.sample([*range(_LEVELS), random.randrange(3)], _MAKERS) for _ in range(2)
        )
        return [
            _Maker("", bid, ask, usual_lot(listing, random), random.random() < _SHARE_HIDING)
            for bid, ask in zip(bids, asks, strict=True)
        ]

    def _fill_panel(self, listing: Listing, panel: list[_Maker]) -> list[_Maker]:
        """Another firm takes over the place of one whose seat a person has taken."""
        simulated = self._ledger.simulated
        roles = self._ledger.table(Rulebook)[listing.market].roles
        quoting = {role for role, actions in roles.items() if Action.TWO_SIDED_QUOTE in actions}
        unplaced = simulated - {maker.firm for maker in panel}
        free = [
            firm.code
            for firm in self._ledger.all(Participant)
            if firm.code in unplaced and firm.role(listing.market, listing.bond_type) in quoting
        ]
        self._random.shuffle(free)
        # Places are filled from the end, so the makers that owe this bond come first.
        free.sort(key=lambda firm: was_dealt(self._ledger, firm, listing))
        for maker in panel:
            if maker.firm not in simulated and free:
                maker.firm = free.pop()
        return [maker for maker in panel if maker.firm in simulated]

    def _lean(self, trade: Trade) -> None:
        if trade.revision or self.skipping:
            return
        key, now = listing_key(trade.market, trade.isin), self._ledger.now
        for maker in self._panels.get(key, ()):
            if maker.firm in trade.parties:
                push = trade.side_of(maker.firm).sign * min(2, 0.6 + trade.size / maker.lot)
                maker.lean = max(-_MOST_LEAN, min(_MOST_LEAN, maker.lean_at(now) + push))
                maker.leaned_at = now
                self._agenda.after(self._random.uniform(1.5, 4), partial(self._requote_key, key))

    def _requote_key(self, key: str) -> None:
        if listing := self._ledger.get(Listing, key):
            self.requote(listing)


def _fanned_out(prices: list[int], step: int) -> list[int]:
    """Where makers have bunched on too few levels, those behind give way by `step`."""
    if len(set(prices)) >= _LEVELS:
        return prices
    order = sorted(range(len(prices)), key=lambda index: prices[index] * step)
    may_share = len(prices) - _LEVELS
    for ahead, behind in pairwise(order):
        if (prices[behind] - prices[ahead]) * step <= 0:
            prices[behind] = prices[ahead] + (0 if may_share > 0 else step)
            may_share -= 1
    return prices


def _side(records: Records, listing: Listing, maker: _Maker, ticks: int, steps: int) -> QuoteSide:
    """Books are thin at the best price and thicker behind it."""
    minimum = listing.sizes.min_quote
    shown = valid_size(records, listing, maker.lot * (2 if steps > 1 else 1), minimum)
    size = valid_size(records, listing, 3 * shown, minimum) if maker.hides else shown
    return QuoteSide(ticks * listing.tick, size, shown)


def _reaches(quote: Quote, bid: Decimal, ask: Decimal) -> bool:
    return bool((quote.bid and quote.bid.price >= ask) or (quote.ask and quote.ask.price <= bid))
