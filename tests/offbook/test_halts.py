"""What halts, suspensions and price limits do to registrations and mid-price orders."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.protocol.bonds import BondType
from terminal.protocol.offbook.mid_price import CancelMidOrder, ResumeMidOrder
from terminal.protocol.refusals import Refused
from terminal.protocol.supervision.acts import (
    ListGreyBond,
    ResumeTrading,
    SetThresholds,
    SuspendParticipant,
    SuspendTrading,
    WithdrawBond,
)


def suspend(venue):
    return venue.send("OPS", SuspendTrading(venue.market, isin=venue.isin, reason="A test"))


def resume(venue):
    return venue.send("OPS", ResumeTrading(venue.market, isin=venue.isin, reason="A test"))


def limit_prices(venue, percent):
    return venue.send("OPS", SetThresholds(venue.market, price_limit=percent, reason="A test"))


@pytest.fixture
def far_from_yesterday(ebm):
    """Any trade at the mid trips the static breaker."""
    ebm.closed_yesterday_at("90")
    return ebm


def test_a_cross_that_halts_the_bond_is_the_last_of_its_sweep(far_from_yesterday):
    ebm = far_from_yesterday
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    ebm.at_mid("PT2", "buy", "10m @ 99.60")
    assert ebm.at_mid("LP1", "sell", "20m @ 99.40").buyers == ["PT1"]
    assert ebm.mid_order("LP1").outcome == "Filled 10m at 99.52; 10m suspended: the bond was halted"


def test_after_a_suspension_orders_cross_only_once_their_owners_resume_them(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.51")
    ebm.at_mid("PT2", "sell", "10m @ 99.40")
    suspend(ebm)
    ebm.dealers_quote("99.48", "99.52")
    with pytest.raises(Refused, match="suspended"):
        ebm.send("PT1", ResumeMidOrder(ebm.mid_order("PT1").key))
    assert not resume(ebm).trades
    assert not ebm.send("PT1", ResumeMidOrder(ebm.mid_order("PT1").key)).trades
    assert ebm.send("PT2", ResumeMidOrder(ebm.mid_order("PT2").key)).fills == ["10m @ 99.50"]


def test_a_fill_or_kill_is_never_left_half_done_by_its_own_halt(far_from_yesterday):
    ebm = far_from_yesterday
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    ebm.at_mid("PT2", "buy", "10m @ 99.60")
    assert ebm.at_mid("LP1", "sell", "20m @ 99.40", "fok").buyers == ["PT1", "PT2"]
    with pytest.raises(Refused, match="halted"):
        ebm.at_mid("LP1", "sell", "20m @ 99.40")


def test_a_stored_order_can_be_cancelled_while_its_bond_is_suspended(ebm):
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    suspend(ebm)
    ebm.send("PT1", CancelMidOrder(ebm.mid_order("PT1").key))
    assert ebm.mid_order("PT1").status == "cancelled"


def test_withdrawing_a_grey_market_bond_cancels_its_orders(ebm):
    ebm.isin = "DE000BU2Z072"
    terms = (BondType.BUND, "Germany", Decimal(3), date(2037, 2, 15), date(2027, 1, 8))
    ebm.send("OPS", ListGreyBond(ebm.isin, *terms, reason="Announced"))
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    ebm.send("OPS", WithdrawBond(ebm.isin, reason="The auction is off"))
    assert ebm.mid_order("PT1").outcome == "Cancelled: the bond was withdrawn"


def test_nothing_crosses_at_a_mid_outside_the_price_limit(ebm):
    ebm.closed_yesterday_at("99")
    ebm.at_mid("PT1", "buy", "10m @ 99.51")
    ebm.at_mid("PT2", "sell", "10m @ 99.40")
    ebm.quote("MM1", bid="10m @ 99.50")
    limit_prices(ebm, Decimal("0.5"))
    assert not ebm.dealers_quote("99.49", "99.51").trades
    assert limit_prices(ebm, Decimal(1)).fills == ["10m @ 99.50"]


def test_terms_cannot_be_accepted_until_the_bond_resumes(ebm):
    ebm.request("PT1", "buy", "10m @ 99.53")
    suspend(ebm)
    with pytest.raises(Refused, match="suspended"):
        ebm.accept("MM1")
    resume(ebm)
    assert ebm.accept("MM1").fills == ["10m @ 99.53"]


def test_price_limits_apply_again_at_acceptance(ebm):
    ebm.closed_yesterday_at("99")
    ebm.report("PT1", "buy", "10m @ 99.52", "MM2")
    limit_prices(ebm, Decimal("0.5"))
    with pytest.raises(Refused, match="outside the price limit"):
        ebm.accept("MM2")


def test_a_suspended_firms_terms_and_orders_go_and_nobody_can_report_with_it(ebm):
    ebm.request("PT1", "buy", "10m @ 99.53")
    ebm.at_mid("PT1", "buy", "10m @ 99.60")
    ebm.send("OPS", SuspendParticipant("PT1", reason="A test"))
    assert (ebm.registration.status, ebm.mid_order("PT1").status) == ("withdrawn", "cancelled")
    with pytest.raises(Refused, match="PT1 cannot trade"):
        ebm.report("MM2", "buy", "10m @ 99.52", "PT1")
