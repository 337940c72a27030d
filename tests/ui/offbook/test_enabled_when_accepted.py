"""Each control is enabled exactly when the venue would accept its command.

The pages are the real ones, fed one firm's share of an engine in this process. Every command is
then sent to that engine, whatever its control showed.
"""

from contextlib import suppress
from decimal import Decimal
from functools import partial
from itertools import product
from types import SimpleNamespace

import pytest

from terminal.client.session import Link, Session
from terminal.client.settings import Settings
from terminal.protocol.base import Side
from terminal.protocol.directory import Instrument
from terminal.protocol.offbook.mid_price import (
    CancelMidOrder,
    MidOrder,
    MidOrderKind,
    ResumeMidOrder,
    SendMidOrder,
)
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    RegisterFromBest,
    RegisterTrade,
    Registration,
    RejectRegistration,
    WithdrawRegistration,
)
from terminal.protocol.refusals import Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import SuspendParticipant, SuspendTrading
from terminal.protocol.trades import TradeKind
from terminal.protocol.wire import Welcome
from terminal.rules.supervision.stoppages import stoppage
from tests.offbook.scenario import OffBook
from tests.scenario import first_isin, reference
from ui import offbook
from ui.kit.buttons import verb_refusal
from ui.kit.context import Context
from ui.offbook.registrations import RegistrationNews

BONDS = {
    "italy-cash": "BTP",
    "ebm": "BUND",
    "belgium": "OLO",
    "finland": "RFGB",
    "denmark": "DGB",
    "bv-cash": "OAT",
}
TIMES = ("07:00", "07:45", "08:05", "09:00", "17:30", "18:45", "18:50")
STOPS = ("none", "breaker", "bond", "class", "market", "firm")
PRICE, SIZE, TERMS = Decimal("99.52"), 50_000_000, "50m @ 99.52"


class Direct(Session):
    link = Link.LIVE

    def __init__(self, firm):
        super().__init__(connect=None)
        self.welcome = Welcome(firm, "", practice=False, controls_clock=False)

    def show(self, venue):
        self.now = lambda: venue.now
        self.view.replace_all(venue.seen_by(self.firm))


def staged(market, firm, at, stop):
    """A venue in that state, with whatever the firm could have had open before it."""
    isin = first_isin(BONDS[market])
    records = [r for r in reference() if not isinstance(r, Instrument) or r.key == isin]
    # With registration on one market only, the ticket cannot move to another.
    records = [r for r in records if not isinstance(r, Rulebook) or r.market == market]
    venue = OffBook(market, isin, min(at, "09:00"), records=records)
    other = "EU2" if market == "bv-cash" and firm == "MM1" else "MM2"
    steps = [
        partial(venue.quote, firm, ask="50m @ 99.53"),
        partial(venue.quote, "MM2", "50m @ 99.50", "50m @ 99.54"),
        *[partial(venue.report, other, "buy", TERMS, firm)] * 2,
        partial(venue.at_mid, firm, "buy", TERMS),
        partial(venue.lose_connection, firm),
        partial(venue.at_mid, firm, "buy", TERMS),
        partial(venue.report, firm, "buy", TERMS, other),
        partial(venue.request, firm, "buy", TERMS),
        partial(venue.request, firm, "buy", TERMS),
        lambda: venue.ledger.all(Registration) and venue.counter("MM2", "50m @ 99.53"),
    ]
    for step in steps:
        with suppress(Refused):
            step()
    venue.at(at)
    if stop == "breaker":
        venue.closed_yesterday_at("90")
        trade = (TradeKind.BOOK, "MM13", Side.BUY, "MM14", PRICE, SIZE)
        venue.venue.register.conclude(venue.listing, *trade)
        venue.ledger.react()
        assert stoppage(venue.ledger, venue.listing).kind.is_halt
    elif stop != "none":
        scope = {"bond": {"isin": isin}, "class": {"bond_type": venue.listing.bond_type}}
        act = SuspendTrading(market, **scope.get(stop, {}), reason="A test")
        venue.venue.submit(
            "OPS", SuspendParticipant(firm, reason="A test") if stop == "firm" else act
        )
    return venue, other


class Seat:
    def __init__(self, firm, venue, folder):
        self.session = Direct(firm)
        self.session.show(venue)
        shell = SimpleNamespace(announce=lambda *_: None)
        self.context = context = Context(self.session, Settings(folder), shell, [offbook.FEATURE])
        context.select(venue.market, venue.isin)
        self.pages = {
            spec.name: spec.build(context)
            for spec in offbook.FEATURE.pages
            if spec.shown_to(context.me)
        }

    def verb(self, title, subject):
        """A verb that the firm is not shown counts as disabled."""
        verbs = [verb for verb in self.context.verbs if verb.title == title]
        return any(verb_refusal(self.context, verb, subject) is None for verb in verbs)

    def ticket(self, name, **choices):
        if (page := self.pages.get(name)) is None:
            return False
        page.load()
        page.refresh()
        page.amount.show_value(SIZE)
        page.level.price.setText(str(PRICE))
        for chooser, value in choices.items():
            getattr(page, chooser).choose(value)
        return page.bar.button.ask() is None

    def inbox(self, key, title):
        news = self.context.service(RegistrationNews)
        news.tick()
        answers = [a for item in news.waiting() if item.key == key for a in item.answers]
        return any(a.title == title and not self.context.refusal(a.check) for a in answers)

    def negotiation(self, key, button, countering=False):
        page = self.pages["negotiation"]
        page.reveal(key)
        page.countering.choose(countering)
        page.amount.show_value(SIZE + 10_000_000)
        return (page.bar.button if button == "send" else getattr(page, button)).ask() is None


def probes(seat, venue, other):
    """Each command, with what every control that sends it shows just before."""
    listing, where = venue.listing, (venue.market, venue.isin)
    held = partial(seat.session.view.get, Registration)

    for number, key in enumerate(list(seat.session.view.table(Registration))):
        version = held(key).version
        offers = [
            (
                CounterRegistration(key, version, held(key).terms.price, SIZE + 10_000_000),
                lambda key: [seat.negotiation(key, "send", True), seat.inbox(key, "Counter…")],
            ),
            (
                AcceptRegistration(key, version),
                lambda key: [seat.negotiation(key, "send"), seat.inbox(key, "Accept")],
            ),
            (
                RejectRegistration(key),
                lambda key: [
                    seat.negotiation(key, "reject"),
                    seat.inbox(key, "Reject"),
                    seat.verb("Answer…", held(key)),
                ],
            ),
            (
                WithdrawRegistration(key),
                lambda key: [seat.negotiation(key, "withdraw"), seat.verb("Withdraw", held(key))],
            ),
        ]
        # The second report is rejected rather than accepted, so that both are seen to work.
        for command, controls in offers[2:] if number == 1 else offers:
            yield command, controls(key)

    for key in list(seat.session.view.table(MidOrder)):
        for title, command in (("Resume", ResumeMidOrder), ("Cancel", CancelMidOrder)):
            yield command(key), [seat.verb(title, seat.session.view.get(MidOrder, key))]

    for kind in MidOrderKind:
        controls = [seat.ticket("mid-ticket", kind=kind), seat.verb("Trade at mid…", listing)]
        yield SendMidOrder(*where, Side.BUY, PRICE, SIZE, kind), controls
    for side in Side:
        controls = [seat.ticket("from-best-ticket", side=side), seat.verb("From best…", listing)]
        yield RegisterFromBest(*where, side, PRICE, SIZE), controls
    controls = [
        seat.ticket("register-ticket", counterparty=other),
        seat.verb("Register a trade…", listing),
    ]
    yield RegisterTrade(*where, other, Side.BUY, PRICE, SIZE, venue.now), controls


@pytest.mark.parametrize("market", BONDS)
def test_in_every_role_phase_and_halt(qapp, tmp_path, market):
    accepted, refused = set(), set()
    for firm in ("MM1", "LP1", "PT1", "EU1", "OPS"):
        seat = Seat(firm, staged(market, firm, "09:00", "none")[0], tmp_path)
        for at, stop in product(TIMES, STOPS):
            venue, other = staged(market, firm, at, stop)
            seat.session.show(venue)
            for command, controls in probes(seat, venue, other):
                refusal = venue.venue.submit(firm, command)
                assert set(controls) == {refusal is None}, (firm, at, stop, command, refusal)
                (refused if refusal else accepted).add(type(command))
                if refusal is None:
                    seat.session.show(venue)

    at_mid = {SendMidOrder, CancelMidOrder, ResumeMidOrder}
    from_scratch = {RegisterTrade, AcceptRegistration, RejectRegistration, WithdrawRegistration}
    everything = at_mid | from_scratch | {RegisterFromBest, CounterRegistration}
    offered = {"italy-cash": everything, "ebm": everything, "bv-cash": from_scratch}
    assert accepted == offered.get(market, at_mid)
    assert refused >= accepted
