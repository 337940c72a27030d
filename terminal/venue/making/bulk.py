"""Many quotes in one message, each taken or refused by itself."""

from contextlib import suppress

from terminal.protocol.book import CancelQuote, EnterQuote, Quote, quote_key
from terminal.protocol.making.bulk import (
    BulkCancel,
    BulkQuote,
    BulkReport,
    QuoteEntry,
    RefusedEntry,
    live_sizes,
)
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import size_words
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.order_books import OrderBooks


class BulkQuotes(Desk):
    def __init__(self, ledger: Ledger, books: OrderBooks) -> None:
        super().__init__(ledger)
        self._single = books.handlers()

    def handlers(self) -> Handlers:
        return {BulkQuote: self._quote, BulkCancel: self._cancel}

    def _quote(self, firm: str, command: BulkQuote) -> None:
        ledger, refused = self.ledger, []
        seen: set[tuple[str, str]] = set()
        for place, entry in enumerate(command.quotes):
            try:
                # Otherwise one message could flicker a price hundreds of times past the throttle.
                if (entry.market, entry.isin) in seen:
                    cause = "An earlier entry of this message is for the same bond and market"
                    raise Refused(Reason.MALFORMED, cause, field="isin")
                seen.add((entry.market, entry.isin))
                self._check_expectation(firm, entry)
                self._single[EnterQuote](firm, entry.quote)
            except Refused as error:
                refused.append(RefusedEntry(place, entry.market, entry.isin, error.refusal))
            ledger.react()
        if refused:
            accepted = len(command.quotes) - len(refused)
            ledger.post(BulkReport(firm, command.id, ledger.now, accepted, tuple(refused)))

    def _cancel(self, firm: str, command: BulkCancel) -> None:
        for bond in command.quotes:
            with suppress(Refused):
                self._single[CancelQuote](firm, CancelQuote(bond.market, bond.isin))

    def _check_expectation(self, firm: str, entry: QuoteEntry) -> None:
        bid, ask = live_sizes(self.ledger.get(Quote, quote_key(firm, entry.market, entry.isin)))
        if entry.expects not in (None, (bid, ask)):
            cause = f"The quote has changed: it is now {size_words(bid)} by {size_words(ask)}"
            raise Refused(Reason.STATE, cause, field="expects")
