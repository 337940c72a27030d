"""Automatic acceptance. One basis point of the ten-year Bund is about 8 cents."""

from decimal import Decimal

from terminal.protocol.bondvision.rfq import AutoExecution, Rfq, RfqPhase
from tests.venue.bondvision.dealing import LIST, SWITCH

TWO_WITHIN_HALF_A_BP = AutoExecution(2, Decimal("0.5"))


def test_it_takes_the_best_once_enough_dealers_have_quoted(bv):
    bv.make_mid("99.52")
    bv.ask(auto=TWO_WITHIN_HALF_A_BP)
    assert not bv.answer("MM1", "99.54").trades
    done = bv.answer("MM2", "99.55")
    assert done.sellers == ["MM1"]
    assert [rfq.phase for rfq in done.of(Rfq)] == [RfqPhase.EXECUTION, RfqPhase.ENDED]
    assert bv.result().automatic


def test_it_waits_until_the_best_is_close_enough_to_the_mid(bv):
    bv.make_mid("99.52")
    bv.ask(auto=TWO_WITHIN_HALF_A_BP)
    bv.answer("MM1", "99.57")
    bv.answer("MM2", "99.58")
    assert not bv.trades
    bv.make_mid("99.54")
    assert [trade.seller for trade in bv.trades] == ["MM1"]


def test_it_needs_a_mid_and_counts_only_live_quotes(bv):
    bv.ask(auto=TWO_WITHIN_HALF_A_BP)
    bv.answer("MM1", "99.53", seconds=2)
    bv.answer("MM2", "99.54")
    bv.wait(2)
    bv.make_mid("99.52")
    assert not bv.trades
    assert bv.answer("MM3", "99.55").sellers == ["MM2"]


def test_a_package_is_measured_as_a_whole(bv):
    bv.make_mid("99.52")
    bv.make_mid("99.50", "bund5")
    bv.ask("switch", SWITCH, auto=AutoExecution(1, Decimal("0.5")))
    assert not bv.answer("MM1", "99.47 99.52").trades
    assert len(bv.answer("MM2", "99.52 99.58").trades) == 2


def test_the_lines_it_leaves_are_kept_open_for_the_client(bv):
    bv.make_mid("99.52")
    bv.ask("list", LIST, auto=AutoExecution(1, Decimal("0.5")))
    assert bv.answer("MM1", "99.54 98.10 100.06").fills == ["5m @ 99.540"]
    bv.wait(10)
    assert bv.rfq.phase is RfqPhase.EXTENDED
    bv.accept("MM1", lot=2)
    assert bv.confirm("MM1").fills == ["2m @ 98.100"]


def test_it_stops_when_the_client_is_no_longer_watching(bv):
    bv.make_mid("99.52")
    bv.ask(auto=AutoExecution(1, Decimal(1)))
    bv.venue.stand_down("EU1", "Your connection was lost")
    assert not bv.answer("MM1", "99.53").trades
    assert bv.rfq.is_open
