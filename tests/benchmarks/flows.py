"""Seeded flows of orders, and three ways to play one: the book, the whole engine, `pyorderbook`.

Each player builds its own messages from the same plain tuples, inside the time that is measured,
and returns its trades as (ticks, size).
"""

import logging
from datetime import date, time, timedelta
from decimal import Decimal
from random import Random
from typing import NamedTuple

import pyorderbook

from terminal.protocol.base import Side
from terminal.protocol.book import EnterQuote, QuoteSide, SendOrder
from terminal.protocol.directory import Participant
from terminal.protocol.rulebook import Role
from terminal.protocol.trades import Statistics, Trade
from terminal.rules.phases import rome_time
from terminal.rules.reference import reference_records
from terminal.venue.book import Book, Resting
from terminal.venue.engine import Venue

logging.getLogger().setLevel(logging.WARNING)  # pyorderbook lowers it on import.

MARKET, ISIN, DAY = "ebm", "DE000BU2Z064", date(2026, 12, 21)
TICK, PAR, MILLION = Decimal("0.01"), 10_000, 1_000_000
MAKERS, SHARE_OF_ORDERS = 14, 0.1


class Step(NamedTuple):
    """Each leg is (side, ticks, size). Legs that `rest` replace the firm's earlier ones."""

    firm: str
    legs: tuple[tuple[Side, int, int], ...]
    rest: bool = True


def plain_flow(length):
    """Limit orders scattered around one price, each from a new firm. Most of them trade."""
    random, sides = Random(1), list(Side)
    return [
        Step(f"F{n}", ((random.choice(sides), PAR + random.randint(-10, 10), _size(random)),))
        for n in range(length)
    ]


def dealers_flow(length):
    """Makers replace two-sided quotes, and one step in ten is a fill-and-kill order."""
    random, sides, flow, last = Random(1), list(Side), [], {}
    while len(flow) < length:
        if random.random() < SHARE_OF_ORDERS:
            side = random.choice(sides)
            flow.append(Step("TAKER", ((side, PAR + 3 * side.sign, _size(random)),), rest=False))
            continue
        firm, size = f"F{random.randrange(MAKERS)}", _size(random)
        bid, ask = PAR - random.randint(1, 8), PAR + random.randint(1, 8)
        # At an unchanged price the venue would keep a side's place, which the peer cannot do.
        if {bid, ask}.isdisjoint(last.get(firm, ())):
            last[firm] = bid, ask
            flow.append(Step(firm, ((Side.BUY, bid, size), (Side.SELL, ask, size))))
    return flow


def peer(flow):
    book, live = pyorderbook.Book(), {}
    make = {Side.BUY: pyorderbook.bid, Side.SELL: pyorderbook.ask}

    def play():
        trades = []
        for firm, legs, rest in flow:
            for order in live.pop(firm, ()):
                if order.quantity:
                    book.cancel(order)
            orders = [make[side](ISIN, ticks, size) for side, ticks, size in legs]
            for order in orders:
                for trade in book.match(order).trades:
                    trades.append((trade.fill_price, trade.fill_quantity))
            if rest:
                live[firm] = orders
            elif order.quantity:
                book.cancel(order)
        return trades

    return play


def book_alone(flow):
    """For the plain flow."""
    book = Book(min_trade=MILLION)

    def play():
        trades = []
        for firm, ((side, ticks, size),), _ in flow:
            if book.meets(side, ticks):
                for resting, taken in book.sweep(firm, side, ticks, size):
                    trades.append((resting.ticks, taken))
                    size -= taken
            if size:
                book.rest(Resting(firm, side, ticks, size, size, size, MILLION))
        return trades

    return play


def whole_engine(flow, batch=1):
    """The clock moves, and market data is published, once for each `batch` of commands."""
    firms = dict.fromkeys(step.firm for step in flow)
    members = [Participant(firm, firm, {MARKET: Role.MARKET_MAKER}, {}, True) for firm in firms]
    # With a reference price, the price limit and the static breaker are on too.
    reference = Statistics(MARKET, ISIN, reference=PAR * TICK)
    start = rome_time(DAY, time(9))
    venue = Venue([*reference_records(), *members, reference], start)
    venue.drain()
    batches = {
        start + timedelta(milliseconds=n): flow[n : n + batch] for n in range(0, len(flow), batch)
    }

    def play():
        for now, steps in batches.items():
            venue.advance(now)
            for firm, legs, rest in steps:
                if refusal := venue.submit(firm, _quote(legs) if rest else _order(*legs[0])):
                    raise AssertionError(refusal)
            venue.drain()
        return [(trade.price / TICK, trade.size) for trade in venue.ledger.all(Trade)]

    return play


def _quote(legs):
    sides = {side: QuoteSide(ticks * TICK, size) for side, ticks, size in legs}
    return EnterQuote(MARKET, ISIN, *map(sides.get, _SIDES))


def _order(side, ticks, size):
    return SendOrder(MARKET, ISIN, side, ticks * TICK, size)


def _size(random):
    return random.randint(1, 10) * MILLION


_SIDES = (Side.BUY, Side.SELL)
