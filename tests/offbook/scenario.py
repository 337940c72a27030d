"""A scenario that also speaks of registrations and mid-price orders."""

from datetime import timedelta
from decimal import Decimal

from terminal.client.entry import parse_size
from terminal.protocol.base import Side
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.directory import Participant
from terminal.protocol.offbook.mid_price import MidOrder, MidOrderKind, SendMidOrder
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    RegisterFromBest,
    RegisterTrade,
    Registration,
    RejectRegistration,
    WithdrawRegistration,
)
from terminal.protocol.records import Records
from terminal.protocol.trades import Statistics
from terminal.rules.offbook.mid_price import mid_of
from terminal.venue.audience import snapshot
from tests.scenario import Scenario, terms


class OffBook(Scenario):
    """Answers go to the latest registration, in the version that stands."""

    @property
    def registration(self):
        return list(self.ledger.all(Registration))[-1]

    @property
    def mid(self):
        return mid_of(self.ledger, self.listing)

    def seen_by(self, firm):
        """The records that the firm's terminal would hold."""
        records = Records()
        for record in snapshot(self.ledger, self.ledger.table(Participant)[firm]):
            records.put(record)
        return records

    def report(self, firm, side, text, other, seconds_ago=60, settlement=None):
        wanted, agreed_at = terms(text), self.now - timedelta(seconds=seconds_ago)
        what = (self.market, self.isin, other, Side(side), wanted.price, wanted.size)
        return self.send(firm, RegisterTrade(*what, agreed_at, settlement)).last(Registration)

    def request(self, firm, side, text):
        wanted = terms(text)
        request = RegisterFromBest(self.market, self.isin, Side(side), wanted.price, wanted.size)
        return self.send(firm, request).last(Registration)

    def accept(self, firm, version=None):
        latest = self.registration
        return self.send(firm, AcceptRegistration(latest.key, version or latest.version))

    def counter(self, firm, text):
        wanted, latest = terms(text), self.registration
        counter = CounterRegistration(latest.key, latest.version, wanted.price, wanted.size)
        return self.send(firm, counter).last(Registration)

    def reject(self, firm):
        return self.send(firm, RejectRegistration(self.registration.key))

    def withdraw(self, firm):
        return self.send(firm, WithdrawRegistration(self.registration.key))

    def at_mid(self, firm, side, text, kind="fas", at_least=None):
        wanted = terms(text)
        what = (self.market, self.isin, Side(side), wanted.price, wanted.size, MidOrderKind(kind))
        return self.send(firm, SendMidOrder(*what, at_least and parse_size(at_least)))

    def mid_order(self, firm):
        return [order for order in self.ledger.all(MidOrder) if order.firm == firm][-1]

    def dealers_quote(self, bid, ask):
        self.ledger.post(BondVisionMid(self.isin, Decimal(bid), Decimal(ask), 3))
        self.ledger.react()
        return self._drain()

    def closed_yesterday_at(self, price):
        self.ledger.post(Statistics(self.market, self.isin, reference=Decimal(price)))

    def lose_connection(self, firm):
        self.venue.stand_down(firm, "Your connection was lost")
        return self._drain()
