"""The monthly verdict, notices and demotion."""

from datetime import date

import pytest

from terminal.protocol.directory import Instrument, Participant
from terminal.protocol.making.acts import DemoteMaker, ReinstateMaker
from terminal.protocol.making.record import MonthRecord, Score, Standing
from terminal.protocol.rulebook import Role, Rulebook
from terminal.protocol.supervision.notices import Message
from terminal.rules.making.scoring import after_month
from tests.making.scenario import DAY_SECONDS, act, month, quote_well
from tests.scenario import Scenario, cash_book, first_isin, reference, refused


def small_denmark(day):
    """One market, three bonds and three firms, so that months pass quickly."""

    def kept(record):
        if isinstance(record, Instrument):
            return record.bond.type == "DGB"
        if isinstance(record, Rulebook):
            return record.market == "denmark"
        return record.code in ("MM2", "MM4", "OPS")

    records = list(filter(kept, reference()))
    return Scenario("denmark", first_isin("DGB"), "08:00", day, records)


def standing(venue, firm):
    return venue.ledger.get(Standing, f"{firm}/denmark/DGB")


def test_a_month_is_judged_on_its_total_time_and_not_day_by_day():
    venue = small_denmark(date(2027, 2, 25))
    quote_well(venue, "MM2")
    venue.wait(1)
    quote_well(venue, "MM4")
    venue.at("18:00", date(2027, 2, 26))
    assert month(venue, "MM2").bonds[venue.isin] == (DAY_SECONDS, 2 * DAY_SECONDS)
    assert [day.groups["DGB"].passed for day in month(venue, "MM2").days] == [True, False]
    venue.restart()
    venue.at("07:00", date(2027, 3, 1))
    assert standing(venue, "MM2").months == {"2027-02": Score(1, 1)}
    assert standing(venue, "MM4").months == {"2027-02": Score(0, 1)}
    venue.at("07:00", date(2027, 3, 2))
    assert [each.month for each in venue.ledger.all(MonthRecord)] == ["2027-03"] * 2


def test_three_failing_months_bring_a_notice_and_three_more_allow_demotion():
    venue = small_denmark(date(2027, 1, 29))
    venue.at("09:00", date(2027, 3, 31))
    assert standing(venue, "MM2").notice == ""
    letters = venue.at("09:00", date(2027, 4, 1)).of(Message)
    assert letters[0].text.startswith("Notice of breach in DGB on Denmark")
    venue.at("09:00", date(2027, 6, 30))
    with refused("only after a notice and 3 more failing months in a row (AM 4.9)"):
        act(venue, DemoteMaker, "MM2", "denmark", "DGB")

    venue.at("09:00", date(2027, 7, 1))
    quote_well(venue, "MM2")
    act(venue, DemoteMaker, "MM2", "denmark", "DGB")
    venue.restart()
    assert venue.quote_of("MM2").status == "ended"
    quote_well(venue, "MM2")
    assert not venue.quote_of("MM2").market_making
    with refused("already demoted"):
        act(venue, DemoteMaker, "MM2", "denmark", "DGB")

    act(venue, ReinstateMaker, "MM2", "denmark", "DGB")
    quote_well(venue, "MM2")
    assert venue.quote_of("MM2").market_making and not standing(venue, "MM2").notice


def test_a_maker_demoted_in_italy_becomes_a_price_taker():
    venue = cash_book("italy-cash")
    venue.ledger.load(Standing("MM1", "italy-cash", "allocated", demotable=True))
    with refused("Italy has no group 'BTP'; it has allocated"):
        act(venue, DemoteMaker, "MM1", "italy-cash", "BTP")
    act(venue, DemoteMaker, "MM1", "italy-cash", "allocated")
    assert venue.ledger.get(Participant, "MM1").role("ebm") is Role.MARKET_MAKER
    with refused("Price Taker role may not"):
        quote_well(venue)


@pytest.mark.parametrize(
    ("market", "months", "notice", "demotable"),
    [
        ("ebm", "xx.xx", False, False),
        ("ebm", "xxx", True, False),
        ("ebm", "xxxxx.xx", True, False),
        ("ebm", "xxx...xxx", True, True),
        ("belgium", "xxx..", True, False),
        ("belgium", "xxx...", False, False),
        ("belgium", "xxx...xxx", True, False),
    ],
)
def test_only_mtsam_lets_good_months_clear_a_notice(market, months, notice, demotable):
    rules = next(r for r in reference() if isinstance(r, Rulebook) and r.market == market)
    now = Standing("MM1", market, "OLO")
    for number, mark in enumerate(months, 1):
        now = after_month(now, f"2027-{number:02}", Score(mark == ".", 1), rules.commitments)
    assert (bool(now.notice), now.demotable) == (notice, demotable)
