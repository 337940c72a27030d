"""A new request for quotes: its legs, dealers, settlement date and auto-execution."""

from decimal import Decimal

from PySide6.QtWidgets import QCheckBox

from terminal.client.bondvision.scores import all_results, rank_dealers
from terminal.client.bondvision.words import firm_name, legs_words, level_words
from terminal.client.entry import parse_day
from terminal.client.prices import size_doubts
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import AutoExecution, RequestQuotes, Rfq, RfqKind
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Role
from terminal.protocol.words import counted, millions, weekday_words
from terminal.rules.bondvision.market import BV_CASH, mids_of, rfq_rules
from terminal.rules.bondvision.requests import check_request
from terminal.rules.bondvision.yields import LotYields
from ui.bondvision.client.legs import Legs, TypedLeg
from ui.bondvision.parts import FirmToggles, firms, is_end_user, numbered_fields
from ui.files import paste_into
from ui.kit.buttons import Button, Choice, GuardedButton
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Field, NumberField
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, Line, column, row, scrolling, toolbar, tooltip

_USUAL_DEALERS = 5


class Builder(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._dealers_key = f"rfq-dealers/{context.firm}"
        self._results = self.view.watch(RfqResult)
        self.kind = Choice("Kind", {kind: kind.title() for kind in RfqKind})
        self.legs = Legs(context)
        self.weigh = GuardedButton(context, "Weight by BPV", self.legs.weigh, self.legs.weights)
        self.weigh.hint = "Sizes the other legs against the first, or against a butterfly's body"
        self.add = Button("Add line", lambda: self.legs.add().bond.take_focus())
        self.paste = Button("Paste list", self.paste_list)
        self.paste.setToolTip("Rows from a spreadsheet: a bond, a side and a size (Ctrl+Shift+V)")
        self.dealers, self.count = FirmToggles("Dealers", across=7), Line(look="caption")
        self.settles = Field("Settlement date", "Standard", characters=10)
        self.settles.setToolTip("Leave it blank, or type a date such as 2026-12-29")
        self.auto = QCheckBox("Auto-execute")
        self.auto.setAccessibleName("Auto-execute")
        self.least = NumberField("Auto min quotes")
        self.tolerance = NumberField("Auto tolerance bp", Decimal("0.1"))
        self._lay_out()
        self.kind.chosen.connect(lambda: self.legs.shape(self.kind.value))
        self.legs.field_added.connect(self.bar.adopt)
        self.legs.shape(RfqKind.OUTRIGHT)
        self.bar.done.connect(self._sent)
        self._rank()
        self._choose_best()
        self.dealers.choose(
            context.settings.get(self._dealers_key, tuple[str, ...], self.dealers.value)
        )

    def _lay_out(self) -> None:
        for field, text in ((self.least, "3"), (self.tolerance, "0.5")):
            field.setText(text)
            field.setFixedWidth(40)
        best = Button("Top ranked", self._choose_best, look="flat")
        best.setToolTip("Choose the dealers that have most often had the best price")
        automatic = row(
            *(self.auto, self.least, Label("quotes, within", tone="muted"), self.tolerance),
            *(Label("bp of mid", tone="muted"), None),
        )
        form = scrolling(
            column(
                self.legs,
                row(Label("Settles", tone="muted"), self.settles, None, self.weigh, self.add),
                column(row(self.count, None, best), self.dealers, gap=0),
                automatic,
                None,
                gap=6,
                margin=8,
            )
        )
        self.bar = SendBar(self.context, form, "SEND RFQ", self._draft, self.paste)
        self.stack(toolbar(self.kind, None), form, self.bar)

    def follow(self) -> None:
        if listing := self.context.listing:
            self.legs.take(listing)

    def take_focus(self) -> None:
        self.legs.rows[self.legs.active].amount.take_focus()

    def refresh(self) -> None:
        kind = self.legs.kind
        self.kind.choose(kind)
        self.legs.refresh()
        self.weigh.setVisible(kind in (RfqKind.SWITCH, RfqKind.BUTTERFLY))
        self.add.setVisible(kind is RfqKind.LIST)
        if not self.dealers.underMouse() and self._results.any():
            self._rank()
        most = rfq_rules(self.view, BV_CASH).max_dealers
        self.count.say(f"Dealers, best record first: {len(self.dealers.value)} of at most {most}")
        for field in (self.least, self.tolerance):
            allow(field, self.auto.isChecked(), "This applies only with automatic execution ticked")
        self.bar.refresh()

    def repeat(self, rfq: Rfq) -> None:
        lines = [TypedLeg(leg.isin, leg.side, millions(leg.size)) for leg in rfq.legs]
        self.legs.load(rfq.kind, lines)
        self.dealers.choose(rfq.dealers)
        self.take_focus()

    def paste_list(self) -> None:
        paste_into("an RFQ list", self.context)

    def _rank(self) -> None:
        ranked = rank_dealers(all_results(self.view), firms(self.context, Role.DEALER))
        self.dealers.offer([score.subject for score in ranked])
        for score in ranked:
            record = f"Best in {score.best} of {score.asked}, and quoted {score.quoted}"
            name = firm_name(self.view, score.subject)
            words = f"{name}\n{record if score.asked else 'Not asked yet'}"
            self.dealers.buttons[score.subject].setToolTip(tooltip(words))

    def _choose_best(self) -> None:
        most = min(_USUAL_DEALERS, rfq_rules(self.view, BV_CASH).max_dealers)
        self.dealers.choose(list(self.dealers.buttons)[:most])

    def _auto(self) -> AutoExecution | None:
        if not self.auto.isChecked():
            return None
        if (least := self.least.value()) != int(least):
            cause = "The number of quotes must be a whole number"
            raise Refused(Reason.MALFORMED, cause, field="auto.min_quotes")
        return AutoExecution(int(least), self.tolerance.value())

    def _draft(self) -> Draft:
        kind, legs, dealers = self.legs.kind, self.legs.value(), self.dealers.value
        day = None if self.settles.blank else parse_day(self.settles.text(), self.settles.name)
        request = RequestQuotes(BV_CASH, kind, legs, dealers, day, self._auto())
        with numbered_fields():
            listings = check_request(self.view, self.context.firm, request)
        day = day or max(listing.settlement_date for listing in listings)
        details = f"Asks {counted(len(dealers), 'dealer')} · settles {weekday_words(day)}"
        if kind is not RfqKind.LIST and (mids := mids_of(self.view, legs)):
            level = LotYields(self.view.valuations, legs, (), day).level(mids)
            details += f" · mid {level_words(level, len(legs))}"
        if request.auto:
            details += " · trades by itself"
        return Draft(
            request,
            f"RFQ: {legs_words(self.view, kind, legs)}",
            details,
            [
                d
                for leg, each in zip(legs, listings, strict=True)
                for d in size_doubts(each, leg.size)
            ],
            side_tone(legs[0].side) if len(legs) == 1 else "text",
        )

    def _sent(self) -> None:
        """The keyboard moves on to the card, where another Enter cannot send the request again."""
        for rfq in self.bar.sent.records(Rfq) if self.bar.sent else ():
            self.context.settings.put(self._dealers_key, rfq.dealers)
            self.context.shell.show_page("my-rfqs").reveal(rfq.key)
        self.bar.forget()


def open_builder(context: Context) -> Builder:
    page = context.shell.show_page("new-rfq")
    assert isinstance(page, Builder)
    return page


def _start(context: Context, listing: Listing) -> None:
    context.select(listing.market, listing.isin)
    page = open_builder(context)
    page.legs.shape(RfqKind.OUTRIGHT)
    page.legs.take(listing)
    page.take_focus()


def _add(context: Context, listing: Listing) -> None:
    legs = open_builder(context).legs
    if not any(each.bond.listing() == listing for each in legs.rows):
        legs.add(listing)
    elif legs.kind is RfqKind.OUTRIGHT:
        legs.load(RfqKind.LIST, [legs.rows[0].text])
    else:
        legs.active = next((n for n, each in enumerate(legs.rows) if each.bond.blank), legs.active)


BUILDER_VERBS = (
    Verb(
        "Request quotes…", _start, Listing, None, "Ctrl+N", "Q", shown_to=is_end_user, menu="Trade"
    ),
    Verb("Add to the RFQ", _add, Listing, key="A", shown_to=is_end_user),
    Verb(
        "Paste a list into the RFQ",
        lambda context, _: open_builder(context).paste_list(),
        shortcut="Ctrl+Shift+V",
        shown_to=is_end_user,
        menu="Trade",
    ),
)
