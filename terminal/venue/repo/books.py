"""Repo quotes and orders through the day's phases and cut-offs (IT 38–41)."""

from collections.abc import Callable

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.book import QuoteStatus
from terminal.protocol.day import MarketStatus
from terminal.protocol.repo.book import (
    CancelRepoQuote,
    EnterRepoQuote,
    RepoDepth,
    RepoOrder,
    RepoQuote,
    ResumeRepoQuote,
    SendRepoOrder,
    SuspendRepoQuote,
    WorkingRate,
)
from terminal.protocol.repo.contracts import TermDates
from terminal.protocol.rulebook import Phase
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.rules.repo.book import (
    check_repo_order,
    check_repo_quote,
    check_repo_resumption,
    find_repo_quote,
)
from terminal.rules.repo.contracts import RepoListing, repo_stoppage
from terminal.rules.terms import on_tick
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.repo.contract_book import ContractBook
from terminal.venue.repo.credit import CreditDesk
from terminal.venue.repo.register import RepoRegister


class RepoBooks(Desk):
    def __init__(self, ledger: Ledger, register: RepoRegister, credit: CreditDesk) -> None:
        super().__init__(ledger)
        self._register, self._credit = register, credit
        self._books: dict[str, ContractBook] = {}
        self._changed: dict[ContractBook, None] = {}
        ledger.watch(MarketStatus, self._enter_phase)
        ledger.watch(TermDates, self._cut_off)
        ledger.watch(Stoppage, self._stop)

    def handlers(self) -> Handlers:
        return {
            EnterRepoQuote: self._quote,
            CancelRepoQuote: self._cancel_or_suspend,
            SuspendRepoQuote: self._cancel_or_suspend,
            ResumeRepoQuote: self._resume,
            SendRepoOrder: self._order,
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
        for book in self._changed:
            if self._phase(book.listing) is not Phase.PRE_MARKET:
                depth, shown = book.depth(), self.ledger.get(RepoDepth, book.listing.key)
                if depth != shown and (shown or depth.bids or depth.asks):
                    self.ledger.post(depth)
        self._changed.clear()

    def best_owner(self, listing: RepoListing, side: Side, but: str) -> str | None:
        """The first firm that an order from `but` on `side` could match."""
        book = self._books.get(listing.key)
        return book.best_owner(side, but) if book else None

    def _quote(self, firm: str, quote: EnterRepoQuote) -> None:
        listing = check_repo_quote(self.ledger, firm, quote)
        wanted = {
            side: WorkingRate(new.rate, new.size, new.visible or new.size, new.visible or new.size)
            for side, new in ((Side.BUY, quote.bid), (Side.SELL, quote.ask))
            if new
        }
        self._enter(firm, listing, wanted, quote)

    def _cancel_or_suspend(self, firm: str, command: CancelRepoQuote | SuspendRepoQuote) -> None:
        quote = find_repo_quote(self.ledger, firm, command.market, command.contract)
        cancel = isinstance(command, CancelRepoQuote)
        self._withdraw(quote, QuoteStatus.ENDED if cancel else QuoteStatus.SUSPENDED, "")

    def _resume(self, firm: str, command: ResumeRepoQuote) -> None:
        quote = find_repo_quote(self.ledger, firm, command.market, command.contract)
        listing = check_repo_resumption(self.ledger, quote)
        wanted = {
            side: replace(left, shown=min(left.visible, left.size))
            for side in Side
            if (left := quote.on(side))
        }
        self._enter(firm, listing, wanted, quote)

    def _order(self, firm: str, order: SendRepoOrder) -> None:
        listing = check_repo_order(self.ledger, firm, order)
        traded, reserved = self._book(listing).execute(firm, order)
        self.ledger.post(
            RepoOrder(
                order_id=self.ledger.next_id(RepoOrder, "RO"),
                at=self.ledger.now,
                firm=firm,
                market=order.market,
                contract=order.contract,
                side=order.side,
                rate=on_tick(order.rate, listing.tick),
                size=order.size,
                kind=order.kind,
                traded=traded,
                reserved=reserved,
            )
        )

    def _enter(
        self,
        firm: str,
        listing: RepoListing,
        wanted: dict[Side, WorkingRate],
        flags: EnterRepoQuote | RepoQuote,
    ) -> None:
        matching = self._phase(listing) is Phase.OPEN
        book = self._book(listing)
        book.enter(firm, wanted, named=flags.named, ccp_only=flags.ccp_only, matching=matching)

    def _enter_phase(self, status: MarketStatus) -> None:
        market = status.market
        if status.phase is Phase.CLOSED:
            why = "The market closed"
            self._take_out(lambda quote: quote.market == market, QuoteStatus.ENDED, why)
        elif status.phase is Phase.OPEN:
            for book in self._books.values():
                if book.listing.market == market:
                    book.uncross()

    def _cut_off(self, dates: TermDates) -> None:
        self._take_out(
            lambda quote: quote.market == dates.market and quote.contract.term is dates.term,
            QuoteStatus.ENDED,
            "The term reached its cut-off",
        )

    def _stop(self, stop: Stoppage) -> None:
        """Nobody's old rate may trade when the contract resumes, until its owner resumes it."""
        if stop.active and stop.market:
            books = self._books.items()
            keys = {key for key, book in books if repo_stoppage(self.ledger, book.listing)}
            self._take_out(
                lambda quote: bool(keys) and quote.contract.key_on(quote.market) in keys,
                QuoteStatus.SUSPENDED,
                "The contract was suspended",
            )

    def _take_out(self, chosen: Callable[[RepoQuote], bool], status: QuoteStatus, why: str) -> None:
        """An ended quote may be wholly reserved, so the book is told of those too."""
        for quote in list(self.ledger.all(RepoQuote)):
            if chosen(quote):
                self._withdraw(quote, status, why)

    def _withdraw(self, quote: RepoQuote, status: QuoteStatus, why: str) -> None:
        if book := self._books.get(quote.contract.key_on(quote.market)):
            book.take_out(quote.firm, for_good=status is QuoteStatus.ENDED)
        if quote.status not in (status, QuoteStatus.ENDED):
            self.ledger.post(replace(quote, status=status, at=self.ledger.now, note=why))

    def _book(self, listing: RepoListing) -> ContractBook:
        if (book := self._books.get(listing.key)) is None:
            desks = (self.ledger, self._register, self._credit)
            book = self._books[listing.key] = ContractBook(
                listing, *desks, self._changed.setdefault
            )
        return book

    def _phase(self, listing: RepoListing) -> Phase:
        return self.ledger.table(MarketStatus)[listing.market].phase
