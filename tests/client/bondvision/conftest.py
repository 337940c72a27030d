import pytest

from terminal.client.bondvision.auto_quoter import AutoQuoter
from terminal.client.bondvision.inbox import OpenRfqs, requests
from terminal.client.bondvision.mids import Mids
from terminal.client.bondvision.pricer import Pricer, QuotingRules
from terminal.client.bondvision.sheet import Sheet
from terminal.client.sent import Sent
from terminal.client.view import MarketView
from terminal.protocol.book import EnterQuote
from terminal.protocol.directory import Participant
from terminal.protocol.wire import Result
from terminal.venue.audience import snapshot
from tests.scenario import BUND, terms
from tests.venue.bondvision.dealing import Dealing


class Seat:
    """A firm's desk tools on a real venue. A command stays on its way until `deliver`."""

    def __init__(self, bv, firm):
        self.bv, self.firm, self.view = bv, firm, MarketView()
        self.view.replace_all(snapshot(bv.ledger, bv.ledger.get(Participant, firm)))
        self.held, self.on_the_way, self.sent = {}, [], []
        self.mids = Mids(self.view, bv.now)
        self.pricer = Pricer(
            self.view, self.mids, lambda i: self.held.get(i, 0), QuotingRules(), lambda _: []
        )
        self.auto = AutoQuoter(self.pricer, firm, self._send)
        self.sheet = Sheet(self.pricer, firm, [], self._send)
        self._open, self._read = OpenRfqs(self.view), len(bv.heard[firm])

    @property
    def inbox(self):
        return list(requests(self.view, self.firm, self._open(), self.auto).values())

    def book(self, bid, ask, market="ebm"):
        self.bv.send("MM9", EnterQuote(market, BUND, terms(f"5m @ {bid}"), terms(f"5m @ {ask}")))
        self.look()

    def look(self):
        heard = self.bv.heard[self.firm]
        self.view.apply(heard[self._read :])
        self._read = len(heard)
        self.mids.tick(self.bv.now)

    def think(self):
        self.look()
        self.auto.tick(self._open(), self.bv.now)
        self.sheet.tick(self.bv.now)

    def deliver(self):
        while self.on_the_way:
            sent = self.on_the_way.pop(0)
            sent.settle(Result(sent.command.id, self.bv.venue.submit(self.firm, sent.command)))
        self.bv.wait(0)
        self.look()

    def run(self, seconds=0):
        for second in range(seconds + 1):
            self.bv.wait(min(second, 1))
            self.think()
            self.deliver()

    def _send(self, command):
        self.sent.append(command)
        self.on_the_way.append(Sent(command, "", self.bv.now))
        return self.on_the_way[-1]


@pytest.fixture
def bv():
    return Dealing()


@pytest.fixture
def dealer(bv):
    seat = Seat(bv, "MM1")
    seat.book("99.50", "99.54")
    return seat


@pytest.fixture
def client(bv):
    return Seat(bv, "EU1")
