"""My repo quotes, and suspending, resuming and cancelling them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from terminal.client.repo.rates import crossing_doubts, repo_doubts
from terminal.protocol.base import Command, Side
from terminal.protocol.book import QuoteStatus
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.book import (
    CancelRepoQuote,
    RepoQuote,
    ResumeRepoQuote,
    SuspendRepoQuote,
)
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.words import counted
from terminal.rules.permissions import refusal_of
from terminal.rules.repo.book import check_repo_resumption, find_repo_quote
from terminal.rules.repo.contracts import find_contract
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.dialogs import send_vetted
from ui.kit.feature import Verb
from ui.kit.theme import side_tone
from ui.repo.desk import RepoDesk
from ui.repo.parts import contract_column, deals_on_the_book, rate_column
from ui.repo.quote_ticket import open_quote_ticket

_TONES = {QuoteStatus.LIVE: "good", QuoteStatus.SUSPENDED: "warning", QuoteStatus.ENDED: "muted"}


class MyRepoQuotes(GridPage[RepoQuote]):
    """A quote that the venue ended stays listed, with the reason."""

    def __init__(self, context: Context) -> None:
        rows = RecordRows(
            context.view, RepoQuote, lambda q: q.status is not QuoteStatus.ENDED or bool(q.note)
        )
        empty = "You have no repo quotes. Select a contract and press Q to show a rate."
        super().__init__(context, Grid(context, "repo-quotes", _columns(context), rows, empty))
        self.grid.dimmed = lambda quote: quote.status is QuoteStatus.ENDED
        self.grid.picked.connect(self._select)
        self.grid.opened.connect(partial(open_quote_ticket, context))

    def _select(self, quote: RepoQuote) -> None:
        self.context.service(RepoDesk).contract = quote.contract


def _name(context: Context, quote: RepoQuote) -> str:
    try:
        return find_contract(context.view, quote.market, quote.contract).name
    except Refused:
        return quote.contract.collateral


def _columns(context: Context) -> list[Column[RepoQuote]]:
    def side_columns(side: Side, name: str) -> list[Column[RepoQuote]]:
        def part(field: str, quote: RepoQuote) -> Any:
            return getattr(quote.on(side), field, None)

        return [
            col.size(f"{name[0]}.Size", partial(part, "size"), width=5),
            rate_column(name, partial(part, "rate"), tone=side_tone(side), bold=True),
        ]

    def shown_as(quote: RepoQuote) -> str:
        return ("Named" if quote.named else "Anonymous") + ", CCP only" * quote.ccp_only

    return [
        contract_column(partial(_name, context)),
        *side_columns(Side.BUY, "Bid"),
        *side_columns(Side.SELL, "Offer")[::-1],
        Column("State", 8.5, lambda quote: quote.status, str.title, lambda q: _TONES[q.status]),
        Column("Shown as", 17, shown_as, tone="muted", spare=1),
        Column("Note", 9, lambda quote: quote.note, tone="muted", grows=True, spare=2),
    ]


def _check_cancel(context: Context, quote: RepoQuote) -> None:
    context.session.require_live()
    find_repo_quote(context.view, context.firm, quote.market, quote.contract)


def _check_suspend(context: Context, quote: RepoQuote) -> None:
    _check_cancel(context, quote)
    if quote.status is QuoteStatus.SUSPENDED:
        raise Refused(Reason.STATE, "The quote is already suspended")


def _check_resume(context: Context, quote: RepoQuote) -> None:
    context.session.require_live()
    check_repo_resumption(context.view, quote)


def _doubts(context: Context, quote: RepoQuote) -> list[str]:
    """The market may have moved through a quote while it was suspended."""
    view, listing = context.view, find_contract(context.view, quote.market, quote.contract)
    doubts = []
    for side in Side:
        if own := quote.on(side):
            doubts += crossing_doubts(view, context.firm, listing, side, own.rate)
            doubts += repo_doubts(view, listing, own.rate, size=0)
    return doubts


def _verb(
    title: str,
    command: Callable[[str, Contract], Command],
    check: Callable[[Context, RepoQuote], None],
    key: str,
) -> Verb:
    def send(context: Context, quote: RepoQuote) -> None:
        words = f"{title} the quote on {_name(context, quote)}"
        doubts = _doubts(context, quote) if command is ResumeRepoQuote else []
        send_vetted(context, command(quote.market, quote.contract), words, doubts)

    on = ("repo-quotes",)
    return Verb(title, send, RepoQuote, check, key=key, button_on=on, shown_to=deals_on_the_book)


def _resumable(context: Context, _: None = None) -> list[RepoQuote]:
    context.session.require_live()
    quotes = context.view.all(RepoQuote)
    if found := [q for q in quotes if not refusal_of(partial(_check_resume, context, q))]:
        return found
    raise Refused(Reason.STATE, "You have no repo quote that can be resumed now")


def _resume_all(context: Context, _: None) -> None:
    """Of those that need a second look, it asks about the first and leaves the rest."""
    quotes = _resumable(context)
    safe = [quote for quote in quotes if not _doubts(context, quote)]
    for quote in safe:
        _RESUME.run(context, quote)
    if left := len(quotes) - len(safe):
        words = f"The market has moved from {counted(left, 'repo quote')}: resume or change each"
        _RESUME.run(context, next(quote for quote in quotes if quote not in safe))
        context.shell.announce(words, "warning")


_RESUME = _verb("Resume", ResumeRepoQuote, _check_resume, "R")

QUOTE_VERBS = (
    _verb("Suspend", SuspendRepoQuote, _check_suspend, "U"),
    _RESUME,
    _verb("Cancel", CancelRepoQuote, _check_cancel, "Del"),
    Verb(
        "Resume all repo",
        _resume_all,
        check=_resumable,
        button_on=("repo-quotes",),
        shown_to=deals_on_the_book,
    ),
)
