"""The ticket that reports, from scratch, a trade agreed elsewhere."""

from contextlib import suppress
from datetime import date
from decimal import Decimal

from terminal.client.entry import parse_day
from terminal.client.prices import going_price
from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import RegisterTrade, RegistrationMethod
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from terminal.rules.offbook import registration as rules
from terminal.rules.terms import on_tick
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Field, Picker
from ui.kit.roles import is_member
from ui.kit.send_bar import Draft, cash_words
from ui.kit.theme import side_tone
from ui.kit.widgets import Line, captioned, framed, row
from ui.offbook.agreed_at import AgreedAt
from ui.offbook.negotiation import follow_sent
from ui.offbook.ticket import BlockTicket, open_ticket
from ui.offbook.words import settling, terms_words, with_words


class RegisterTicket(BlockTicket):
    facility = "registration"

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.market: Picker[str] = Picker("Market")
        self.market.activated.connect(self._market_chosen)
        self.counterparty: Picker[str] = Picker("Counterparty")
        self.counterparty.setMinimumWidth(110)
        self.agreed = AgreedAt(context)
        self.settlement = Field("Settlement date", characters=10)
        self.settlement.textEdited.connect(self._revalue)
        self._settlement = framed(row(captioned("Settles", self.settlement)), "sheet")
        self.terms.addLayout(captioned("Agreed at", self.agreed))
        self.terms.addWidget(self._settlement)
        self.clock = Line()
        self.clock.setAccessibleName("Time left to report")
        parties = row(self.side, self.market)
        parties.addWidget(self.counterparty, 1)
        now = Button("Agreed now", self.agreed.show_now)
        self.lay_out(parties, self.terms, extras=(now, self.clock))
        self.bar.done.connect(self._reported)

    @property
    def listing(self) -> Listing | None:
        return registrable(self.context, self.context.listing)

    def starting_price(self, listing: Listing) -> Decimal | None:
        price = going_price(self.view, listing)
        return price and on_tick(price, listing.tick)

    def side_chosen(self) -> None:
        """The price was agreed, so the market has no say in it."""
        self.level.follow()

    def load(self) -> None:
        super().load()
        self.agreed.show_now()
        self.settlement.clear()

    def refresh(self) -> None:
        listing = self.listing
        self._offer_choices(listing)
        self.bar.button.say("REGISTER", side_tone(self.side.value))
        super().refresh()
        self.clock.say(*self.agreed.time_left(listing.market if listing else ""))

    def draft(self) -> Draft:
        context, side = self.context, self.side.value
        listing = _check(context, context.listing)
        if not (other := self.counterparty.value):
            raise Refused(Reason.MALFORMED, "Choose the counterparty", field="counterparty")
        size, day = self.amount.value(), self._settlement_date(listing)
        price, agreed_at = self.level.value(), self.agreed.value()
        report = RegisterTrade(
            listing.market, listing.isin, other, side, price, size, agreed_at, day
        )
        rules.check_report(self.view, context.firm, report, context.session.now())
        valued = settling(listing, day)
        words = (
            f"Report: {terms_words(context, valued, side, price, size)}"
            f" · {with_words(side, other)} on {context.market_name(listing.market)}"
        )
        return self.drafted(listing, report, words, cash_words(context, valued, price, size))

    def _offer_choices(self, listing: Listing | None) -> None:
        context = self.context
        places = _places(context, listing.isin) if listing else []
        self.market.offer({each.market: context.market_name(each.market) for each in places})
        others = rules.counterparties(self.view, context.firm, listing) if listing else []
        names = {other.code: f"{other.code} · {other.name}" for other in others}
        self.counterparty.offer({"": "Counterparty…"} | names)
        if listing:
            if not self.market.view().isVisible():
                self.market.choose(listing.market)
            self.settlement.setPlaceholderText(listing.settlement_date.isoformat())
        self._settlement.setVisible(listing is not None and self._chooses_date(listing))

    def _market_chosen(self) -> None:
        if (old := self.listing) and (market := self.market.value):
            self.move_to(self.view.table(Listing)[listing_key(market, old.isin)])
            self._revalue()

    def _revalue(self) -> None:
        """A yield depends on the settlement date."""
        if listing := self.listing:
            with suppress(Refused):
                self.level.relist(settling(listing, self._settlement_date(listing)))

    def _chooses_date(self, listing: Listing) -> bool:
        return self.view.table(Rulebook)[listing.market].rfq is not None

    def _settlement_date(self, listing: Listing) -> date | None:
        if self.settlement.blank or not self._chooses_date(listing):
            return None
        day = parse_day(self.settlement.text(), self.settlement.name)
        rules.check_settlement_date(self.view, listing, day)
        return day

    def _reported(self) -> None:
        # A second press must not report the same deal twice.
        self.counterparty.choose("")
        follow_sent(self, self.bar.sent)


def registrable(context: Context, listing: Listing | None) -> Listing | None:
    """The bond where it was selected if this firm can register it there, else where it can."""
    places = _places(context, listing.isin) if listing else []
    return places[0] if places and listing not in places else listing


def _places(context: Context, isin: str) -> list[Listing]:
    return [
        listing
        for rulebook in context.view.all(Rulebook)
        if (listing := context.view.get(Listing, listing_key(rulebook.market, isin)))
        and (role := context.me.role(rulebook.market, listing.bond_type))
        and Action.REGISTER in rulebook.roles.get(role, ())
    ]


def _check(context: Context, listing: Listing | None) -> Listing:
    context.session.require_live()
    if (listing := registrable(context, listing)) is None:
        raise Refused(Reason.UNKNOWN, "Select a bond, or find one with Ctrl+K")
    method = RegistrationMethod.FROM_SCRATCH
    return rules.permit_registration(
        context.view, context.firm, method, listing.market, listing.isin
    )


REGISTER_VERB = Verb(
    "Register a trade…",
    lambda context, listing: open_ticket(context, listing, "register-ticket"),
    Listing,
    _check,
    shortcut="Ctrl+G",
    key="G",
    shown_to=is_member,
    menu="Trade",
)
