"""A venue that tests talk to in the market's words, such as `5m @ 99.54`."""

from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, time, timedelta
from decimal import Decimal
from functools import cache

import pytest
from msgspec.structs import replace

from terminal.client.entry import parse_size
from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import (
    CancelQuote,
    Depth,
    EnterQuote,
    OrderKind,
    Quote,
    QuoteSide,
    ResumeQuote,
    SendOrder,
    SuspendQuote,
    quote_key,
)
from terminal.protocol.day import MarketStatus, TradingDay
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.refusals import Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.trades import Statistics, Trade
from terminal.protocol.wire import decode_record, encode
from terminal.protocol.words import size_words
from terminal.rules.phases import rome_time
from terminal.rules.reference import reference_records
from terminal.venue.audience import share
from terminal.venue.engine import Venue

DAY = date(2026, 12, 21)
BUND = "DE000BU2Z064"
CASH_BOOKS = {
    "italy-cash": "BTP",
    "ebm": "BUND",
    "belgium": "OLO",
    "finland": "RFGB",
    "denmark": "DGB",
}

reference = cache(reference_records)


def first_isin(bond_type, maturing_after=date(2035, 1, 1)):
    """The shortest built-in bond of a type that matures after a date."""
    bonds = (getattr(record, "bond", None) for record in reference())
    found = [b for b in bonds if b and b.type == bond_type and b.maturity > maturing_after]
    return min(found, key=lambda bond: bond.maturity).isin


def cash_book(market, **options):
    """A scenario on a bond of ten years or more that the market lists."""
    return Scenario(market, first_isin(CASH_BOOKS[market], date(2036, 1, 1)), **options)


def amended(market, **changes):
    """The reference records, with some fields of one rulebook changed."""
    return [
        replace(each, **changes) if isinstance(each, Rulebook) and each.market == market else each
        for each in reference()
    ]


@contextmanager
def refused(words):
    """Expects a refusal whose message holds these very words."""
    with pytest.raises(Refused) as caught:
        yield caught
    assert words in str(caught.value)


def terms(text):
    """`5m @ 99.54` or `10m showing 2m @ 99.54`."""
    sizes, price = text.split("@")
    size, _, visible = sizes.partition("showing")
    return QuoteSide(Decimal(price), parse_size(size), parse_size(visible) if visible else None)


@dataclass
class Outcome:
    """Everything that one step changed, as the venue holds it."""

    records: list

    def of(self, kind):
        return [record for record in self.records if isinstance(record, kind)]

    def last(self, kind):
        return self.of(kind)[-1]

    @property
    def trades(self):
        return self.of(Trade)

    @property
    def fills(self):
        return [f"{size_words(trade.size)} @ {trade.price}" for trade in self.trades]

    @property
    def buyers(self):
        return [trade.buyer for trade in self.trades]

    @property
    def sellers(self):
        return [trade.seller for trade in self.trades]


class Scenario:
    """One bond on one market. A refused command raises `Refused`.

    `heard[firm]` is every record that the firm has been sent, and `facts` is the journal.
    """

    def __init__(self, market="ebm", isin=BUND, at="09:00", day=DAY, records=None):
        self.market, self.isin = market, isin
        self.heard = defaultdict(list)
        self.facts = []
        self._reference = records or reference()
        self._open(rome_time(day, time.fromisoformat(at)))

    @property
    def now(self):
        return self.ledger.now

    @property
    def listing(self):
        return self.ledger.table(Listing)[listing_key(self.market, self.isin)]

    @property
    def depth(self):
        empty = Depth(self.market, self.isin, (), ())
        return self.ledger.get(Depth, empty.key) or empty

    @property
    def bids(self):
        return [f"{size_words(size)} @ {price}" for price, size in self.depth.bids]

    @property
    def asks(self):
        return [f"{size_words(size)} @ {price}" for price, size in self.depth.asks]

    @property
    def phase(self):
        return self.ledger.table(MarketStatus)[self.market].phase

    @property
    def statistics(self):
        return self.ledger.get(Statistics, listing_key(self.market, self.isin))

    def quote_of(self, firm):
        return self.ledger.get(Quote, quote_key(firm, self.market, self.isin))

    def send(self, firm, command):
        if refusal := self.venue.submit(firm, command):
            fields = {"field": refusal.field, "rule": refusal.rule, "until": refusal.until}
            raise Refused(refusal.code, refusal.message, **fields)
        return self._drain()

    def quote(self, firm, bid=None, ask=None):
        bid, ask = bid and terms(bid), ask and terms(ask)
        return self.send(firm, EnterQuote(self.market, self.isin, bid, ask))

    def cancel(self, firm):
        return self.send(firm, CancelQuote(self.market, self.isin))

    def suspend(self, firm):
        return self.send(firm, SuspendQuote(self.market, self.isin))

    def resume(self, firm):
        return self.send(firm, ResumeQuote(self.market, self.isin))

    def buy(self, firm, text, kind="fak"):
        return self._order(firm, Side.BUY, text, kind)

    def sell(self, firm, text, kind="fak"):
        return self._order(firm, Side.SELL, text, kind)

    def at(self, wall_time, day=None):
        self.venue.advance(rome_time(day or self.now.date(), time.fromisoformat(wall_time)))
        return self._drain()

    def wait(self, seconds):
        self.venue.advance(self.now + timedelta(seconds=seconds))
        return self._drain()

    def restart(self):
        """Starts a new engine from what a journal gives back: lasting facts, and today's."""
        facts = {}
        for fact in self.facts:
            if isinstance(fact, TradingDay):
                facts = {key: kept for key, kept in facts.items() if kept.lasting}
            facts[type(fact), fact.key] = decode_record(encode(fact))
        return self._open(self.now, facts.values())

    def _open(self, now, facts=()):
        self.venue = Venue([*self._reference, *facts], now)
        self.ledger = self.venue.ledger
        return self._drain()

    def _order(self, firm, side, text, kind):
        wanted = terms(text)
        order = SendOrder(self.market, self.isin, side, wanted.price, wanted.size, OrderKind(kind))
        return self.send(firm, order)

    def _drain(self):
        postings = self.venue.drain()
        self.facts += [posting.record for posting in postings if posting.fact]
        for viewer in self.ledger.all(Participant):
            self.heard[viewer.code] += filter(None, (share(each, viewer) for each in postings))
        return Outcome([posting.record for posting in postings])
