"""Positions and profit, with figures worked by hand."""

from datetime import date
from decimal import Decimal

import pytest

from terminal.client.risk.marks import Source
from terminal.client.risk.portfolio import years_left
from terminal.client.risk.totals import BUCKETS, Measure, bucket_of, ladders
from terminal.protocol.bonds import BondType
from terminal.protocol.risk.opening import OpeningLine, OpeningPositions, SetOpeningPositions
from terminal.protocol.supervision.acts import IssueBond, ListGreyBond, WithdrawBond
from terminal.protocol.trades import Trade, TradeKind
from tests.offbook.scenario import OffBook
from tests.risk.books import Terminal, amend, cancel, deal, load, mark, next_day
from tests.scenario import BUND, DAY, Scenario, first_isin, refused
from tests.venue.bondvision.dealing import Dealing

BTP_4_FEB_37, BOT_14_JAN, LINKER = "IT0003934657", "IT0005689887", "IT0005588881"


def test_a_sale_realises_against_the_average_and_a_flip_starts_a_new_one(ebm):
    mine = Terminal(ebm)
    deal(ebm, "buy 5m @ 99.50")
    deal(ebm, "buy 15m @ 99.58")
    assert (mine.line.nominal, mine.line.average_price) == (20_000_000, Decimal("99.56"))
    assert mine.line.mark == (Decimal("99.58"), Source.TRADE)
    deal(ebm, "sell 10m @ 99.60")
    assert (mine.line.average_price, mine.line.profit.realised) == (Decimal("99.56"), 4_000)
    deal(ebm, "sell 14m @ 99.52")
    mark(ebm, "99.42")
    line = mine.line
    assert (line.nominal, line.average_price) == (-4_000_000, Decimal("99.52"))
    assert (line.profit.realised, line.profit.unrealised) == (0, 4_000)
    assert (line.bought, line.sold, line.today) == (20_000_000, 24_000_000, line.profit.total)
    assert line.bpv < 0


def test_bpv_is_what_one_basis_point_makes_and_a_linkers_includes_its_index_ratio():
    italy = Scenario("italy-cash", LINKER)
    mine = Terminal(italy)
    deal(italy, "buy 10m @ 99.50")
    mark(italy, "99.60")
    valuation = mine.view.valuations.of(italy.listing)
    percent, ratio = valuation.yield_at(99.60), valuation.index_ratio
    points = (valuation.price_at(percent - 0.01) - valuation.price_at(percent + 0.01)) / 2
    assert ratio > Decimal("1.05")
    assert float(mine.line.bpv) == pytest.approx(points * 100_000 * float(ratio), rel=1e-5)
    assert mine.line.profit.unrealised == pytest.approx(10_000 * ratio, abs=Decimal("0.02"))


def test_every_way_of_trading_adds_to_one_position():
    class Floor(Dealing):
        report, at_mid, registration = OffBook.report, OffBook.at_mid, OffBook.registration

    floor = Floor()
    mine = Terminal(floor)
    floor.executing(MM1="99.54")
    floor.accept("MM1")
    floor.show("MM1", bid="99.50")
    floor.click("MM1", "sell 1m @ 99.50")
    floor.take("MM1")
    floor.market = "ebm"
    deal(floor, "buy 2m @ 99.52")
    floor.report("MM1", "buy", "30m @ 99.52", "MM2")
    OffBook.accept(floor, "MM2")
    floor.quote("MM3", "20m @ 99.50", "20m @ 99.54")
    floor.at_mid("MM1", "sell", "10m @ 99.50")
    floor.at_mid("PT1", "buy", "10m @ 99.54")
    assert {trade.kind for trade in floor.trades} == set(TradeKind)
    assert mine.net == mine.line.nominal == (-5 + 1 + 2 + 30 - 10) * 1_000_000


def test_a_deferred_trade_counts_when_it_was_done_whatever_its_number():
    ebm = OffBook("ebm")
    deal(ebm, "buy 10m @ 99.50")
    ebm.wait(1)
    sale = deal(ebm, "sell 10m @ 99.60")
    ebm.wait(1)
    ebm.report("MM1", "buy", "30m @ 99.54", "MM2")
    (deferred,) = ebm.accept("MM2").trades
    assert deferred.trade_id < sale.trade_id
    line = Terminal(ebm).line
    assert (line.average_price, line.profit.realised) == (Decimal("99.54"), 10_000)


def test_a_cancellation_and_an_amendment_rework_the_average_and_the_profit(ebm):
    mine = Terminal(ebm)
    first, second = deal(ebm, "buy 5m @ 99.50"), deal(ebm, "buy 5m @ 99.60")
    deal(ebm, "sell 2m @ 99.70")
    assert mine.line.profit.realised == 3_000
    cancel(ebm, first)
    assert (mine.net, mine.line.profit.realised, mine.line.bought) == (3_000_000, 2_000, 5_000_000)
    amend(ebm, second, "99.40")
    assert (mine.line.average_price, mine.line.profit.realised) == (Decimal("99.40"), 6_000)
    next_day(ebm)
    assert (mine.net, mine.line.profit.realised) == (3_000_000, 6_000)


def test_a_new_terminal_needs_no_earlier_trade_and_today_starts_from_the_close():
    italy = Scenario("italy-cash", BTP_4_FEB_37)
    deal(italy, "buy 10m @ 102.00")
    mark(italy, "102.10")
    italy.at("17:31")
    assert Terminal(italy).line.mark == (Decimal("102.10"), Source.CLOSE)
    italy.restart()
    next_day(italy)
    italy.restart()
    mine = Terminal(italy)
    mark(italy, "102.15")
    line, one_days_accrued = mine.line, Decimal("1087.00")  # 2% × 1/184, to five decimals
    assert not mine.view.table(Trade)
    assert (line.overnight, line.profit.unrealised) == (10_000_000, 15_000)
    assert (line.profit.carry, line.today) == (one_days_accrued, 5_000 + one_days_accrued)


def test_a_coupon_is_earned_and_a_bill_is_repaid():
    italy = Scenario("italy-cash", BTP_4_FEB_37)
    mine = Terminal(italy)
    deal(italy, "buy 10m @ 102.00")
    italy.isin = BOT_14_JAN
    deal(italy, "buy 10m @ 99.900")
    next_day(italy, date(2027, 1, 12))
    assert (mine.line.nominal, mine.line.profit.realised, mine.line.today) == (0, 10_000, 10_000)
    assert mine.net == 0
    next_day(italy, date(2027, 1, 28))
    assert (mine.line.active, mine.line.today) == (False, 0)
    italy.isin = BTP_4_FEB_37
    assert mine.line.profit.carry == 200_000 - 156_522
    assert mine.line.today == 3 * 1087  # Settlement has stepped over a weekend.


@pytest.mark.parametrize(("act", "left"), [(IssueBond, 5_000_000), (WithdrawBond, 0)])
def test_a_grey_market_trade_counts_once_for_as_long_as_it_stands(ebm, act, left):
    ebm.isin, mine = "DE000BU2Z072", Terminal(ebm)
    terms = (BondType.BUND, "Germany", Decimal(3), date(2037, 2, 15), date(2027, 1, 8))
    ebm.send("OPS", ListGreyBond(ebm.isin, *terms, reason="Announced"))
    deal(ebm, "buy 5m @ 99.50")
    next_day(ebm)
    assert (mine.net, mine.line.overnight, mine.line.bought) == (5_000_000, 5_000_000, 0)
    ebm.send("OPS", act(ebm.isin, reason="Decided"))
    assert mine.net == mine.line.nominal == left
    ebm.restart()
    next_day(ebm)
    assert mine.net == left


def test_an_opening_position_is_private_kept_and_replaced_rather_than_added(ebm):
    mine = Terminal(ebm)
    deal(ebm, "buy 4m @ 99.50")
    load(ebm, "long 50m @ 90")
    load(ebm, "short 10m @ 99.75")
    ebm.restart()
    assert (mine.net, mine.line.profit.realised) == (-6_000_000, 10_000)
    assert not Terminal(ebm, "MM2").view.table(OpeningPositions)
    assert Terminal(ebm, "OPS").view.get(OpeningPositions, "MM1").holdings == {}
    ebm.send("MM1", SetOpeningPositions((OpeningLine(BUND, 0),)))
    assert mine.net == 4_000_000


@pytest.mark.parametrize(
    ("isin", "nominal", "price", "cause"),
    [
        ("XX0000000000", 1, "99", "knows no bond"),
        (LINKER, 1, "99", "given twice"),
        (BUND, 10**13, "99", "must be within"),
        (BUND, 1, None, "needs an average price"),
        *[(BUND, 1, bad, "needs an average price") for bad in ("NaN", "sNaN", "-1", "1E99999")],
        (BUND, 1, "99." + "1" * 40, "decimals"),
    ],
)
def test_one_bad_opening_line_refuses_them_all(ebm, isin, nominal, price, cause):
    lines = (
        OpeningLine(LINKER, 1, Decimal(99)),
        OpeningLine(isin, nominal, price and Decimal(price)),
    )
    with refused(cause):
        ebm.send("MM1", SetOpeningPositions(lines))
    assert not ebm.ledger.table(OpeningPositions)


def test_totals_are_by_issuer_and_bucket_and_never_mix_currencies(ebm):
    for isin in (BUND, BTP_4_FEB_37, first_isin("DGB")):
        load(ebm, "long 10m @ 99", isin)
    load(ebm, "short 4m @ 99", LINKER)
    rows = ladders(Terminal(ebm).portfolio.lines().values(), Measure.NOMINAL).values()
    assert [(row.name, row.net) for row in rows] == [
        ("Germany", 10), ("Italy", 6), ("of which linkers", -4), ("All EUR", 16),
        ("Denmark", 10), ("All DKK", 10),
    ]  # fmt: skip
    italy = dict(zip(BUCKETS, list(rows)[1].buckets, strict=True))
    assert (italy["5–7y"], italy["7–10y"], italy["10–15y"]) == (None, -4, 10)


def test_a_bucket_includes_its_upper_edge():
    days = (date(2036, 12, 21), date(2036, 12, 22))
    assert [BUCKETS[bucket_of(years_left(day, DAY))] for day in days] == ["7–10y", "10–15y"]
