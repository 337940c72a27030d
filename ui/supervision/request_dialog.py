"""Asking, from the blotter, to cancel a trade or amend its price."""

from dataclasses import replace
from datetime import datetime
from functools import partial

from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.cases import Case, Ground, RequestAmendment, RequestCancellation
from terminal.protocol.trades import Trade
from terminal.protocol.words import clock_words, countdown_words, size_words
from terminal.rules.permissions import refusal_of
from terminal.rules.supervision import cancellation
from terminal.rules.supervision.cancellation import AnyTrade
from terminal.rules.supervision.decisions import stands
from terminal.rules.supervision.messages import LONGEST_TEXT
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.feature import ExtraColumn, Verb
from ui.kit.fields import Field, NumberField, Picker
from ui.kit.page import Dialog
from ui.kit.roles import is_member
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, captioned, column, framed, row
from ui.supervision.case_words import ground_words, side_words

_TITLE = "Ask to cancel…"


class RequestDialog(Dialog):
    def __init__(self, context: Context, trade: AnyTrade) -> None:
        super().__init__(context, f"Ask about trade {trade.trade_id}")
        self._trade, side = trade, trade.side_of(context.firm)
        if isinstance(trade, RepoTrade):
            self._level, traded = "rate", f"{trade.name} at {trade.rate}%"
        else:
            self._level, traded = "price", f"{context.bond_name(trade.isin)} at {trade.price}"
        self._terms = f"{size_words(trade.size)} {traded}"
        repo = isinstance(trade, RepoTrade)
        doing = side_words(side, repo)
        where = (
            f"On {context.market_name(trade.market)} at {clock_words(trade.at)},"
            f" with {trade.counterparty_of(context.firm)}"
        )
        self.amend = Choice(
            "Request", {False: "Cancel the trade", True: f"Amend its {self._level}"}
        )
        grounds = {each: ground_words(each, repo).capitalize() for each in Ground}
        self.ground = Picker("What went wrong", grounds)
        self.price = NumberField(self._level.title(), placeholder=f"new {self._level}")
        self.note = Field("Note", "optional", characters=60)
        self.note.setMaxLength(LONGEST_TEXT)
        self.clock = Label(wrap=True)
        self.clock.setAccessibleName("Time left")
        self.clock.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + 4)
        readers = "only the operator reads" if trade.anonymous else "the other party also reads"
        form = column(
            Label(f"{doing} {self._terms}", "heading", side_tone(side)),
            Label(where, tone="muted"),
            row(self.amend, self.ground, self.price, None),
            captioned(f"Note, which {readers}", self.note),
            self.clock,
            gap=8,
        )
        sheet = framed(form, "sheet")
        self.bar = SendBar(context, sheet, "Ask", self._draft, Button("Close", self.close))
        self.bar.done.connect(self._follow_case)
        self.amend.chosen.connect(self._show_choice)
        self.fill(column(sheet, self.bar, gap=10))
        self._show_choice()
        self.refresh()

    def refresh(self) -> None:
        self.clock.say(*self._prospects())
        self.bar.refresh()

    def _show_choice(self) -> None:
        self.ground.setVisible(not self.amend.value)
        self.price.setVisible(self.amend.value)
        (self.price if self.amend.value else self.note).setFocus()

    def _prospects(self) -> tuple[str, str]:
        if refusal_of(partial(_check, self.context, self._trade)):
            return "", "muted"
        if self.amend.value:
            return (
                f"The other party must agree to the new {self._level}, and then the operator.",
                "muted",
            )
        if (left := _one_sided_left(self.context, self._trade)) is None:
            return "The trade can now be cancelled only if the other party agrees.", "muted"
        return (
            f"{countdown_words(left)} left to ask for a one-sided cancellation: if the other party"
            f" refuses, the trade is still cancelled when its {self._level} is off fair value"
            " against you."
        ), "warning"

    def _draft(self) -> Draft:
        context, key, note = self.context, self._trade.key, self.note.text()
        request: RequestCancellation | RequestAmendment
        if self.amend.value:
            request = RequestAmendment(key, self.price.value(), note)
            words = f"Ask to amend {self._terms} to {request.price}"
        else:
            request = RequestCancellation(key, self.ground.value or Ground.WRONG_PRICE, note)
            words = f"Ask to cancel {self._terms}"
        cancellation.check_request(context.view, context.firm, request, context.session.now())
        return Draft(request, words)

    def _follow_case(self) -> None:
        self.close()
        if self.bar.sent and (cases := self.bar.sent.records(Case)):
            self.context.shell.show_page("cancellations").reveal(cases[0].key)


def _one_sided_left(context: Context, trade: AnyTrade) -> float | None:
    end = _one_sided_end(context, trade)
    return (end - context.session.now()).total_seconds() if end else None


def _one_sided_end(context: Context, trade: AnyTrade) -> datetime | None:
    view, now = context.view, context.session.now()
    rulebook = view.get(Rulebook, trade.market)
    if not (rulebook and rulebook.cancellation and stands(trade)):
        return None
    possible = cancellation.one_sided_method(view, context.firm, trade, now)
    if possible is None or cancellation.open_case(view, trade.key):
        return None
    return cancellation.one_sided_ends(view, trade)


def _check(context: Context, trade: AnyTrade) -> None:
    context.session.require_live()
    cancellation.check_may_ask(context.view, context.firm, trade.key, context.session.now())


def _caption(context: Context, trade: AnyTrade) -> str:
    left = _one_sided_left(context, trade)
    return _TITLE if left is None else f"{_TITLE} {countdown_words(left)}"


def _countdown(context: Context) -> Column[AnyTrade]:
    meaning = "Time left to ask for a one-sided cancellation. Press C to ask"
    end, now = partial(_one_sided_end, context), context.session.now
    quiet = {"tone": "muted", "bold": False, "hidden": context.me.operator}
    return col.countdown("To ask", end, now, width=5.5, help=meaning, spare=9, **quiet)


REQUEST_VERB = Verb(
    _TITLE,
    lambda context, trade: RequestDialog(context, trade).show(),
    Trade,
    _check,
    key="C",
    button_on=("trades",),
    caption=_caption,
    shown_to=is_member,
)

REPO_REQUEST_VERB = replace(REQUEST_VERB, subject=RepoTrade, button_on=("repo-trades",))

WINDOW_COLUMN = ExtraColumn("trades", "Price", _countdown)
