"""Repo RFQ, axes, registration and cancellation in the market's words."""

from datetime import date
from decimal import Decimal

from terminal.client.entry import parse_size
from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import AcceptQuote, AnswerRfq, RfqQuote, answer_key
from terminal.protocol.offbook.registration import AcceptRegistration
from terminal.protocol.repo.book import EnterRepoQuote, RateSide, SendRepoOrder
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.repo_rfq.registration import (
    RegisterRepo,
    RegisterRepoFromBest,
    RepoRegistration,
)
from terminal.protocol.repo_rfq.rfq import RepoLeg, RepoRfq, RequestRepoQuotes
from tests.scenario import Scenario, first_isin, terms

ITALY, GCM = "italy-repo", "bv-gcm"
GC_WEEK, GC_OVERNIGHT = Contract("GC-IT", Term.ONE_WEEK), Contract("GC-IT", Term.OVERNIGHT)
BTP_MONTH = Contract(first_isin("BTP"), Term.ONE_MONTH)
BROKEN = Contract("GC-IT", Term.BROKEN, start=date(2026, 12, 28), end=date(2027, 1, 15))
SIDES = {"give": Side.BUY, "take": Side.SELL}


def leg(text, contract=GC_WEEK):
    """`give 50m`."""
    side, size = text.split()
    return RepoLeg(contract, SIDES[side], parse_size(size))


def deal(text):
    """`give 50m @ 2.01` as a side, a rate and a size."""
    side, rest = text.split(maxsplit=1)
    return SIDES[side], terms(rest).price, terms(rest).size


class RepoDesk(Scenario):
    def ask(self, client, *legs, dealers=("MM1", "MM2", "MM3")):
        return self.send(client, RequestRepoQuotes(self.market, legs, dealers)).last(RepoRfq)

    def answer(self, rfq, dealer, *rates, seconds=None):
        prices = tuple(rate and Decimal(rate) for rate in rates)
        return self.send(dealer, AnswerRfq(rfq.key, prices, seconds))

    def take(self, rfq, dealer, lot=None, version=None):
        version = version or self.ledger.get(RfqQuote, answer_key(rfq.key, dealer)).version
        return self.send(rfq.client, AcceptQuote(rfq.key, dealer, version, lot))

    def report(self, firm, other, text, contract=GC_WEEK, agreed_at=None):
        report = RegisterRepo(self.market, contract, other, *deal(text), agreed_at or self.now)
        return self.send(firm, report).last(RepoRegistration)

    def from_best(self, firm, text, contract=GC_WEEK):
        request = RegisterRepoFromBest(self.market, contract, *deal(text))
        return self.send(firm, request).last(RepoRegistration)

    def accept(self, registration):
        acceptance = AcceptRegistration(registration.key, registration.version)
        return self.send(registration.awaited, acceptance).last(RepoTrade)

    def registered(self, firm, other, text, contract=GC_WEEK):
        return self.accept(self.report(firm, other, text, contract))

    def offer(self, firm, text, contract=GC_WEEK):
        """The firm would take cash on the book."""
        ask = RateSide(terms(text).price, terms(text).size)
        return self.send(firm, EnterRepoQuote(ITALY, contract, ask=ask))

    def interdealer(self, text, contract=GC_WEEK):
        self.offer("MM10", text, contract)
        order = SendRepoOrder(ITALY, contract, *deal(f"give {text}"))
        return self.send("MM11", order).last(RepoTrade)

    def now_is(self, record):
        return self.ledger.get(type(record), record.key)

    def told(self, firm, kind):
        return [record for record in self.heard[firm] if type(record) is kind]
