"""Quotes and orders through the day's phases (EBM 4.3–4.6, IT 13–15, AM 4.3–4.6)."""

from collections import Counter
from collections.abc import Callable
from decimal import Decimal
from functools import partial

from msgspec.structs import replace

from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import (
    CancelQuote,
    Depth,
    EnterQuote,
    Order,
    OrderStatus,
    Quote,
    QuoteSide,
    QuoteStatus,
    ResumeAll,
    ResumeQuote,
    SendOrder,
    SuspendAll,
    SuspendQuote,
    WorkingSide,
    quote_key,
)
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Phase
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.rules.permissions import find_listing, refusal_of
from terminal.rules.supervision.stoppages import covers
from terminal.rules.terms import check_order, check_quote, check_resumption, on_tick
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.listed_book import ListedBook
from terminal.venue.trade_register import TradeRegister

_AVERAGE_DECIMALS = Decimal("0.00001")


class OrderBooks(Desk):
    def __init__(self, ledger: Ledger, register: TradeRegister) -> None:
        super().__init__(ledger)
        self._register = register
        self._books: dict[str, ListedBook] = {}
        self._changed: dict[str, ListedBook] = {}
        self.entered: Counter[tuple[str, str]] = Counter()
        """Orders and sides of quotes by firm and market, until they are reported."""
        ledger.watch(MarketStatus, self._enter_phase)
        ledger.watch(Stoppage, self._stop)

    def handlers(self) -> Handlers:
        return {
            EnterQuote: self._quote,
            CancelQuote: self._cancel,
            SuspendQuote: self._suspend,
            ResumeQuote: self._resume,
            SuspendAll: lambda firm, _: self.stand_down(firm, ""),
            ResumeAll: self._resume_all,
            SendOrder: self._order,
        }

    def recover(self) -> None:
        self._take_out(lambda _: True, QuoteStatus.SUSPENDED, "The venue restarted")

    def start_day(self) -> None:
        self._books.clear()
        self._changed.clear()

    def pull(self, firm: str, why: str) -> None:
        self._take_out(lambda quote: quote.firm == firm, QuoteStatus.ENDED, why)

    def stand_down(self, firm: str, why: str) -> None:
        self._take_out(lambda quote: quote.firm == firm, QuoteStatus.SUSPENDED, why)

    def publish(self) -> None:
        for key, book in self._changed.items():
            if self._phase(book.listing.market) is not Phase.PRE_MARKET:
                depth, shown = book.depth(), self.ledger.get(Depth, key)
                if depth != shown and (shown or depth.bids or depth.asks):
                    self.ledger.post(depth)
        self._changed.clear()

    def best_owner(self, listing: Listing, side: Side, but: str) -> str | None:
        """The first firm other than `but` that an order on `side` would meet."""
        book = self._books.get(listing.key)
        return book.best_owner(side, but) if book else None

    def _quote(self, firm: str, quote: EnterQuote) -> None:
        listing = check_quote(self.ledger, firm, quote)
        self._enter(firm, listing, _in_full(quote.bid), _in_full(quote.ask))

    def _cancel(self, firm: str, command: CancelQuote) -> None:
        self._withdraw(self._own_quote(firm, command), QuoteStatus.ENDED, "")

    def _suspend(self, firm: str, command: SuspendQuote) -> None:
        self._withdraw(self._own_quote(firm, command), QuoteStatus.SUSPENDED, "")

    def _resume(self, firm: str, command: ResumeQuote) -> None:
        self._put_back(self._own_quote(firm, command))

    def _resume_all(self, firm: str, _: ResumeAll) -> None:
        """Refused only when nothing could be resumed. A quote left behind says why."""
        suspended = [
            quote
            for quote in self.ledger.all(Quote)
            if quote.firm == firm and quote.status is QuoteStatus.SUSPENDED
        ]
        if not suspended:
            raise Refused(Reason.STATE, "You have no suspended quotes")
        if all(refusal_of(partial(check_resumption, self.ledger, quote)) for quote in suspended):
            check_resumption(self.ledger, suspended[0])
        for quote in suspended:
            if refusal := refusal_of(partial(self._put_back, quote)):
                self.ledger.post(replace(quote, note=str(refusal)))

    def _order(self, firm: str, order: SendOrder) -> None:
        listing = check_order(self.ledger, firm, order)
        self.entered[firm, order.market] += 1
        trades = self._touch(listing).execute(firm, order)
        filled = sum(trade.size for trade in trades)
        status, average = OrderStatus.KILLED, None
        if filled:
            status = OrderStatus.FILLED if filled == order.size else OrderStatus.PARTLY_FILLED
            turnover = sum((trade.price * trade.size for trade in trades), Decimal())
            average = (turnover / filled).quantize(_AVERAGE_DECIMALS)
        self.ledger.post(
            Order(
                order_id=self.ledger.next_id(Order, "O"),
                at=self.ledger.now,
                firm=firm,
                market=order.market,
                isin=order.isin,
                side=order.side,
                price=on_tick(order.price, listing.tick),
                size=order.size,
                kind=order.kind,
                status=status,
                filled=filled,
                average_price=average,
            )
        )

    def _enter_phase(self, status: MarketStatus) -> None:
        if status.phase is Phase.CLOSED:
            self._take_out(
                lambda quote: quote.market == status.market, QuoteStatus.ENDED, "The market closed"
            )
        for book in self._books.values():
            if book.listing.market == status.market:
                self._touch(self.ledger.table(Listing)[book.listing.key])
                if status.phase is Phase.OPEN:
                    book.uncross()

    def _stop(self, stop: Stoppage) -> None:
        """Nobody's old price may trade when the bond resumes, until its owner has resumed it."""
        if stop.active and stop.market:
            isins = {each.isin for each in self.ledger.all(Listing) if covers(stop, each)}
            self._take_out(
                lambda quote: quote.market == stop.market and quote.isin in isins,
                QuoteStatus.ENDED if stop.kind.is_final else QuoteStatus.SUSPENDED,
                f"The bond was {stop.label.lower()}",
            )

    def _put_back(self, quote: Quote) -> None:
        listing = check_resumption(self.ledger, quote)
        self._enter(quote.firm, listing, _topped_up(quote.bid), _topped_up(quote.ask))

    def _enter(
        self, firm: str, listing: Listing, bid: WorkingSide | None, ask: WorkingSide | None
    ) -> None:
        matching = self._phase(listing.market) is Phase.OPEN
        self.entered[firm, listing.market] += 2 if bid and ask else 1
        self._touch(listing).enter(firm, bid, ask, matching=matching)

    def _take_out(self, chosen: Callable[[Quote], bool], status: QuoteStatus, why: str) -> None:
        for quote in list(self.ledger.all(Quote)):
            if quote.status not in (status, QuoteStatus.ENDED) and chosen(quote):
                self._withdraw(quote, status, why)

    def _withdraw(self, quote: Quote, status: QuoteStatus, why: str) -> None:
        key = listing_key(quote.market, quote.isin)
        if book := self._books.get(key):
            book.take_out(quote.firm)
            self._changed[key] = book
        self.ledger.post(replace(quote, status=status, at=self.ledger.now, note=why))

    def _own_quote(self, firm: str, command: CancelQuote | SuspendQuote | ResumeQuote) -> Quote:
        quote = self.ledger.get(Quote, quote_key(firm, command.market, command.isin))
        if quote is None or quote.status is QuoteStatus.ENDED:
            listing = find_listing(self.ledger, command.market, command.isin)
            raise Refused(Reason.STATE, f"You have no quote on {listing.name}", field="isin")
        return quote

    def _touch(self, listing: Listing) -> ListedBook:
        """The listing's book, noted as changed."""
        key = listing.key
        if (book := self._books.get(key)) is None:
            book = self._books[key] = ListedBook(listing, self.ledger, self._register)
        elif book.listing is not listing:
            book.relist(listing)
        self._changed[key] = book
        return book

    def _phase(self, market: str) -> Phase:
        return self.ledger.table(MarketStatus)[market].phase


def _in_full(side: QuoteSide | None) -> WorkingSide | None:
    if side is None:
        return None
    visible = side.visible or side.size
    return WorkingSide(side.price, side.size, visible, visible)


def _topped_up(side: WorkingSide | None) -> WorkingSide | None:
    return side and replace(side, shown=min(side.visible, side.size))
