"""The queue of bilateral matches, and my limits and bars (IT 41)."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from terminal.protocol.base import Side
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.credit import (
    AcceptMatch,
    CreditLine,
    Ground,
    Match,
    MatchStatus,
    RefuseMatch,
    SetCreditLine,
    line_key,
)
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.words import size_words
from terminal.rules.repo.contracts import repo_markets, uses_ccp
from terminal.rules.repo.credit import check_answer, check_credit_line, credit_used
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows, RecordRows
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import SizeField
from ui.repo.parts import (
    SIDE_WORDS,
    contract_column,
    deals_on_the_book,
    rate_column,
    rate_words,
    side_column,
)


def _side(context: Context, match: Match) -> Side:
    return Side.BUY if match.buyer == context.firm else Side.SELL


def _other(context: Context, match: Match) -> str:
    return match.seller if match.buyer == context.firm else match.buyer


def match_words(context: Context, match: Match) -> str:
    return (
        f"{SIDE_WORDS[_side(context, match)]} {size_words(match.size)} {match.name}"
        f" at {rate_words(match.rate)} with {_other(context, match)}"
    )


class CreditQueue(GridPage[Match]):
    def __init__(self, context: Context) -> None:
        def state(match: Match) -> str:
            if match.waits_for(context.firm):
                return "Silence accepts it"
            return match.note or f"Waiting for {_other(context, match)}"

        def tone(match: Match) -> str:
            return {MatchStatus.WAITING: "warning", MatchStatus.ACCEPTED: "good"}.get(
                match.status, "bad"
            )

        columns: list[Column[Match]] = [
            col.countdown("Left", lambda match: match.deadline, context.session.now),
            col.clock("Time", lambda match: match.at, spare=1),
            side_column(partial(_side, context)),
            col.size("Size", lambda match: match.size, width=5),
            contract_column(lambda match: match.name),
            rate_column("Rate", lambda match: match.rate, bold=True),
            Column("With", 4.5, partial(_other, context)),
            Column("State", 15, state, tone=tone, grows=True),
        ]
        empty = "A bilateral match waits here for its credit check. Silence accepts it."
        rows = RecordRows(context.view, Match)
        super().__init__(
            context, Grid(context, "repo-credit", columns, rows, empty, ("Time", True))
        )
        self.grid.shows_prices = False
        self.filter.hide()


def _check_match(context: Context, match: Match) -> None:
    context.session.require_live()
    check_answer(context.view, context.firm, match.key)


def _match_verb(title: str, ground: Ground | None, tone: str) -> Verb:
    def answer(context: Context, match: Match) -> None:
        command = RefuseMatch(match.key, ground) if ground else AcceptMatch(match.key)
        context.send_once(command, f"{title} · {match_words(context, match)}")

    on = ("repo-credit",)
    return Verb(
        title, answer, Match, _check_match, button_on=on, shown_to=deals_on_the_book, tone=tone
    )


MATCH_VERBS = (
    _match_verb("Accept", None, "good"),
    _match_verb("Refuse: credit", Ground.CREDIT_LINES, "bad"),
    _match_verb("Refuse: documents", Ground.DOCUMENTATION, "bad"),
)


class LineRow(NamedTuple):
    firm: Participant
    line: CreditLine
    used: int

    @property
    def left(self) -> int | None:
        limit = self.line.limit
        return 0 if self.line.barred else None if limit is None else max(0, limit - self.used)

    @property
    def state(self) -> str:
        if self.line.barred:
            return "Barred"
        return "No limit" if self.left is None else "Open" if self.left else "Full"


class CreditLines(GridPage[LineRow]):
    def __init__(self, context: Context) -> None:
        self._deals = context.view.watch(RepoTrade, Match)
        self._used: Counter[str] = Counter()
        self.limit = SizeField("Limit", "limit, millions")
        self.limit.setFixedWidth(self.limit.sizeHint().width() * 2)
        self.buttons = {
            title: GuardedButton(
                context, title, partial(self._send, title), partial(self._read, title)
            )
            for title in ("Set limit", "Bar", "No limit")
        }
        rows = ComputedRows(self._rows)
        grid = Grid(context, "repo-lines", _line_columns(context), rows, "Nobody else trades repo.")
        grid.shows_prices = False
        super().__init__(context, grid, self.limit, *self.buttons.values())
        self.limit.submitted.connect(self.buttons["Set limit"].act)
        grid.opened.connect(self.limit.take_focus)
        self.summary.say("Lines bind bilateral repo only. No counterparty sees them.")

    def _rows(self) -> dict[str, LineRow]:
        view, me = self.view, self.context.firm
        if self._deals.any():
            self._used = credit_used(view, me)
        markets = [market for market in repo_markets(view) if self.context.me.role(market)]
        return {
            code: LineRow(
                firm,
                view.get(CreditLine, line_key(me, code)) or CreditLine(me, code),
                self._used[code],
            )
            for code, firm in view.table(Participant).items()
            if code != me and any(map(firm.role, markets))
        }

    def _read(self, title: str) -> SetCreditLine:
        if (chosen := self.grid.current) is None:
            raise Refused(Reason.STATE, "Select a counterparty first")
        limit = self.limit.value() if title == "Set limit" else None
        command = SetCreditLine(chosen.firm.code, limit, barred=title == "Bar")
        check_credit_line(self.view, self.context.firm, command)
        return command

    def _send(self, title: str) -> None:
        line = self._read(title)
        terms = f"limit {size_words(line.limit)}" if line.limit else title.lower()
        self.context.send_once(line, f"Credit line for {line.counterparty}: {terms}")


def _line_columns(context: Context) -> list[Column[LineRow]]:
    def with_ccp(row: LineRow) -> str:
        markets = (market for market in repo_markets(context.view) if row.firm.role(market))
        return "Yes" if all(uses_ccp(context.view, m, row.firm.code) for m in markets) else "No"

    def tone(row: LineRow) -> str:
        return {"Barred": "bad", "Full": "warning", "Open": "good"}.get(row.state, "muted")

    return [
        Column("Firm", 5, lambda row: row.firm.code, bold=True),
        Column("Name", 24, lambda row: row.firm.name),
        Column("Uses CCP", 8, with_ccp, tone="muted"),
        col.size("Limit", lambda row: row.line.limit, width=8, help="Millions"),
        col.size(
            "Used",
            lambda row: row.used or None,
            width=12,
            bar=lambda row: row.used / row.line.limit if row.line.limit else 0,
            help="Millions in open bilateral contracts and waiting matches",
        ),
        col.size("Left", lambda row: row.left, width=8, help="Millions"),
        Column("State", 8, lambda row: row.state, tone=tone, grows=True),
    ]
