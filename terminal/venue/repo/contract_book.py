"""One contract's book. A rate is held as minus its ticks, so the best is where a price's is."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from functools import partial

from terminal.protocol.base import Side
from terminal.protocol.book import DEPTH_LEVELS, QuoteStatus
from terminal.protocol.repo.book import (
    DepthLine,
    RepoDepth,
    RepoOrderKind,
    RepoQuote,
    SendRepoOrder,
    WorkingRate,
)
from terminal.protocol.trades import TradeKind
from terminal.rules.repo.contracts import RepoListing, clears, repo_stoppage
from terminal.rules.repo.credit import UNLIMITED, credit_between
from terminal.rules.terms import min_quote
from terminal.venue.book import Book, Fill, Resting
from terminal.venue.ledger import Ledger
from terminal.venue.repo.credit import CreditDesk
from terminal.venue.repo.register import RepoRegister


@dataclass(eq=False)
class _Quote:
    """One entry of a quote. Replacing it makes another, so no reserved size returns to that."""

    firm: str
    named: bool
    ccp_only: bool
    suspended: bool = False
    sides: dict[Side, Resting] = field(default_factory=dict)
    left: dict[Side, int] = field(default_factory=dict)
    """Each side's size, counting a remainder too small to rest."""


class ContractBook:
    def __init__(
        self,
        listing: RepoListing,
        ledger: Ledger,
        register: RepoRegister,
        credit: CreditDesk,
        changed: Callable[["ContractBook"], None],
    ) -> None:
        self.listing = listing
        self._ledger, self._register, self._credit = ledger, register, credit
        self._changed = partial(changed, self)
        self._book = Book(listing.sizes.min_trade)
        self._quotes: dict[str, _Quote] = {}

    def enter(
        self,
        firm: str,
        wanted: dict[Side, WorkingRate],
        *,
        named: bool,
        ccp_only: bool,
        matching: bool,
    ) -> None:
        """Replaces the firm's quote. Both old sides leave before either new one can trade."""
        old, quote = self._quotes.get(firm), _Quote(firm, named, ccp_only)
        self._quotes[firm] = quote
        minimum = min_quote(self.listing, len(wanted) == 2)
        for side, resting in old.sides.items() if old and not old.suspended else ():
            new = wanted.get(side)
            if new and old and old.ccp_only == ccp_only and self._keeps_place(resting, new):
                self._book.amend(resting, new.size, new.shown, new.visible, minimum)
                quote.sides[side] = resting
            elif resting.size:
                self._book.withdraw(resting)
        arriving = [
            Resting(firm, side, self._ticks(new.rate), new.size, new.shown, new.visible, minimum)
            for side, new in wanted.items()
            if side not in quote.sides
        ]
        quote.left = {side: new.size for side, new in wanted.items()}
        matched = [self._arrive(quote, resting, matching) for resting in arriving]
        self._report(quote, "Matched on entry" if any(matched) else "")

    def take_out(self, firm: str, *, for_good: bool) -> None:
        if (quote := self._quotes.get(firm)) is None:
            return
        for resting in quote.sides.values():
            if resting.size and not quote.suspended:
                self._book.withdraw(resting)
        quote.suspended = True
        if for_good:
            del self._quotes[firm]
        self._changed()

    def execute(self, firm: str, order: SendRepoOrder) -> tuple[int, int]:
        """Returns the size traded, and the size reserved for credit checks."""
        terms = (firm, order.side, self._ticks(order.rate), order.size, partial(self._room, firm))
        if order.kind is RepoOrderKind.ALL_OR_NOTHING and not self._book.can_fill(*terms):
            return 0, 0
        return self._match(firm, order.side, self._book.sweep(*terms))

    def uncross(self) -> None:
        """Enters every side again in time order, so each match is at the earlier side's rate."""
        self._changed()
        if self._book.crossed:
            for resting in self._book.take_out_all():
                if self._arrive(quote := self._quotes[resting.firm], resting, matching=True):
                    self._report(quote, "Matched at the open")

    def best_owner(self, side: Side, but: str) -> str | None:
        owners = (resting.firm for resting in self._book.sides[side.opposite])
        return next((firm for firm in owners if firm != but and self._room(but, firm)), None)

    def depth(self) -> RepoDepth:
        bids, asks = self._lines(Side.BUY), self._lines(Side.SELL)
        return RepoDepth(self.listing.market, self.listing.contract, bids, asks)

    def _lines(self, side: Side) -> tuple[DepthLine, ...]:
        levels = {ticks for ticks, _ in self._book.sides[side].depth(DEPTH_LEVELS, int)}
        sizes: dict[tuple[int, str, bool], int] = {}
        for resting in self._book.sides[side]:
            if resting.ticks not in levels:
                break
            quote = self._quotes[resting.firm]
            line = resting.ticks, quote.firm if quote.named else "", quote.ccp_only
            sizes[line] = sizes.get(line, 0) + resting.shown
        return tuple(
            DepthLine(self._rate(ticks), size, firm, ccp_only)
            for (ticks, firm, ccp_only), size in sizes.items()
        )

    def _room(self, firm: str, other: str, ccp_only: bool = False, but: str = "") -> int:
        """The most that `firm` can match with the quote of `other`."""
        if clears(self._ledger, self.listing, firm, other):
            return UNLIMITED
        if ccp_only or self._quotes[other].ccp_only or other == but:
            return 0
        sizes, left = self.listing.sizes, credit_between(self._ledger, firm, other)
        return left - (left - sizes.min_trade) % sizes.increment if left >= sizes.min_trade else 0

    def _keeps_place(self, resting: Resting, new: WorkingRate) -> bool:
        same_rate = resting.ticks == self._ticks(new.rate)
        return same_rate and new.size <= resting.size and new.shown <= resting.shown

    def _arrive(self, quote: _Quote, resting: Resting, matching: bool, but: str = "") -> bool:
        """Aggresses with the whole size, then rests. Returns whether it matched."""
        side, matched = resting.side, 0
        quote.sides[side] = resting
        if matching and self._book.meets(side, resting.ticks):
            room = partial(self._room, quote.firm, ccp_only=quote.ccp_only, but=but)
            fills = self._book.sweep(quote.firm, side, resting.ticks, resting.size, room)
            matched = sum(self._match(quote.firm, side, fills, quote))
        if matched:
            resting.size -= matched
            resting.shown = min(resting.visible, resting.size)
        if resting.size >= resting.minimum:
            self._book.rest(resting)
        else:
            resting.size = resting.shown = 0
        return bool(matched)

    def _match(
        self, firm: str, side: Side, fills: Iterable[Fill], own: _Quote | None = None
    ) -> tuple[int, int]:
        traded = reserved = 0
        for resting, size in fills:
            quote, name = self._quotes[resting.firm], "Offer" if side is Side.BUY else "Bid"
            if not size:
                quote.left[resting.side] = 0
                self._report(quote, f"{name} withdrawn: it would have met your own order")
                continue
            quote.left[resting.side] -= size
            if own:
                own.left[side] -= size
            terms = (firm, side, resting.firm, self._rate(resting.ticks), size)
            if clears(self._ledger, self.listing, firm, resting.firm):
                self._register.conclude(self.listing, TradeKind.BOOK, *terms)
                traded += size
                self._report(quote, f"{name} traded")
            else:
                release = partial(self._release, quote, firm, side, size, own)
                self._credit.reserve(self.listing, *terms, release)
                reserved += size
                self._report(quote, f"{name} matched: size reserved for a credit check")
        return traded, reserved

    def _release(self, hit: _Quote, firm: str, side: Side, size: int, own: _Quote | None) -> None:
        self._restore(hit, side.opposite, size, firm)
        if own:
            self._restore(own, side, size, hit.firm)

    def _restore(self, quote: _Quote, side: Side, size: int, refused: str) -> None:
        """A side that is still in the book keeps its place. One that had left arrives again."""
        if self._quotes.get(quote.firm) is not quote:
            return
        resting = quote.sides[side]
        present = bool(resting.size)
        quote.left[side] += size
        if quote.left[side] < resting.minimum:
            return
        resting.size = quote.left[side]
        resting.shown = min(resting.visible, resting.shown + size if present else resting.size)
        if not present and not quote.suspended:
            self._arrive(quote, resting, not repo_stoppage(self._ledger, self.listing), refused)
        self._report(quote, "Reserved size restored")

    def _report(self, quote: _Quote, note: str) -> None:
        bid, ask = (self._working(quote.sides.get(side)) for side in (Side.BUY, Side.SELL))
        status = QuoteStatus.SUSPENDED if quote.suspended else QuoteStatus.LIVE
        self._changed()
        self._ledger.post(
            RepoQuote(
                firm=quote.firm,
                market=self.listing.market,
                contract=self.listing.contract,
                bid=bid,
                ask=ask,
                named=quote.named,
                ccp_only=quote.ccp_only,
                status=status if bid or ask else QuoteStatus.ENDED,
                at=self._ledger.now,
                note=note,
            )
        )

    def _working(self, resting: Resting | None) -> WorkingRate | None:
        if resting is None or not resting.size:
            return None
        return WorkingRate(self._rate(resting.ticks), resting.size, resting.shown, resting.visible)

    def _ticks(self, rate: Decimal) -> int:
        return -int(rate / self.listing.tick)

    def _rate(self, ticks: int) -> Decimal:
        return -ticks * self.listing.tick
