"""Many quotes in one message."""

from datetime import datetime
from typing import Annotated, ClassVar

from msgspec import Meta

from terminal.protocol.base import Code, Command, Part, Record, Size
from terminal.protocol.book import EnterQuote, Quote, QuoteSide, QuoteStatus
from terminal.protocol.refusals import Refusal

MOST_ENTRIES = 500


class QuoteEntry(Part, frozen=True, omit_defaults=True):
    """`expects` is the live bid and ask size that the sender last saw, with 0 for no side.

    If they differ the entry is refused, so a new price never undoes a fill or a withdrawal that
    crossed it on the wire.
    """

    market: Code
    isin: Code
    bid: QuoteSide | None = None
    ask: QuoteSide | None = None
    expects: tuple[Size, Size] | None = None

    @property
    def quote(self) -> EnterQuote:
        return EnterQuote(self.market, self.isin, self.bid, self.ask)


def live_sizes(quote: Quote | None) -> tuple[int, int]:
    """What an entry that replaces `quote` expects."""
    if quote is None or quote.status is not QuoteStatus.LIVE:
        return 0, 0
    return quote.bid.size if quote.bid else 0, quote.ask.size if quote.ask else 0


class BulkQuote(Command, frozen=True, tag="bulk_quote"):
    """Enters each quote in turn. One that is refused leaves the others standing."""

    quotes: Annotated[tuple[QuoteEntry, ...], Meta(min_length=1, max_length=MOST_ENTRIES)]


class QuotedBond(Part, frozen=True):
    market: Code
    isin: Code


class BulkCancel(Command, frozen=True, tag="bulk_cancel"):
    """Cancels the firm's quote on each bond, where it has one. It is never refused."""

    withdraws: ClassVar[bool] = True

    quotes: Annotated[tuple[QuotedBond, ...], Meta(min_length=1, max_length=MOST_ENTRIES)]


class RefusedEntry(Part, frozen=True):
    """`entry` is its place in the command, from 0."""

    entry: int
    market: str
    isin: str
    refusal: Refusal


class BulkReport(Record, frozen=True, tag="bulk_report"):
    """Why entries of a firm's bulk quote were refused. There is none if all were taken."""

    firm: str
    command_id: str
    at: datetime
    accepted: int
    refused: tuple[RefusedEntry, ...]

    @property
    def key(self) -> str:
        return self.firm

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.firm,)

    @property
    def author(self) -> str:
        return self.firm
