"""Profit equals cash flows plus marked positions, whatever happens on the way."""

from datetime import date
from decimal import Decimal
from random import Random

import pytest

from terminal.pricing.fixings import illustrative_fixings, index_ratio
from terminal.pricing.valuation import Valuation
from terminal.protocol.directory import Instrument
from terminal.protocol.trades import Trade, TradeStatus
from terminal.rules.phases import next_trading_day
from tests.offbook.scenario import OffBook
from tests.risk.books import Terminal, amend, cancel, deal, mark, next_day

# Each starts a few days before a coupon: its date, and its amount per 100.
BONDS = [
    ("italy-cash", "IT0003934657", date(2027, 1, 26), date(2027, 2, 1), Decimal(2)),
    ("italy-cash", "IT0005588881", date(2027, 5, 11), date(2027, 5, 15), Decimal("0.9")),
    ("ebm", "DE0001135275", date(2026, 12, 28), date(2027, 1, 4), Decimal(4)),
]
STEPS = ["deal"] * 8 + ["forward", "forward", "cancel", "amend", "day", "day", "restart"]


def cash_plus_marked_position(floor, coupon_day, coupon, price):
    """From the journal's trades alone. It knows nothing of averages or of days."""
    bond, today = floor.ledger.table(Instrument)[floor.isin].bond, floor.listing.settlement_date
    fixings = illustrative_fixings(floor.ledger.day)
    if bond.type == "BTPEI":
        coupon *= index_ratio(fixings, bond.accrual_start, coupon_day)
    latest = {fact.key: fact for fact in floor.facts if isinstance(fact, Trade)}
    cash, net = Decimal(0), 0
    for trade in latest.values():
        if trade.status is not TradeStatus.CANCELLED:
            sign = trade.side_of("MM1").sign
            entitled = (trade.settlement_date < coupon_day) - (today < coupon_day)
            cash += sign * (entitled * coupon * trade.size / 100 - trade.cash)
            net += sign * trade.size
    marked = Valuation(bond, today, fixings).cash(price, abs(net))
    return net, cash + (marked if net > 0 else -marked)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("market", "isin", "start", "coupon_day", "coupon"), BONDS)
def test_profit_equals_cash_flows_plus_marked_positions(
    market, isin, start, coupon_day, coupon, seed
):
    random, floor = Random(seed), OffBook(market, isin, day=start)
    mine, fresh, earlier_days = Terminal(floor), [], Decimal(0)
    deal(floor, "buy 7.5m @ 99.50")
    for step in random.choices(STEPS, k=45):
        side, price = random.choice(["buy", "sell"]), Decimal(random.randint(9930, 9970)) / 100
        if step == "deal":
            fresh.append(deal(floor, f"{side} {random.randint(4, 40) / 2}m @ {price:.2f}"))
        elif step == "forward":
            later = next_trading_day(next_trading_day(floor.listing.settlement_date))
            floor.market = "bv-cash"
            floor.report("MM1", side, f"30m @ {price:.2f}", "EU1", settlement=later)
            floor.accept("EU1")
            floor.market = market
        elif step == "cancel" and fresh:
            cancel(floor, fresh.pop(random.randrange(len(fresh))))
        elif step == "amend" and fresh:
            trade = fresh.pop(random.randrange(len(fresh)))
            amend(floor, trade, trade.price + Decimal("0.03"))
        elif step == "restart":
            floor.restart()
        mark(floor, price)
        if step == "day":
            floor.at("17:31")
            earlier_days += mine.line.today
            next_day(floor)
            fresh.clear()
            mark(floor, price := price + Decimal("0.05"))
        net, expected = cash_plus_marked_position(floor, coupon_day, coupon, price)
        line = mine.line
        # Only a linker's coupon has fractions of a cent to round.
        rounding = Decimal("0.05") if line.bond.type == "BTPEI" else 0
        assert mine.net == line.nominal == net, step
        assert abs(line.profit.total - expected) <= rounding, step
        assert earlier_days + line.today == line.profit.total, step
        floor.cancel("MM3")
    assert floor.listing.settlement_date > coupon_day
