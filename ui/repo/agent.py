"""An agent member's clients' trades, which reach the CCP only once it accepts them (BV 4.7)."""

from functools import partial

from terminal.protocol.directory import Participant
from terminal.protocol.repo.trades import AgentRequest, AnswerAsAgent
from terminal.protocol.rulebook import Role
from terminal.protocol.words import size_words
from terminal.rules.repo.clearing import check_agent_answer
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.feature import Answer, Verb, Waiting
from ui.repo.parts import SIDE_WORDS, contract_column, rate_column, rate_words, side_column

_PAGE = "repo-agent"
_PREFIX = "agent/"
"""The agent can also be a party, with something else waiting under the trade's id."""


def may_be_agent(me: Participant) -> bool:
    return me.role("bv-gcm") is Role.QUOTE_PROVIDER


class ClientClearing(GridPage[AgentRequest]):
    def __init__(self, context: Context) -> None:
        def state(request: AgentRequest) -> str:
            return request.outcome.replace(context.firm, "You") or "Silence voids it"

        def tone(request: AgentRequest) -> str:
            return "muted" if request.outcome else "warning"

        columns: list[Column[AgentRequest]] = [
            col.countdown("Left", lambda request: request.deadline, context.session.now),
            col.clock("Time", lambda request: request.at, spare=2),
            Column("Client", 5, lambda request: request.client),
            side_column(lambda request: request.side, "Its side"),
            col.size("Size", lambda request: request.size, width=5),
            contract_column(lambda request: request.name),
            rate_column("Rate", lambda request: request.rate, bold=True),
            Column("State", 15, state, tone=tone, grows=True),
            Column("Trade", 16, lambda request: request.trade_id, tone="muted", spare=1),
        ]
        empty = "If you are a client's agent member, its CCP trades on GCM wait for you here."
        rows = RecordRows(context.view, AgentRequest, lambda each: each.agent == context.firm)
        super().__init__(context, Grid(context, _PAGE, columns, rows, empty, ("Time", True)))
        self.grid.shows_prices = False

    def reveal(self, key: str) -> None:
        super().reveal(key.removeprefix(_PREFIX))


def _words(request: AgentRequest) -> str:
    return (
        f"Clear for {request.client}: {SIDE_WORDS[request.side].lower()},"
        f" {size_words(request.size)} {request.name} at {rate_words(request.rate)}"
    )


def _check(accept: bool, context: Context, request: AgentRequest) -> None:
    context.session.require_live()
    check_agent_answer(context.view, context.firm, request.key, accept)


def _answer(title: str, accept: bool, context: Context, request: AgentRequest) -> None:
    context.send_once(AnswerAsAgent(request.key, accept), f"{title}: {_words(request)}")


_ANSWERS = (("Accept", True, "good"), ("Refuse", False, "bad"))
AGENT_VERBS = tuple(
    Verb(
        title,
        partial(_answer, title, accept),
        AgentRequest,
        partial(_check, accept),
        button_on=(_PAGE,),
        shown_to=may_be_agent,
        tone=tone,
    )
    for title, accept, tone in _ANSWERS
)


def agent_waiting(context: Context, request: AgentRequest) -> Waiting:
    answers = tuple(
        Answer(
            title,
            partial(_answer, title, accept, context, request),
            partial(_check, accept, context, request),
            tone,
        )
        for title, accept, tone in _ANSWERS
    )
    page = _PAGE if may_be_agent(context.me) else "inbox"
    key = _PREFIX + request.key
    return Waiting(key, "Agent member", _words(request), request.expires, page, answers)
