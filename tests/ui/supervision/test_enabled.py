"""In every market, role, phase and halt state, a control is enabled when the venue would accept.

The verbs are the window's own. Each is asked on the firm's share of the records, and the venue is
then sent the command that the verb would lead to.
"""

from datetime import date
from decimal import Decimal
from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Instrument, Listing, Participant
from terminal.protocol.records import Records
from terminal.protocol.repo.trades import AnswerAsAgent, RepoTrade
from terminal.protocol.supervision import acts, cases
from terminal.protocol.supervision.notices import Incident, SendMessage
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.trades import Trade
from terminal.venue.audience import snapshot
from terminal.venue.engine import Venue
from tests.repo_rfq.desk import GCM, ITALY, RepoDesk
from tests.scenario import BUND, CASH_BOOKS, first_isin
from tests.supervision.scenario import GREY_TERMS, Supervised, with_bonds
from ui.kit.buttons import verb_refusal
from ui.supervision import FEATURE

Case = cases.Case


def other_method(status):
    return acts.SetMethod(status.market, "bv-cash" if status.market == "bv-cash" else "poll-2018")


def resumption(stop):
    if stop.firm:
        return acts.ResumeParticipant(stop.firm)
    return acts.ResumeTrading(stop.market, stop.bond_type, stop.isin)


COMMANDS = {
    ("Ask to cancel…", Trade): lambda row: cases.RequestCancellation(row.key),
    ("Reveal identities…", Trade): lambda row: acts.RevealIdentities(row.key),
    ("Ask to cancel…", RepoTrade): lambda row: cases.RequestCancellation(row.key),
    ("Reveal identities…", RepoTrade): lambda row: acts.RevealIdentities(row.key),
    ("Agree", Case): lambda row: cases.AnswerCase(row.key, True),
    ("Refuse", Case): lambda row: cases.AnswerCase(row.key, False),
    ("Withdraw the request", Case): lambda row: cases.WithdrawCase(row.key),
    ("Reveal identities…", Case): lambda row: acts.RevealIdentities(row.trade_id),
    ("Close the poll…", Case): lambda row: acts.ClosePoll(row.key),
    ("Deny the request…", Case): lambda row: acts.DecideCase(row.key, False),
    ("Grant the request…", Case): lambda row: acts.DecideCase(row.key, True),
    ("Resume…", Stoppage): resumption,
    ("Suspend…", MarketStatus): lambda row: acts.SuspendTrading(row.market),
    ("Resume…", MarketStatus): lambda row: acts.ResumeTrading(row.market),
    ("Delay…", MarketStatus): lambda row: acts.DelayOpening(row.market, 5),
    ("Extend…", MarketStatus): lambda row: acts.ExtendDay(row.market, 5),
    ("Method…", MarketStatus): other_method,
    ("Suspend this bond…", Listing): lambda row: acts.SuspendTrading(row.market, isin=row.isin),
    ("Resume this bond…", Listing): lambda row: acts.ResumeTrading(row.market, isin=row.isin),
    ("Change thresholds…", Listing): lambda row: acts.SetThresholds(row.market, static=Decimal(4)),
    ("Suspend…", Participant): lambda row: acts.SuspendParticipant(row.key),
    ("Resume…", Participant): lambda row: acts.ResumeParticipant(row.key),
    ("Pull quotes…", Participant): lambda row: acts.PullParticipant(row.key),
    ("Exclude…", Participant): lambda row: acts.ExcludeParticipant(row.key),
    ("Write to this firm…", Participant): lambda row: SendMessage(row.key, "Hello"),
    ("End…", Incident): lambda row: acts.EndIncident(row.key),
    ("Cancel its trades…", Incident): lambda row: acts.CancelIncidentTrades(
        row.key, ("T261221-000001",)
    ),
    ("Issue…", Instrument): lambda row: acts.IssueBond(row.key),
    ("Withdraw…", Instrument): lambda row: acts.WithdrawBond(row.key),
}
VERBS = [verb for verb in FEATURE.verbs if verb.subject]

# The scene is set at 09:00. Its cases then move on with the clock, as do the phases.
MOMENTS = ["09:00", "09:06", "17:40", "18:47", "19:10"]
NEXT_MORNING = ["07:45", "08:05"]


def scene(market, stopped):
    isin = BUND if market == "bv-cash" else first_isin(CASH_BOOKS[market], date(2036, 1, 1))
    venue = Supervised(market, isin, records=with_bonds(isin))
    taker = "EU1" if market == "bv-cash" else "PT1"
    deal = venue.deal_with_client if market == "bv-cash" else venue.deal
    venue.act(acts.ListGreyBond, **GREY_TERMS)
    venue.act(acts.DeclareIncident, market, venue.now)
    deal("99.50")
    deal("99.50")
    venue.ask(taker)
    deal("98.00")
    venue.dispute(taker, ("99.50 " if market == "bv-cash" else "99.50/99.54 ") * 3)
    if stopped == "halt":
        deal("90.00")
        assert venue.stop
    elif stopped == "firm":
        venue.act(acts.SuspendParticipant, taker)
    elif stopped:
        scope = {"class": {"bond_type": venue.listing.bond_type}, "bond": {"isin": isin}}
        venue.act(acts.SuspendTrading, market, **scope.get(stopped, {}))
    return venue, taker


def repo_scene(market):
    """A CCP trade, a bilateral one in dispute, and on `bv-gcm` a void one."""
    venue = RepoDesk(market)
    cleared, void = (venue.registered("EU1", "MM1", "give 50m @ 2") for _ in range(2))
    if market == GCM:
        venue.send("MM2", AnswerAsAgent(cleared.key, True))
        venue.send("MM2", AnswerAsAgent(void.key, False))
    disputed = venue.registered("EU4", "MM1", "give 50m @ 1")
    case = venue.send("EU4", cases.RequestCancellation(disputed.key)).last(Case)
    venue.send("MM1", cases.AnswerCase(case.key, False))
    return venue


def disagreements(venue, firm, subjects):
    me, view = venue.ledger.table(Participant)[firm], Records()
    for record in snapshot(venue.ledger, me):
        view.put(record)
    session = SimpleNamespace(now=lambda: venue.now, require_live=lambda: None)
    context = SimpleNamespace(view=view, firm=firm, me=me, session=session)
    trial = None
    for verb in VERBS:
        for key, held in venue.ledger.table(verb.subject).items():
            if verb.subject in (MarketStatus, Listing, Participant) and key not in subjects:
                continue
            seen = view.get(verb.subject, key)
            enabled = bool(seen and verb.shown_to(me) and not verb_refusal(context, verb, seen))
            command = COMMANDS[verb.title, verb.subject](held)
            if isinstance(command, acts.Act):
                command = replace(command, reason="A test")
            trial = trial or Venue(list(venue.ledger), venue.now)
            accepted = trial.submit(firm, command) is None
            if accepted:
                trial = None
                venue.accepted.add((verb.title, verb.subject))
            if enabled != accepted:
                yield f"{firm} at {venue.now}: {verb.title} on {key}, enabled={enabled}"


def test_every_verb_on_a_row_is_covered():
    assert {(verb.title, verb.subject) for verb in VERBS} == set(COMMANDS)


@pytest.mark.parametrize("stopped", ["", "halt", "bond", "class", "market", "firm"])
@pytest.mark.parametrize("market", [*CASH_BOOKS, "bv-cash"])
def test_a_control_is_enabled_exactly_when_the_venue_would_accept(market, stopped):
    venue, taker = scene(market, stopped)
    venue.accepted = set()
    subjects = {market, venue.listing.key, taker}
    for moment in MOMENTS + NEXT_MORNING:
        venue.at(moment, date(2026, 12, 22 if moment in NEXT_MORNING else 21))
        for firm in ("MM1", "LP1", "PT1", "EU1", "OPS"):
            assert list(disagreements(venue, firm, subjects)) == []
    assert len(venue.accepted) >= 18


@pytest.mark.parametrize("market", [ITALY, GCM])
def test_the_same_holds_for_repo_trades(market):
    venue = repo_scene(market)
    venue.accepted = set()
    for moment in MOMENTS + NEXT_MORNING:
        venue.at(moment, date(2026, 12, 22 if moment in NEXT_MORNING else 21))
        for firm in ("MM1", "MM2", "EU1", "EU4", "OPS"):
            assert list(disagreements(venue, firm, {market})) == []
    assert {("Ask to cancel…", RepoTrade), ("Reveal identities…", RepoTrade)} <= venue.accepted
