"""Seeded random days on each cash book, checked after every step."""

import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from functools import cache
from random import Random

import pytest

from terminal.protocol.base import Command, Side
from terminal.protocol.book import (
    Depth,
    EnterQuote,
    Order,
    OrderKind,
    Quote,
    QuoteSide,
    QuoteStatus,
    SendOrder,
)
from terminal.protocol.trades import Trade
from terminal.protocol.wire import encode
from tests.scenario import CASH_BOOKS, Outcome, cash_book
from tests.venue.naive_book import NaiveBook

MAKERS = ("MM1", "MM2", "MM3", "MM4", "MM5", "MM6", "MM7", "MM8")
FIRMS = (*MAKERS, "PT1", "PT3")
SESSIONS = (("07:30", 15), ("08:00", 35), ("08:15", 250), ("17:30", 0))

pytestmark = pytest.mark.parametrize(
    ("market", "seed"), [(market, seed) for market in CASH_BOOKS for seed in range(3)]
)


@dataclass
class Step:
    """`left` is each firm's size on each side afterwards, hidden and suspended size included."""

    firm: str | None
    command: Command | None
    outcome: Outcome
    phase: str
    depth: Depth
    left: dict
    modelled: tuple


class RandomDays:
    """Sends the same commands to the venue and to the model, and notes what each then holds."""

    def __init__(self, market, seed):
        self.random = Random(f"{market}/{seed}")
        self.book = book = cash_book(market, at="07:00")
        self.sizes = book.listing.sizes
        self.model = NaiveBook(self.sizes.min_quote, self.sizes.min_trade)
        self.steps = []
        for day in (date(2026, 12, 21), date(2026, 12, 22)):
            for start, commands in SESSIONS:
                outcome = book.at(start, day)
                {"08:15": self.model.open, "17:30": self.model.close}.get(start, list)()
                self._note(None, None, outcome)
                for _ in range(commands):
                    book.wait(1)
                    self._act()

    def _act(self):
        book, model, draw = self.book, self.model, self.random.random()
        firm = self.random.choice(MAKERS)
        if draw < 0.3 and book.phase != "pre-market":
            self._order(self.random.choice(FIRMS))
        elif draw < 0.8:
            self._quote(firm)
        elif firm in model.suspended:
            model.resume(firm)
            self._note(firm, None, book.resume(firm))
        elif model.entries_of(firm):
            verb = self.random.choice(("suspend", "suspend", "cancel"))
            getattr(model, verb)(firm)
            self._note(firm, None, getattr(book, verb)(firm))

    def _order(self, firm):
        side, kind = self.random.choice(list(Side)), self.random.choice(list(OrderKind))
        price, size = self._price(side.sign * 3), self._size(self.sizes.min_trade)
        order = SendOrder(self.book.market, self.book.isin, side, price, size, kind)
        self.model.order(firm, side is Side.BUY, price, size, kind is OrderKind.FILL_OR_KILL)
        self._note(firm, order, self.book.send(firm, order))

    def _quote(self, firm):
        old = self.book.quote_of(firm)
        bid, ask = self._side(old and old.bid, -2), self._side(old and old.ask, 2)
        if bid.price >= ask.price or self.random.random() < 0.2:
            bid, ask = self.random.choice([(bid, None), (None, ask)])
        quote = EnterQuote(self.book.market, self.book.isin, bid, ask)
        self.model.quote(firm, *(s and (s.price, s.size, s.visible or s.size) for s in (bid, ask)))
        self._note(firm, quote, self.book.send(firm, quote))

    def _side(self, old, offset):
        """Often at the old price, so that keeping and losing a place are both tried."""
        price = old.price if old and self.random.random() < 0.5 else self._price(offset)
        visible, size = sorted(self._size(self.sizes.min_quote) for _ in range(2))
        return QuoteSide(price, size, self.random.choice([None, visible]))

    def _price(self, offset):
        return Decimal(9950 + offset + self.random.randint(-3, 3)).scaleb(-2)

    def _size(self, minimum):
        increments = self.random.randint(0, self.random.choice((3, 24)))
        return minimum + increments * self.sizes.increment

    def _note(self, firm, command, outcome):
        book, model = self.book, self.model
        left = {
            (quote.firm, side): working.size
            for quote in book.ledger.all(Quote)
            for side, working in ((Side.BUY, quote.bid), (Side.SELL, quote.ask))
            if working and quote.status is not QuoteStatus.ENDED
        }
        entries = model.queue + [entry for held in model.suspended.values() for entry in held]
        sizes = {(each.firm, Side.BUY if each.buys else Side.SELL): each.size for each in entries}
        depth = ((), ()) if book.phase == "pre-market" else (model.depth(True), model.depth(False))
        modelled, model.trades = (model.trades, depth, sizes), []
        self.steps.append(Step(firm, command, outcome, book.phase, book.depth, left, modelled))


played = cache(RandomDays)


def test_the_book_agrees_with_a_naive_model(market, seed):
    steps = played(market, seed).steps
    for number, step in enumerate(steps):
        trades = [(each.buyer, each.seller, each.price, each.size) for each in step.outcome.trades]
        found = (trades, (step.depth.bids, step.depth.asks), step.left)
        assert found == step.modelled, f"step {number}: {step.firm} sent {step.command}"
    assert sum(len(step.outcome.trades) for step in steps) > 100


def test_size_is_conserved(market, seed):
    """What a side held is traded or still there, but for a remainder too small to quote."""
    days = played(market, seed)
    held = {}
    for step in days.steps:
        traded = Counter()
        for trade in step.outcome.trades:
            assert trade.size >= days.sizes.min_trade and trade.buyer != trade.seller
            traded.update({(trade.buyer, Side.BUY): trade.size})
            traded.update({(trade.seller, Side.SELL): trade.size})
        if isinstance(sent := step.command, SendOrder):
            filled = traded.pop((step.firm, sent.side), 0)
            assert filled == step.outcome.last(Order).filled <= sent.size
            assert sent.kind is OrderKind.FILL_AND_KILL or filled in (0, sent.size)
        elif isinstance(sent, EnterQuote):
            for side, terms in ((Side.BUY, sent.bid), (Side.SELL, sent.ask)):
                held[step.firm, side] = terms.size if terms else 0
        for key in {*held, *traded, *step.left}:
            gone = held.get(key, 0) - traded[key] - step.left.get(key, 0)
            if key in step.left:
                assert gone == 0
            elif traded[key]:
                assert 0 <= gone < days.sizes.min_quote
            else:
                assert gone == 0 or key[0] == step.firm or step.phase == "closed"
        held = dict(step.left)


def test_an_open_book_is_never_crossed(market, seed):
    crossed_in = {
        step.phase
        for step in played(market, seed).steps
        if step.depth.mid and step.depth.bids[0][0] >= step.depth.asks[0][0]
    }
    assert crossed_in == {"offer"}


def test_a_rivals_name_arrives_only_on_a_trade_with_it_that_is_not_cleared(market, seed):
    heard = played(market, seed).book.heard
    for viewer in (*FIRMS, "EU1"):
        for record in heard[viewer]:
            names = set(re.findall(r"\b(?:MM|PT)\d+\b", encode(record).decode())) - {viewer}
            if names:
                assert isinstance(record, Trade) and viewer in record.parties, record
                assert market == "denmark" or (market != "italy-cash" and "PT3" in record.parties)


def test_hidden_size_reaches_only_its_owner(market, seed):
    days = played(market, seed)
    shown = [step.modelled[1] for step in days.steps]
    for viewer in (*FIRMS, "OPS"):
        heard = days.book.heard[viewer]
        depths = {(each.bids, each.asks) for each in heard if isinstance(each, Depth)}
        assert depths <= set(shown)
        for quote in (each for each in heard if isinstance(each, Quote) and each.firm != viewer):
            assert viewer == "OPS"
            assert all(s.size == s.shown == s.visible for s in (quote.bid, quote.ask) if s)
