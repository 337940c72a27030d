"""Commitment time, to the second."""

from datetime import date, time, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from terminal.client.making.commitments import Outlook
from terminal.protocol.making.acts import EndExemption, GrantExemption
from terminal.protocol.making.today import Exemption, Tally
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.notices import Notice
from terminal.rules.phases import rome_time
from tests.making.scenario import DAY_SECONDS, act, commitment, month, quote_well, times
from tests.scenario import CASH_BOOKS, DAY, Scenario, cash_book, refused


def at(wall_time, day=DAY):
    return rome_time(day, time.fromisoformat(wall_time))


@pytest.mark.parametrize("market", CASH_BOOKS)
def test_time_counts_from_the_offer_phase_to_the_close(market):
    venue = cash_book(market, at="07:30")
    quote_well(venue)
    assert commitment(venue).why_not == "Counts from 08:00"
    venue.at("08:00:07")
    assert times(venue) == (7, DAY_SECONDS)
    venue.at("23:00")
    assert times(venue) == month(venue).bonds[venue.isin] == (DAY_SECONDS, DAY_SECONDS)


@pytest.mark.parametrize(
    ("bid", "ask", "why_not"),
    [
        ("10m @ 99.50", "5m @ 99.70", ""),
        ("10m @ 99.50", "10m @ 99.71", "Too wide: 21c, max 20c"),
        ("10m @ 99.50", "4.5m @ 99.54", "Uneven: 10m by 4.5m differ by over 50%"),
        ("50m showing 5m @ 99.50", "5m @ 99.54", ""),
        ("10m showing 2m @ 99.50", "10m @ 99.54", "Uneven: 2m by 10m differ by over 50%"),
        ("10m @ 99.50", None, "One-sided: no ask"),
    ],
)
def test_only_a_tight_and_even_two_sided_quote_counts_and_is_flagged(ebm, bid, ask, why_not):
    ebm.quote("MM1", bid, ask)
    ebm.wait(60)
    assert commitment(ebm).why_not == why_not
    assert ebm.quote_of("MM1").market_making == (not why_not)
    assert times(ebm)[0] == (0 if why_not else 60)


def test_a_liquidity_provider_has_no_commitments(ebm):
    quote_well(ebm, "LP1")
    assert not ebm.quote_of("LP1").market_making
    assert not ebm.ledger.table(Tally)


def test_a_partial_fill_stops_the_clock_only_when_the_sizes_become_uneven(ebm):
    quote_well(ebm)
    ebm.wait(11)
    ebm.sell("PT1", "5m @ 99.50")
    ebm.wait(13)
    ebm.sell("PT1", "1m @ 99.50")
    ebm.wait(100)
    assert times(ebm)[0] == 24
    ebm.buy("PT1", "2m @ 99.54")
    ebm.wait(5)
    assert times(ebm)[0] == 29


def test_a_halt_takes_its_length_off_the_hours_and_earns_nothing(ebm):
    quote_well(ebm)
    for seconds in (301, 59):
        ebm.wait(10)
        act(ebm, acts.SuspendTrading, "ebm", isin=ebm.isin)
        ebm.wait(seconds)
        assert commitment(ebm).why_not == "Bond suspended"
        ebm.restart()
        act(ebm, acts.ResumeTrading, "ebm", isin=ebm.isin)
        ebm.wait(20)
        ebm.resume("MM1")
    assert times(ebm) == (20, DAY_SECONDS - 360)


def test_a_circuit_breaker_halt_lasts_until_the_close_if_nobody_lifts_it(ebm):
    for price in ("99.50", "104.00"):
        ebm.quote("MM2", ask=f"1m @ {price}")
        ebm.buy("PT1", f"1m @ {price}")
    ebm.at("18:00")
    assert month(ebm).bonds[ebm.isin] == (0, 3600)


def test_overlapping_halts_and_exemptions_are_taken_off_once(ebm):
    act(ebm, acts.SuspendTrading, "ebm", minutes=10)
    act(ebm, acts.SuspendTrading, "ebm", isin=ebm.isin, minutes=20)
    act(ebm, GrantExemption, "MM1", start=at("09:15"), end=at("09:30"))
    ebm.at("10:00")
    assert times(ebm)[1] == DAY_SECONDS - 1800
    assert times(ebm, "MM2")[1] == DAY_SECONDS - 1200


def test_a_firms_own_suspension_excuses_nothing(ebm):
    act(ebm, acts.SuspendParticipant, "MM1", 30)
    ebm.at("10:00")
    assert times(ebm) == (0, DAY_SECONDS)


def test_a_restart_keeps_what_was_earned_and_stops_the_clock(ebm):
    quote_well(ebm)
    ebm.wait(123)
    ebm.restart()
    ebm.wait(500)
    ebm.restart()
    assert (times(ebm)[0], commitment(ebm).why_not) == (123, "Quote suspended")
    ebm.resume("MM1")
    ebm.at("17:30")
    ebm.restart()
    assert month(ebm).bonds[ebm.isin][0] == DAY_SECONDS - 3600 - 500
    assert len(month(ebm).days) == 1


def test_the_hours_follow_a_delayed_opening_and_an_extended_day():
    venue = Scenario(at="07:30")
    quote_well(venue)
    act(venue, acts.DelayOpening, "ebm", 30)
    venue.at("12:00")
    act(venue, acts.ExtendDay, "ebm", 10)
    venue.at("20:00")
    assert month(venue).bonds[venue.isin] == (DAY_SECONDS - 1200,) * 2


@pytest.mark.parametrize(("start", "outlook"), [("12:45:00", "met"), ("12:45:01", "lost")])
def test_the_latest_start_is_exact(ebm, start, outlook):
    assert (commitment(ebm).outlook, commitment(ebm).start_by) == (Outlook.IDLE, at("12:45"))
    ebm.at(start)
    quote_well(ebm)
    ebm.at("17:30")
    assert commitment(ebm).outlook == outlook
    assert month(ebm).days[0].groups["BUND"].met == (outlook == "met")


def test_an_exemption_may_be_backdated_and_lasts_until_it_is_ended(ebm):
    told = act(ebm, GrantExemption, start=at("08:30"))
    assert "every Market Maker" in told.last(Notice).text
    assert commitment(ebm).why_not == "Exempt: A test"
    ebm.at("18:00")
    assert month(ebm).bonds[ebm.isin] == (0, 1800)
    with refused("cannot reach back into a day that has closed"):
        act(ebm, GrantExemption, "MM2", start=at("09:00"))
    ebm.at("08:10", DAY + timedelta(days=1))
    ebm.restart()
    act(ebm, EndExemption, told.last(Exemption).key)
    assert times(ebm)[1] == DAY_SECONDS - 600


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ({"firm": "LP1"}, "LP1 is not a Market Maker"),
        ({"firm": "MM99"}, "no participant"),
        ({"market": "bv-cash"}, "has no market-making commitments"),
        ({"end": at("08:00")}, "The end must be after the start"),
        ({"end": at("08:00", date(2099, 1, 1))}, "more than a year away"),
    ],
)
def test_a_senseless_exemption_is_refused(ebm, terms, cause):
    with refused(cause):
        act(ebm, GrantExemption, **terms)


def test_a_maker_owes_nothing_on_its_home_holiday():
    immaculate_conception = Scenario(day=date(2026, 12, 8))
    immaculate_conception.restart()
    assert commitment(immaculate_conception, "MM1").outlook is Outlook.EXCUSED
    assert times(immaculate_conception, "MM2")[1] == DAY_SECONDS
    holidays = immaculate_conception.ledger.all(Exemption)
    assert [each.firms for each in holidays] == [("MM1",), ("MM7",), ("MM14",)]


STEPS = st.sampled_from(["quote", "wide", "cancel", "hit", "halt", "restart"])


@settings(max_examples=20)
@given(st.lists(st.tuples(STEPS, st.integers(1, 3000)), max_size=10))
def test_the_tally_equals_a_watch_kept_on_the_quote_itself(steps):
    venue, earned, halted = Scenario(at="08:20"), 0, 0
    for step, seconds in steps:
        if step in ("quote", "wide"):
            venue.quote("MM1", "10m @ 99.50", f"10m @ {'99.54' if step == 'quote' else '99.90'}")
        elif step == "cancel":
            venue.venue.pull("MM1", "")
        elif step == "hit":
            venue.sell("PT1", "3m @ 99.50")
        elif step == "restart":
            venue.restart()
        elif step == "halt":
            act(venue, acts.SuspendTrading, "ebm")
            halted += seconds
        venue.wait(seconds)
        quote = venue.quote_of("MM1")
        if quote and quote.status == "live" and quote.bid and quote.bid.size >= 5_000_000:
            earned += seconds * (str(quote.ask.price) == "99.54")
        if step == "halt":
            act(venue, acts.ResumeTrading, "ebm")
    assert times(venue) == (earned, DAY_SECONDS - halted)
