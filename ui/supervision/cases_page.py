"""Requests to cancel or amend: mine, or for the operator everyone's."""

from collections.abc import Callable

from PySide6.QtWidgets import QBoxLayout

from terminal.protocol.base import Command
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.cases import AnswerCase, Case, WithdrawCase
from terminal.protocol.trades import Trade
from terminal.rules.supervision.cancellation import check_answer, check_withdrawal
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.roles import is_member
from ui.kit.theme import side_tone
from ui.supervision import case_words as words
from ui.supervision.act_dialog import act_verb
from ui.supervision.case_view import CaseView

_TO_THE_PARTIES = "Reason, which both parties are told"


class CasesPage(GridPage[Case]):
    def __init__(self, context: Context) -> None:
        def tone(case: Case) -> str:
            return words.STATUS_TONES[case.status]

        def side(case: Case) -> str:
            return words.side_words(words.my_side(context, case), bool(case.repo))

        columns: list[Column[Case]] = [
            col.moment("Asked", lambda case: case.at, context.session.now),
            Column("State", 9, lambda case: case.status, str.capitalize, tone, bold=True),
            col.countdown("Left", lambda case: case.due, context.session.now),
            Column("By", 4.5, lambda case: case.requester, spare=7),
            Column("Side", 9, side, tone=lambda c: side_tone(words.my_side(context, c)), bold=True),
            col.size("Size", lambda case: case.size, width=5, spare=6),
            Column("Bond or repo", 19, lambda c: words.subject_words(context, c), grows=True),
            col.price("Price/rate", lambda case: case.price, bold=True),
            Column("Asks to", 15, words.wish_words, str.capitalize, spare=5),
            Column("Of", 4.5, lambda case: case.counterparty, spare=4, help="Who is asked"),
            Column("Market", 9, lambda c: context.market_name(c.market), tone="muted", spare=3),
            Column("Method", 8, lambda case: case.method, tone="muted", spare=2),
            Column("Trade", 15, lambda case: case.trade_id, tone="muted", spare=1),
        ]
        empty = "No request to cancel a trade has been made today."
        if not context.me.operator:
            empty += " To make one, select the trade in Trades and press C."
        rows = RecordRows(context.view, Case, earlier=True)
        grid = Grid(context, "cancellations", columns, rows, empty, ("Asked", True))
        grid.shows_prices = False
        grid.setMinimumHeight(68)
        super().__init__(context, grid, EarlierButton(context, Case))
        self.case = CaseView(context)
        self.case.hide()
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.setStretchFactor(grid, 1)
        layout.addWidget(self.case, 4)
        self._wanted = ""

    def reveal(self, key: str) -> None:
        """The answer to a request can arrive before the feed has its case."""
        self.filter.clear()
        self._wanted = key

    def refresh(self) -> None:
        super().refresh()
        grid = self.grid
        if self._wanted and grid.select(self._wanted):
            self._wanted = ""
        if grid.current_key is None and grid.table.keys:
            grid.select(grid.table.keys[0])
        if case := grid.current:
            self.case.show_case(case)
        self.case.setVisible(case is not None)
        self.summary.say(f"{sum(each.open for each in self.view.all(Case))} open")


def _party_verb(
    title: str,
    make: Callable[[Case], Command],
    check: Callable[[Context, Case], object],
    tone: str = "",
) -> Verb:
    def run(context: Context, case: Case) -> None:
        about = f"{words.wish_words(case)} {words.trade_words(context, case)}"
        context.send_once(make(case), f"{title}: {about}")

    def guard(context: Context, case: Case) -> None:
        context.session.require_live()
        check(context, case)

    return Verb(title, run, Case, guard, button_on=("case",), shown_to=is_member, tone=tone)


def _answer_verb(title: str, agree: bool, tone: str) -> Verb:
    def make(case: Case) -> AnswerCase:
        return AnswerCase(case.key, agree)

    def check(context: Context, case: Case) -> None:
        check_answer(context.view, context.firm, make(case))

    return _party_verb(title, make, check, tone)


def _decision(title: str, grant: bool, caption: Callable[[Case], str], tone: str) -> Verb:
    return act_verb(
        title,
        Case,
        lambda case: acts.DecideCase(case.key, grant),
        readers=_TO_THE_PARTIES,
        caption=lambda _, case: caption(case),
        button_on=("case",),
        tone=tone,
    )


def _reveal(subject: type, page: str) -> Verb:
    return act_verb(
        "Reveal identities",
        subject,
        lambda row: acts.RevealIdentities(row.trade_id),
        readers=_TO_THE_PARTIES,
        button_on=(page,),
    )


ANSWER_VERBS = (_answer_verb("Agree", True, "good"), _answer_verb("Refuse", False, "bad"))

CASE_VERBS = (
    *ANSWER_VERBS,
    _party_verb(
        "Withdraw the request",
        lambda case: WithdrawCase(case.key),
        lambda context, case: check_withdrawal(context.view, context.firm, case.key),
    ),
    _reveal(Case, "case"),
    _reveal(Trade, "trades"),
    _reveal(RepoTrade, "repo-trades"),
    act_verb(
        "Close the poll",
        Case,
        lambda case: acts.ClosePoll(case.key),
        readers="Reason, for the log",
        button_on=("case",),
    ),
    _decision("Deny the request", False, lambda _: "Let it stand…", ""),
    _decision(
        "Grant the request",
        True,
        lambda case: "Cancel the trade…" if case.new_price is None else "Amend the price…",
        "bad",
    ),
    Verb(
        "Show cancellation requests",
        lambda context, _: context.shell.show_page("cancellations").take_focus(),
        shortcut="Ctrl+J",
    ),
)
