"""The venue: a deterministic state machine with one writer."""

from collections.abc import Iterable
from datetime import datetime

from terminal.protocol.base import Command, Record, type_name
from terminal.protocol.book import PullAll
from terminal.protocol.day import Wait
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.rules.permissions import find_participant
from terminal.rules.phases import in_rome
from terminal.venue import bondvision, imports, making, offbook, repo_rfq, risk, supervision
from terminal.venue.bondvision.rfq_life import RfqLife
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger, Posting
from terminal.venue.making.timekeeper import Timekeeper
from terminal.venue.membership.register import MemberRegister
from terminal.venue.mid_history import MidSamples
from terminal.venue.offbook.registration import Registrations
from terminal.venue.order_books import OrderBooks
from terminal.venue.publication.feed import PublicFeed
from terminal.venue.repo import RepoDesks
from terminal.venue.statistics import MarketStatistics
from terminal.venue.supervision.throttle import Throttle
from terminal.venue.trade_register import TradeRegister
from terminal.venue.trading_days import TradingDays


class Venue:
    """Give it the time with `advance` and commands with `submit`; `drain` what they changed.

    `records` is the reference data, followed by the journal's facts if there are any, and `now`
    is then the journal's last time. Nothing is matched again.
    """

    def __init__(self, records: Iterable[Record], now: datetime) -> None:
        self.ledger = ledger = Ledger(in_rome(now))
        for record in records:
            ledger.load(record)
        self.register = TradeRegister(ledger)
        self.throttle = Throttle(ledger)
        self.mids = MidSamples(ledger)
        self.public = PublicFeed(ledger)
        self.timekeeper = Timekeeper(ledger)
        books = OrderBooks(ledger, self.register)
        self.repo = RepoDesks(ledger, self.register.valuations)
        rfqs, registrations = RfqLife(ledger), Registrations(ledger)
        self._desks: list[Desk] = [
            TradingDays(ledger, self._end_day, self._start_day),
            self.register,
            *imports.desks(ledger, self.register),
            books,
            *bondvision.desks(ledger, self.register, rfqs),
            *offbook.desks(ledger, self.register, books, registrations),
            *self.repo.desks,
            *repo_rfq.desks(self.repo, rfqs, registrations),
            *supervision.desks(ledger, self.register, self.repo.register, books, self.pull),
            *risk.desks(ledger, self.register),
            *making.desks(ledger, books, self.timekeeper),
            MemberRegister(ledger, self.pull),
            MarketStatistics(ledger),
            self.public,
            self.mids,
        ]
        self._handlers: Handlers = {
            Wait: lambda _firm, _command: None,
            PullAll: lambda firm, _: self.pull(firm, ""),
        }
        self._publishers = [d.publish for d in self._desks if type(d).publish is not Desk.publish]
        for desk in self._desks:
            self._handlers |= desk.handlers()
            desk.recover()
        ledger.react()

    def advance(self, now: datetime) -> None:
        """Acts on each deadline up to `now`, in order. Time never runs backwards."""
        ledger = self.ledger
        if ledger.postings:
            self.publish()
        while ledger.expire_next(now):
            ledger.react()
            self.publish()
        if now > ledger.now:
            ledger.now = in_rome(now)

    def submit(self, firm: str, command: Command) -> Refusal | None:
        """A refused command changes nothing."""
        try:
            find_participant(self.ledger, firm)
            if (handle := self._handlers.get(type(command))) is None:
                raise Refused(Reason.STATE, f"{type_name(type(command))} needs a running venue")
            handle(firm, command)
        except Refused as refused:
            return refused.refusal
        self.ledger.react()
        return None

    def pull(self, firm: str, why: str) -> None:
        for desk in self._desks:
            desk.pull(firm, why)
        self.ledger.react()

    def stand_down(self, firm: str, why: str) -> None:
        """For a firm whose last connection is lost."""
        for desk in self._desks:
            desk.stand_down(firm, why)
        self.ledger.react()

    def publish(self) -> None:
        """Brings market data up to date. Between calls, many changes to a book cost one record."""
        for publish in self._publishers:
            publish()
            if self.ledger.unseen:
                self.ledger.react()

    def drain(self) -> list[Posting]:
        self.publish()
        postings, self.ledger.postings = self.ledger.postings, []
        return postings

    def _end_day(self) -> None:
        for desk in self._desks:
            desk.end_day()
        self.ledger.react()

    def _start_day(self) -> None:
        for desk in self._desks:
            desk.start_day()
