"""My quotes, and suspending, resuming and cancelling them."""

from collections.abc import Callable
from functools import partial
from typing import Any

from terminal.protocol.base import Command, Side, listing_key
from terminal.protocol.book import (
    CancelQuote,
    Depth,
    Level,
    Quote,
    QuoteStatus,
    ResumeAll,
    ResumeQuote,
    SuspendAll,
    SuspendQuote,
)
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from terminal.rules.permissions import refusal_of
from terminal.rules.terms import check_resumption
from ui.cash.books import quote_doubts
from ui.cash.quote_ticket import open_quote_ticket
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.dialogs import send_vetted
from ui.kit.feature import Verb
from ui.kit.roles import trades_on_books

_TONES = {QuoteStatus.LIVE: "good", QuoteStatus.SUSPENDED: "warning", QuoteStatus.ENDED: "muted"}


class _QuoteRows(RecordRows[Quote]):
    """A row also changes with its book, since it is marked while it is the best price."""

    def __init__(self, context: Context, where: Callable[[Quote], bool]) -> None:
        super().__init__(context.view, Quote, where)
        self._books = context.view.watch(Depth)

    def changes(self) -> set[str] | None:
        changed, moved = super().changes(), self._books.take()
        if changed is None or moved is None:
            return None
        return changed | {key for key in self.keys() if key.partition("/")[2] in moved}


class MyQuotes(GridPage[Quote]):
    """A quote that the venue ended stays listed, with the reason."""

    def __init__(self, context: Context) -> None:
        def listed(quote: Quote) -> bool:
            ended_by_me = quote.status is QuoteStatus.ENDED and not quote.note
            return quote.firm == context.firm and not ended_by_me

        rows = _QuoteRows(context, listed)
        empty = _how_to_quote(context)
        super().__init__(context, Grid(context, "my-quotes", _columns(context), rows, empty))
        self.grid.dimmed = lambda quote: quote.status is QuoteStatus.ENDED
        self.grid.opened.connect(self._edit)

    def refresh(self) -> None:
        super().refresh()
        live = len(_mine(self.context, QuoteStatus.LIVE))
        self.summary.say(f"{live} live" if self.grid.table.keys else "")

    def _edit(self, quote: Quote) -> None:
        if listing := self.listing_of(quote):
            open_quote_ticket(self.context, listing)


def _how_to_quote(context: Context) -> str:
    """It names the markets where the firm may not quote on all that it trades."""
    actions = {
        rulebook.name: rulebook.roles.get(role, ())
        for rulebook in context.view.all(Rulebook)
        if (role := context.me.role(rulebook.market))
    }
    books = [name for name, allowed in actions.items() if Action.ORDER in allowed]
    quoted = [name for name in books if Action.ONE_SIDED_QUOTE in actions[name]]
    if not quoted:
        return "Your role shows no quotes. Click an offer to buy, or a bid to sell."
    where = "" if quoted == books else f" on {', '.join(quoted)}"
    return f"You have no quotes. Select a bond{where} and press Q to show a price."


def _columns(context: Context) -> list[Column[Quote]]:
    def side(name: str) -> list[Column[Quote]]:
        def at_best(quote: Quote) -> bool:
            depth = context.view.get(Depth, listing_key(quote.market, quote.isin))
            levels: tuple[Level, ...] = getattr(depth, f"{name}s", ())
            live = quote.status is QuoteStatus.LIVE
            return live and bool(levels) and levels[0][0] == part(quote, "price")

        def part(quote: Quote, field: str) -> Any:
            return getattr(getattr(quote, name), field, None)

        letter = name[0].upper()
        return [
            col.size(f"{letter}.Vis", lambda q: part(q, "shown"), tone="muted", width=4, spare=3),
            col.size(f"{letter}.Size", lambda q: part(q, "size"), width=4.5),
            col.price(
                name.title(),
                lambda q: part(q, "price"),
                tone=name,
                bold=True,
                mark=at_best,
                help="Boxed while it is the best price",
            ),
        ]

    return [
        Column("Bond", 15, lambda quote: context.bond_name(quote.isin)),
        Column("Market", 7, lambda quote: context.market_name(quote.market), tone="muted", spare=2),
        *side("bid"),
        *side("ask")[::-1],
        Column("State", 8.5, lambda quote: quote.status, str.title, lambda q: _TONES[q.status]),
        col.clock("Time", lambda quote: quote.at, spare=1),
        Column("Note", 9, lambda quote: quote.note, tone="muted", grows=True, spare=4),
    ]


def _mine(context: Context, status: QuoteStatus) -> list[Quote]:
    return [q for q in context.view.all(Quote) if q.firm == context.firm and q.status is status]


def _check_withdrawal(context: Context, quote: Quote, suspending: bool = False) -> None:
    context.session.require_live()
    if quote.status is QuoteStatus.ENDED or (suspending and quote.status is QuoteStatus.SUSPENDED):
        raise Refused(Reason.STATE, f"The quote is already {quote.status}")


def _check_resumption(context: Context, quote: Quote) -> None:
    context.session.require_live()
    check_resumption(context.view, quote)
    context.vet(ResumeQuote(quote.market, quote.isin))


def _check_suspend_all(context: Context, _: None) -> None:
    context.session.require_live()
    if not _mine(context, QuoteStatus.LIVE):
        raise Refused(Reason.STATE, "You have no live quotes")


def _check_resume_all(context: Context, _: None) -> None:
    if not (quotes := _mine(context, QuoteStatus.SUSPENDED)):
        raise Refused(Reason.STATE, "You have no suspended quotes")
    if all(refusal_of(partial(_check_resumption, context, quote)) for quote in quotes):
        _check_resumption(context, quotes[0])
    context.vet(ResumeAll())


def _send(context: Context, command: Command, words: str, quotes: list[Quote]) -> None:
    """The market may have moved through a quote while it was suspended."""
    doubts = [
        f"{listing.name}: {doubt}"
        for quote in (quotes if isinstance(command, ResumeQuote | ResumeAll) else ())
        if (listing := context.view.get(Listing, listing_key(quote.market, quote.isin)))
        for side, terms in ((Side.BUY, quote.bid), (Side.SELL, quote.ask))
        if terms
        for doubt in quote_doubts(context, listing, side, terms.price)[-1:]
    ]
    send_vetted(context, command, words, doubts)


def _on_quote(
    title: str,
    command: Callable[[str, str], Command],
    check: Callable[[Context, Quote], None],
    key: str,
) -> Verb:
    def send(context: Context, quote: Quote) -> None:
        words = f"{title} the quote on {context.bond_name(quote.isin)}"
        _send(context, command(quote.market, quote.isin), words, [quote])

    return Verb(
        title, send, Quote, check, key=key, button_on=("my-quotes",), shown_to=trades_on_books
    )


def _on_all(
    title: str, command: Command, check: Callable[[Context, None], None], keys: str
) -> Verb:
    return Verb(
        title,
        lambda context, _: _send(context, command, title, _mine(context, QuoteStatus.SUSPENDED)),
        check=check,
        shortcut=keys,
        button_on=("my-quotes",),
        shown_to=trades_on_books,
        menu="Trade",
    )


QUOTE_VERBS = (
    _on_quote("Suspend", SuspendQuote, partial(_check_withdrawal, suspending=True), "U"),
    _on_quote("Resume", ResumeQuote, _check_resumption, "R"),
    _on_quote("Cancel", CancelQuote, _check_withdrawal, "Del"),
    _on_all("Suspend all", SuspendAll(), _check_suspend_all, "F9"),
    _on_all("Resume all", ResumeAll(), _check_resume_all, "F10"),
)
