"""Major market incidents (EBM 4.9) and bonds traded before their issue (EBM 2.1)."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.protocol.directory import Listing
from terminal.protocol.risk.opening import OpeningPositions
from terminal.protocol.supervision.acts import (
    CancelIncidentTrades,
    DeclareIncident,
    EndIncident,
    IssueBond,
    ListGreyBond,
    ResumeTrading,
    WithdrawBond,
)
from terminal.protocol.supervision.notices import Incident
from terminal.protocol.trades import Trade
from terminal.rules.supervision.flags import flag
from tests.repo.scenario import Repo, contract
from tests.scenario import BUND, refused
from tests.supervision.scenario import GREY, GREY_TERMS, Supervised

TOMORROW = date(2026, 12, 22)


def statuses(venue):
    return [trade.status for trade in venue.ledger.all(Trade)]


def test_an_incident_is_flagged_on_its_market_until_it_ends_and_stops_nothing(ebm):
    incident = ebm.act(DeclareIncident, "ebm", ebm.now, reason="Stale prices").last(Incident)
    flagged = {each.market for each in ebm.ledger.all(Listing) if flag(ebm.ledger, each)}
    assert flagged == {"ebm"}
    assert ebm.notices() == ["Major market incident on EBM since 09:00: Stale prices"]
    assert ebm.deal("99.50").status == "done"
    ebm.at("09:00", TOMORROW)
    ebm.restart()
    ebm.act(EndIncident, incident.key)
    assert flag(ebm.ledger, ebm.listing) is None


def test_the_operator_chooses_which_trades_an_incident_cancels(ebm):
    before = ebm.deal("99.50")
    start = ebm.now + timedelta(seconds=10)
    ebm.wait(20)
    ebm.deal("99.51")
    hit = ebm.deal("99.52")
    ebm.ask()
    incident = ebm.act(DeclareIncident, "all", start, ebm.now).last(Incident)
    ebm.act(CancelIncidentTrades, incident.key, (before.key, hit.key, hit.key))
    assert statuses(ebm) == ["cancelled", "done", "cancelled"]
    assert (ebm.case.status, ebm.statistics.today.trades) == ("cancelled", 1)
    assert "cancelled 2 trades of yours" in ebm.messages("MM1")[0]


def test_one_bad_trade_number_cancels_nothing(ebm):
    trade = ebm.deal("99.50")
    incident = ebm.act(DeclareIncident, "ebm", ebm.now).last(Incident)
    with refused("There is no trade 'T1'"):
        ebm.act(CancelIncidentTrades, incident.key, (trade.key, "T1"))
    assert statuses(ebm) == ["done"]


@pytest.mark.parametrize(
    ("start", "end", "words"),
    [(1, None, "The start"), (-600, None, "The start"), (-5, -6, "The end"), (-5, 1, "The end")],
)
def test_an_incident_lies_in_todays_past(ebm, start, end, words):
    start, end = (each and ebm.now + timedelta(minutes=each) for each in (start, end))
    with refused(words):
        ebm.act(DeclareIncident, "ebm", start, end)


@pytest.fixture
def grey():
    venue = Supervised("italy-cash", GREY)
    venue.act(ListGreyBond, **GREY_TERMS)
    return venue


def test_a_grey_market_bond_trades_at_once_for_its_first_settlement_date(grey):
    listed = grey.known_to("PT1").all(Listing)
    assert [(each.market, each.name, each.grey) for each in listed] == [
        (market, "BTP 3.50 02/37", True) for market in ("italy-cash", "ebm", "bv-cash")
    ]
    grey.restart()
    trade = grey.deal("99.50")
    assert (trade.settlement_date, trade.accrued) == (date(2027, 1, 4), 0)


def test_withdrawing_it_cancels_its_trades_of_every_day(grey):
    grey.deal("99.50")
    grey.at("09:00", TOMORROW)
    grey.restart()
    grey.deal("99.60")
    grey.quote("MM1", bid="5m @ 99.50")
    grey.act(WithdrawBond, GREY, reason="The auction is off")
    assert [trade.status for trade in grey.known_to("PT1").all(Trade)] == ["cancelled"] * 2
    assert (grey.statistics.today, grey.statistics.yesterday) == (None, None)
    assert grey.quote_of("MM1").status == "ended"
    grey.restart()
    with refused("BTP 3.50 02/37 is withdrawn: The auction is off"):
        grey.deal("99.50")
    with refused("That is final"):
        grey.act(ResumeTrading, "all", isin=GREY)
    grey.at("09:00", date(2026, 12, 23))
    assert statuses(grey) == []
    with refused("was withdrawn before its issue"):
        grey.quote("MM1", bid="5m @ 99.50")


def test_once_issued_it_cannot_be_withdrawn_and_its_trades_leave_with_the_day(grey):
    grey.deal("99.50")
    grey.quote("MM1", bid="5m @ 99.50")
    grey.act(IssueBond, GREY)
    assert grey.sell("PT1", "2m @ 99.50").trades[0].settlement_date == date(2027, 1, 4)
    with refused("it has been issued"):
        grey.act(WithdrawBond, GREY)
    grey.at("09:00", date(2027, 1, 4))
    assert statuses(grey) == []
    assert grey.deal("99.50").settlement_date == date(2027, 1, 6)


def test_it_counts_as_issued_on_its_first_settlement_date(grey):
    grey.at("09:00", date(2027, 1, 4))
    assert (grey.listing.grey, grey.listing.settlement_date) == (False, date(2027, 1, 6))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"isin": "IT0009999990"}, "check digit"),
        ({"isin": GREY.lower()}, "is not valid"),
        ({"isin": BUND}, "is already Bund"),
        ({"issuer": " "}, "The issuer is blank"),
        ({"coupon": Decimal("NaN")}, "The coupon must be"),
        ({"coupon": Decimal("1E-999")}, "The coupon must be"),
        ({"bond_type": "BOT"}, "a BOT pays none"),
        ({"currency": "USD"}, "No market lists a BTP in 'USD'"),
        ({"first_settlement": date(2026, 12, 21)}, "First settlement must be"),
        ({"first_settlement": date(2026, 12, 25)}, "First settlement must be"),
        ({"first_settlement": date.max}, "First settlement must be"),
        ({"maturity": date.max}, "Maturity must be"),
    ],
)
def test_bad_terms_are_refused_with_their_cause(ebm, change, words):
    with refused(words):
        ebm.act(ListGreyBond, **GREY_TERMS | change)


def test_an_incident_cancels_an_open_repo_of_an_earlier_day_and_the_public_is_told():
    repo = Repo(contract(term="1W"))
    trade = repo.deal("MM12", "MM13")
    repo.at("09:00", TOMORROW)
    incident = repo.send("OPS", DeclareIncident("all", repo.now, reason="Stale")).last(Incident)
    outcome = repo.send("OPS", CancelIncidentTrades(incident.key, (trade.key,), reason="Stale"))
    assert not repo.latest(trade).stands and outcome.last(Incident).cancelled == 1
    assert [each.status for each in repo.venue.public.live(repo.market).repo_trades] == [
        "cancelled"
    ]


def test_an_incident_left_open_overnight_keeps_its_trades_until_they_settle():
    def carried():
        return ebm.ledger.get(OpeningPositions, "MM1").holdings[BUND].nominal

    ebm = Supervised()
    before = ebm.deal("99.50")
    ebm.wait(60)
    ebm.act(DeclareIncident, "ebm", ebm.now)
    (incident,) = ebm.ledger.all(Incident)
    hit, spared = ebm.deal("99.51"), ebm.deal("99.52")
    ebm.at("09:00", TOMORROW)
    ebm.restart()
    with refused(f"There is no trade '{before.key}'"):
        ebm.act(CancelIncidentTrades, incident.key, (before.key,))
    ebm.act(CancelIncidentTrades, incident.key, (hit.key,))
    assert (statuses(ebm), carried()) == (["cancelled", "done"], 1_000_000)

    ebm.at("09:00", spared.settlement_date)
    assert [trade.key for trade in ebm.ledger.all(Trade)] == [spared.key]
    for day in (24, 28):
        ebm.at("09:00", date(2026, 12, day))
        assert (statuses(ebm), carried()) == ([], 2_000_000)
    ebm.restart()
    assert (statuses(ebm), carried()) == ([], 2_000_000)
