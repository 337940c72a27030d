"""Alerts the trader to notices and decisions, and lists what waits for an answer."""

from collections.abc import Iterator
from functools import partial
from typing import Generic

from terminal.client.view import MarketView
from terminal.protocol.records import R
from terminal.protocol.supervision.cases import Case, CaseStatus, Poll, Reply
from terminal.protocol.supervision.notices import Incident, Message, Notice
from terminal.protocol.supervision.stoppages import Stoppage, StoppageKind
from terminal.protocol.trades import Trade
from terminal.protocol.words import size_words
from terminal.rules.supervision.messages import unread
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Waiting
from ui.supervision import case_words as words
from ui.supervision.cases_page import ANSWER_VERBS
from ui.supervision.messages import mark_read
from ui.supervision.notices import NOTICE_TONES
from ui.supervision.poll_page import decline, question, waiting_polls


class News(Generic[R]):
    """Records that have really changed, with what they were: a snapshot repeats them all."""

    def __init__(self, view: MarketView, kind: type[R]) -> None:
        self._table = view.table(kind)
        self._changes = view.watch(kind)
        self._known = dict(self._table)

    def take(self) -> Iterator[tuple[R | None, R]]:
        keys = self._changes.take()
        known = self._known
        if keys is None:
            self._known = {}
        for key in sorted(self._table if keys is None else keys):
            if (record := self._table.get(key)) is not None:
                old, self._known[key] = known.get(key), record
                if old != record:
                    yield old, record


class Supervision(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        view = context.view
        self._notices, self._cases = News(view, Notice), News(view, Case)
        self._trades = News(view, Trade)
        self._changes = view.watch(Case, Poll, Message, Stoppage, Incident)
        self._waiting: list[Waiting] = []

    def tick(self) -> None:
        context, announce = self.context, self.context.shell.announce
        for _, notice in self._notices.take():
            announce(notice.text, NOTICE_TONES.get(notice.kind, "accent"))
        for was, case in self._cases.take():
            if context.firm in case.parties and (news := _case_news(context, was, case)):
                announce(f"{words.trade_words(context, case)}: {news}", "warning")
        for before, trade in self._trades.take():
            if context.firm in trade.parties and before and before.note != trade.note:
                terms = (
                    f"{size_words(trade.size)} {context.bond_name(trade.isin)} at {before.price}"
                )
                side = trade.side_of(context.firm).upper()
                announce(f"{side} {terms}: {trade.note}", "warning")
        if self._changes.any():
            mine = self._for_the_operator() if context.me.operator else self._for_a_member()
            self._waiting = [*mine, *self._messages()]
            if any(incident.end is None for incident in context.view.all(Incident)):
                context.flags["incident"] = "MAJOR INCIDENT"
            else:
                context.flags.pop("incident", None)

    def waiting(self) -> list[Waiting]:
        return self._waiting

    def _for_a_member(self) -> Iterator[Waiting]:
        context = self.context
        for case in context.view.all(Case):
            if case.status is CaseStatus.ASKED and case.counterparty == context.firm:
                answers = tuple(
                    Answer(
                        v.title,
                        partial(v.run, context, case),
                        partial(v.check, context, case),
                        v.tone,
                    )
                    for v in ANSWER_VERBS
                    if v.check
                )
                kind = "Cancel request" if case.new_price is None else "Amend request"
                terms = f"{words.trade_words(context, case)}. {words.request_words(context, case)}"
                yield Waiting(case.key, kind, terms, case.due, "cancellations", answers)
        for poll in waiting_polls(context):
            answers = (Answer("Decline", partial(decline, context, poll)),)
            yield Waiting(
                poll.key, "Poll", question(context, poll), poll.answer_by, "poll", answers
            )

    def _for_the_operator(self) -> Iterator[Waiting]:
        context = self.context
        for case in context.view.all(Case):
            if case.status is CaseStatus.REVIEW:
                terms = f"{case.requester} asks to {words.wish_words(case)}: "
                terms += words.trade_words(context, case)
                yield Waiting(case.key, "Decision", terms, case.due, "cancellations")
        for stop in context.view.all(Stoppage):
            if stop.active and stop.kind in (StoppageKind.STATIC, StoppageKind.DYNAMIC):
                yield Waiting(stop.key, "Halt", stop.words, stop.until, "halts")

    def _messages(self) -> Iterator[Waiting]:
        context = self.context
        latest = {message.sender: message for message in unread(context.view, context.firm)}
        for sender, message in latest.items():
            answers = (Answer("Mark read", partial(mark_read, context, sender)),)
            text = f"{sender}: {' '.join(message.text.split())}"
            yield Waiting(message.key, "Message", text, None, "messages", answers)


def _case_news(context: Context, was: Case | None, case: Case) -> str:
    """A trade that is cancelled or amended speaks for itself."""
    if was is None or case.status in (CaseStatus.CANCELLED, CaseStatus.AMENDED):
        return ""
    if was.open and not case.open:
        return case.outcome
    if was.reply is Reply.AWAITED and case.reply is not was.reply:
        return f"{words.reply_words(context, case)}; it is now with the operator"
    return ""
