"""What an end user may ask, and of whom (BV 4.4)."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from terminal.protocol.bondvision.rfq import AutoExecution, RequestQuotes, RfqKind, RfqPhase
from terminal.protocol.directory import Listing
from tests.scenario import first_isin, refused
from tests.venue.bondvision.dealing import BUTTERFLY, LIST, SWITCH, Dealing, leg

DGB = first_isin("DGB", date(2030, 1, 1))


@pytest.mark.parametrize(
    ("kind", "legs", "seconds"),
    [
        ("outright", ["buy 5m bund"], 90),
        ("switch", SWITCH, 120),
        ("butterfly", BUTTERFLY, 120),
        ("list", LIST, 240),
    ],
)
def test_each_kind_has_its_own_life(bv, kind, legs, seconds):
    bv.ask(kind, legs)
    bv.wait(seconds - 0.001)
    assert bv.rfq.phase is RfqPhase.COLLECTION
    bv.wait(0.001)
    assert (bv.rfq.phase, bv.rfq.note) == (RfqPhase.ENDED, "Its time ran out")


@pytest.mark.parametrize(
    ("kind", "legs", "cause"),
    [
        ("outright", SWITCH, "An outright has 1 leg, not 2"),
        ("switch", BUTTERFLY, "A switch has 2 legs, not 3"),
        ("switch", ["buy 5m bund", "buy 5m btp"], "A switch buys one leg and sells the other"),
        ("switch", ["buy 5m bund", f"sell 5m {DGB}"], "must share a currency, not DKK and EUR"),
        ("butterfly", SWITCH, "A butterfly has 3 legs, not 2"),
        ("butterfly", ["buy 1m bund", "buy 1m btp", "buy 1m bund2"], "two legs on one side"),
        ("butterfly", ["buy 1m bund", "sell 1m btp", "buy 1m bund"], "must all differ"),
        ("list", [], "A list has from 1 to 30 lines, not 0"),
        ("list", ["buy 1m bund", "sell 2m bund"], "Bund 2.90 02/36 is there 2 times"),
        ("outright", ["buy 50k bund"], "Size 50k is below the minimum of 100k"),
        ("switch", ["buy 5m bund", "sell 2001m btp"], "Leg 2: Size 2001m is above the maximum"),
        ("list", ["buy 5m bund", "sell 100.5k btp"], "Line 2: Size 100,500 must be 100k plus"),
        ("list", ["buy 5m bund", "buy 5m DE0000000000"], "Line 2: ISIN 'DE0000000000' is not"),
    ],
)
def test_wrong_legs_are_refused_with_the_cause(bv, kind, legs, cause):
    with refused(cause) as caught:
        bv.ask(kind, legs)
    assert caught.value.refusal.field.startswith("legs")


def test_a_list_has_at_most_thirty_lines(bv):
    isins = [each.isin for each in bv.ledger.all(Listing) if each.market == "bv-cash"]
    bv.ask("list", [f"buy 1m {isin}" for isin in isins[:30]])
    with refused("from 1 to 30 lines, not 31"):
        bv.ask("list", [f"buy 1m {isin}" for isin in isins[:31]])


def test_a_switch_may_be_in_one_bond(bv):
    bv.ask("switch", ["buy 5m bund", "sell 2m bund"])
    assert len(bv.rfq.legs) == 2


@pytest.mark.parametrize(
    ("dealers", "cause"),
    [
        ((), "Choose at least one dealer"),
        (tuple(f"MM{n}" for n in range(1, 8)), "At most 6 dealers may be asked, not 7"),
        (("MM1", "MM2", "MM1"), "MM1 is named more than once"),
        (("MM1", "EU2"), "EU2 cannot be asked"),
        (("PT1",), "PT1 has no role on BondVision"),
        (("MM99",), "There is no participant 'MM99'"),
    ],
)
def test_wrong_dealers_are_refused_with_the_cause(bv, dealers, cause):
    with refused(cause) as caught:
        bv.ask(dealers=dealers)
    assert caught.value.refusal.field == "dealers"


def test_only_an_end_user_asks_and_only_while_open(bv):
    with refused("The Dealer role may not request quotes"):
        bv.ask(by="MM4")
    with refused("you may not request quotes until 08:00"):
        Dealing(at="07:45").ask()
    with refused("has neither requests for quotes nor click-to-trade"):
        bv.send("EU1", RequestQuotes("ebm", RfqKind.OUTRIGHT, (leg("buy 5m bund"),), ("MM1",)))


def test_settlement_is_standard_or_chosen(bv):
    bv.executing(MM1="99.54")
    (standard,) = bv.accept("MM1").trades
    bv.ask(settlement_date=date(2027, 1, 8))
    bv.answer("MM1", "99.54")
    bv.start()
    (chosen,) = bv.accept("MM1").trades
    assert standard.settlement_date == date(2026, 12, 23)
    assert chosen.settlement_date == date(2027, 1, 8)
    # Sixteen more days of a 2.9% coupon on 5m.
    assert chosen.accrued - standard.accrued == Decimal("6356.16")


@pytest.mark.parametrize(
    ("day", "cause"),
    [
        (date(2026, 12, 18), "must be from 21 Dec 2026 to 20 Jan 2027"),
        (date(2027, 1, 21), "must be from 21 Dec 2026 to 20 Jan 2027"),
        (date.max, "must be from"),
        (date(2026, 12, 25), "is not a TARGET business day"),
    ],
)
def test_a_chosen_date_must_be_a_business_day_within_reach(bv, day, cause):
    with refused(cause):
        bv.ask(settlement_date=day)


def test_settlement_comes_before_maturity(bv):
    bill = min(bv.ledger.all(Listing), key=lambda listing: listing.maturity)
    bv.at("09:00", bill.maturity - timedelta(days=7))
    with refused(f"is not before {bill.name} matures"):
        bv.ask(legs=[f"buy 1m {bill.isin}"], settlement_date=bill.maturity)


@pytest.mark.parametrize(
    ("quotes", "tolerance", "cause"),
    [
        (0, "1", "cannot wait for 0 quotes"),
        (4, "1", "from 1 to the 3 dealers asked"),
        (2, "-1", "tolerance to mid must be from 0"),
        (2, "NaN", "tolerance to mid must be from 0"),
        (2, "1e999", "tolerance to mid must be from 0"),
    ],
)
def test_auto_execution_needs_terms_that_can_be_met(bv, quotes, tolerance, cause):
    with refused(cause):
        bv.ask(auto=AutoExecution(quotes, Decimal(tolerance)))
