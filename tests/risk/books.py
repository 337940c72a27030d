"""A firm's terminal without a window, on a venue where it can trade in every way."""

from decimal import Decimal

from terminal.client.entry import parse_size
from terminal.client.positions import Positions
from terminal.client.risk.portfolio import Portfolio
from terminal.client.view import MarketView
from terminal.protocol.base import Side
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Participant
from terminal.protocol.risk.opening import OpeningLine, SetOpeningPositions
from terminal.protocol.supervision.acts import DecideCase
from terminal.protocol.supervision.cases import (
    AnswerCase,
    Case,
    RequestAmendment,
    RequestCancellation,
)
from terminal.rules.phases import next_trading_day
from terminal.venue.audience import snapshot
from tests.scenario import terms


class Terminal:
    """It is fed as a real one is: by changes, and by a snapshot after a restart or a new day."""

    def __init__(self, scenario, firm="MM1"):
        self.scenario, self.firm, self.view = scenario, firm, MarketView()
        self.positions = Positions(self.view, firm)
        self.portfolio = Portfolio(self.view, firm, self.positions)
        self._heard, self._ledger = 0, None
        self.sync()

    def sync(self):
        ledger, heard = self.scenario.ledger, self.scenario.heard[self.firm]
        news, self._heard = heard[self._heard :], len(heard)
        if ledger is not self._ledger or any(isinstance(each, TradingDay) for each in news):
            self.view.replace_all(snapshot(ledger, ledger.table(Participant)[self.firm]))
        else:
            self.view.apply(news)
        self._ledger = ledger
        return self

    @property
    def line(self):
        return self.sync().portfolio.lines()[self.scenario.isin]

    @property
    def net(self):
        return self.sync().positions.net(self.scenario.isin)


def deal(scenario, text, firm="MM1"):
    """`buy 5m @ 99.50` against MM2, which leaves the book empty. Returns the trade."""
    side, wanted = text.split(" ", 1)
    buying = Side(side) is Side.BUY
    scenario.quote("MM2", **{"ask" if buying else "bid": wanted})
    (trade,) = (scenario.buy if buying else scenario.sell)(firm, wanted).trades
    return trade


def mark(scenario, mid):
    size, half = f"{scenario.listing.sizes.min_quote // 1000}k", Decimal("0.01")
    scenario.quote("MM3", f"{size} @ {Decimal(mid) - half}", f"{size} @ {Decimal(mid) + half}")


def next_day(scenario, day=None):
    scenario.at("09:00", day or next_trading_day(scenario.ledger.day))


def load(scenario, text, isin=None):
    """`long 5m @ 99.50`."""
    way, wanted = text.split(" ", 1)
    nominal = parse_size(wanted.split("@")[0]) * (1 if way == "long" else -1)
    line = OpeningLine(isin or scenario.isin, nominal, terms(wanted).price)
    scenario.send("MM1", SetOpeningPositions((line,)))


def cancel(scenario, trade):
    case = scenario.send(trade.buyer, RequestCancellation(trade.key)).last(Case)
    scenario.send(trade.seller, AnswerCase(case.key, agree=True))


def amend(scenario, trade, price):
    case = scenario.send(trade.buyer, RequestAmendment(trade.key, Decimal(price))).last(Case)
    scenario.send(trade.seller, AnswerCase(case.key, agree=True))
    scenario.send("OPS", DecideCase(case.key, True, reason="Both agree"))
