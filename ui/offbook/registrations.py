"""Every registration of mine today, and the inbox's share of them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import (
    ANONYMOUS,
    Negotiation,
    Registration,
    RegistrationStatus,
)
from terminal.protocol.repo_rfq.registration import AnyRegistration, RepoRegistration
from terminal.protocol.words import day_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.buttons import VerbButton
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Verb, Waiting
from ui.kit.roles import is_member
from ui.kit.send_bar import Draft
from ui.offbook import answers
from ui.offbook.negotiation import N, open_negotiation, page_of
from ui.offbook.register_ticket import REGISTER_VERB
from ui.offbook.words import ending_words, method_words, name_of, registration_words, state_of


class RegistrationsPage(GridPage[Registration]):
    def __init__(self, context: Context) -> None:
        rows = RecordRows(context.view, Registration, earlier=True)
        empty = "No registrations yet."
        if is_member(context.me):
            empty += " Select a bond and press Ctrl+G to report a trade agreed elsewhere."
        grid = Grid(
            context,
            "registrations",
            registration_columns(context, *_bond_columns(context)),
            rows,
            empty,
            ("Time", True),
        )
        grid.shows_prices = False
        tools = [EarlierButton(context, Registration)]
        before: tuple[VerbButton, ...] = ()
        if is_member(context.me):
            before = (VerbButton(context, REGISTER_VERB, lambda: context.listing),)
            grid.opened.connect(partial(open_negotiation, context))
        super().__init__(context, grid, *tools, before=before)

    def refresh(self) -> None:
        super().refresh()
        still_open = sum(each.open for each in self.view.all(Registration))
        self.summary.say(f"{still_open} open" if still_open else "")


def _bond_columns(context: Context) -> tuple[Column[Registration], ...]:
    return (
        col.side(lambda each: each.side_of(context.firm)),
        col.price("Price", lambda each: each.terms.price, bold=True),
        col.day("Settles", lambda each: each.settlement_date, spare=3),
    )


def registration_columns(
    context: Context, side: Column[N], level: Column[N], *more: Column[N], traded: str = "Bond"
) -> list[Column[N]]:
    firm = context.firm

    def other(each: N) -> str:
        code = each.firm_on(each.side_of(firm).opposite)
        return "Anon." if code == ANONYMOUS else code

    parties: list[Column[N]] = [Column("With", 5, other, spare=9), side]
    if context.me.operator:
        parties = [
            Column("Buyer", 5, lambda each: each.buyer, tone="bid"),
            Column("Seller", 5, lambda each: each.seller, tone="ask"),
        ]
    return [
        replace(col.moment("Time", lambda e: e.proposals[0].at, context.session.now), spare=8),
        Column(
            "Status",
            9.5,
            lambda each: state_of(each, firm)[0],
            tone=lambda each: state_of(each, firm)[1],
        ),
        col.countdown("Left", lambda each: each.deadline, context.session.now),
        *parties,
        col.size("Size", lambda each: each.terms.size, width=5),
        Column(
            traded,
            15,
            partial(name_of, context),
            grows=True,
            flag=lambda each: "LATE" if each.late else "",
        ),
        level,
        Column("Method", 11, method_words, tone="muted", spare=7),
        Column("Market", 9.5, lambda e: context.market_name(e.market), tone="muted", spare=6),
        col.clock("Agreed", lambda each: each.agreed_at, spare=5),
        *more,
        Column("Trade", 15, lambda each: each.trade_id or None, tone="muted", spare=2),
        Column("Registration", 15, lambda each: each.key, tone="muted", spare=1),
    ]


class RegistrationNews(Service):
    """Lists what waits for my answer, and tells me when one ends without a trade."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._changes = context.view.watch(Registration, RepoRegistration)
        self._open: dict[str, AnyRegistration] = {}

    def tick(self) -> None:
        if not self._changes.any():
            return
        context, before = self.context, self._open
        every: list[AnyRegistration] = [
            *context.view.all(Registration),
            *context.view.all(RepoRegistration),
        ]
        mine = [each for each in every if context.firm in each.parties]
        self._open = {each.key: each for each in mine if each.open}
        for each in mine:
            ended = each.key in before and not each.open
            if ended and each.status is not RegistrationStatus.REGISTERED:
                words = f"{registration_words(context, each)} › {ending_words(each, context.firm)}"
                context.shell.announce(words, "warning")

    def waiting(self) -> Iterator[Waiting]:
        context = self.context
        for each in self._open.values():
            if each.awaited == context.firm:
                kind = "From best" if each.from_best else "Registration"
                yield Waiting(
                    each.key,
                    "Counter" if each.version > 1 else kind,
                    _inbox_words(context, each),
                    each.expires,
                    page_of(each),
                    _answers(context, each),
                )


def _inbox_words(context: Context, registration: AnyRegistration) -> str:
    market = registration.market
    words = f"You {registration_words(context, registration)} on {context.market_name(market)}"
    if isinstance(registration, RepoRegistration):
        return words
    day = registration.settlement_date
    listing = context.view.get(Listing, listing_key(market, registration.isin))
    if listing and day != listing.settlement_date:
        words += f", settling {day_words(day)}"
    return words


def _answers(context: Context, registration: AnyRegistration) -> tuple[Answer, ...]:
    asked = (context, registration)
    accept = Answer("Accept", partial(_accept, *asked), partial(_vetted, *asked), "good")
    reject = Answer(
        "Reject", partial(answers.reject, *asked), partial(answers.check_rejection, *asked)
    )
    counter = Answer("Counter…", partial(_counter, *asked), partial(answers.check_counter, *asked))
    return (accept, reject, counter) if registration.from_best else (accept, reject)


def _vetted(context: Context, registration: AnyRegistration) -> Draft:
    draft = answers.acceptance(context, registration)
    return replace(draft, doubts=[*draft.doubts, *context.vet(draft.command)])


def _accept(context: Context, registration: AnyRegistration) -> None:
    """Terms far from normal go to the Negotiation page, for their second confirmation."""
    draft = _vetted(context, registration)
    if draft.doubts:
        page = open_negotiation(context, registration)
        page.countering.choose(False)
        page.bar.button.act()
    else:
        context.send_once(draft.command, draft.words)


def _counter(context: Context, registration: AnyRegistration) -> None:
    open_negotiation(context, registration).start_counter()


REGISTRATION_VERBS = (
    Verb(
        "Answer…",
        open_negotiation,
        Negotiation,
        answers.check_rejection,
        button_on=("registrations", "repo-registrations"),
        shown_to=is_member,
    ),
    Verb(
        "Withdraw",
        answers.withdraw,
        Negotiation,
        answers.check_withdrawal,
        key="Del",
        button_on=("registrations", "repo-registrations"),
        shown_to=is_member,
    ),
)
