"""Curves, spreads, the calculator and alerts, without their pages."""

from datetime import date
from decimal import Decimal
from math import exp

import pytest

from terminal.client.risk.alerts import Alert, Alerts, Watched
from terminal.client.risk.calculator import calculate
from terminal.client.risk.curve_fit import fitted
from terminal.client.risk.curves import curves, points
from terminal.client.risk.spread import Spread
from terminal.pricing.valuation import Valuation
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.trades import MidHistory
from tests.risk.books import Terminal, mark, next_day
from tests.scenario import BUND, Scenario, refused
from tests.venue.bondvision.dealing import BTP


def test_a_bills_pull_to_par_is_not_a_move_in_its_yield():
    italy = Scenario("italy-cash", "IT0005689887")
    mine = Terminal(italy)
    mark(italy, "99.868")  # 22 days at 0.006 a day
    next_day(italy)
    mark(italy, "99.874")
    marks = mine.sync().portfolio.marks
    (point,) = points(marks, curves(marks)["Italy"])
    assert point.move_bp == pytest.approx(0, abs=0.05)
    assert {"Italy real", "Italy margin", "Denmark DKK"} < set(curves(marks))


def test_the_fitted_curve_follows_the_bonds_and_ignores_one_bad_price():
    years = [step / 2 for step in range(1, 61)]
    true = [4 - 2 * exp(-each / 5) for each in years]
    spoilt = [each + 1 if at == 20 else each for at, each in enumerate(true)]
    assert fitted(years, spoilt, years) == pytest.approx(true, abs=0.01)
    assert fitted([1, 3], [2, 3], [2]) == [2.5]


def test_a_spread_joins_the_days_history_to_the_live_market(ebm):
    mine = Terminal(ebm)
    mark(ebm, "99.50")
    ebm.isin = BTP
    mark(ebm, "98.00")
    marks, now = mine.sync().portfolio.marks, ebm.now.timestamp()
    spread = Spread(marks, marks.listing(BTP), marks.listing(BUND))
    spread.sample(ebm.now)
    first = MidHistory([now - 200, now - 60, now - 30, now + 5], [90, 98.00, 97.90, 90])
    spread.add_earlier(first, MidHistory([now - 90, now - 30], [99.40, 99.60]))
    assert spread.now == pytest.approx((marks.yield_now(BTP) - marks.yield_now(BUND)) * 100)
    assert spread.times == [now - 60, now - 30, now]
    assert spread.values[0] == pytest.approx(spread.now)
    assert spread.values[1] > spread.now + 2


def test_the_calculator_agrees_with_the_closed_forms_for_a_zero():
    terms = {"isin": "X", "issuer": "X", "currency": "EUR", "coupon": Decimal(0)}
    bond = Bond(type=BondType.OAT, maturity=date(2037, 1, 15), **terms)
    price = Decimal(f"{100 / 1.04**10:.8f}")
    result = calculate(Valuation(bond, date(2027, 1, 15)), price, 5_000_000)
    expected = (4, 10 / 1.04, 110 / 1.04**2)
    assert (result.percent, result.duration, result.convexity) == pytest.approx(expected, rel=1e-4)
    assert [(each.day, each.amount) for each in result.payments] == [(bond.maturity, 5_000_000)]


def test_an_alert_fires_once_at_its_level_and_only_on_todays_prices(ebm):
    mine = Terminal(ebm)
    alerts = Alerts(mine.portfolio.marks, [])

    def fired(mid):
        mark(ebm, mid)
        mine.sync()
        return [alert.words for alert in alerts.fire(ebm.now)]

    assert fired("99.50") == []
    higher = alerts.figure(BUND, Watched.YIELD) + Decimal("0.01")
    alerts.add(price := Alert(BUND, Watched.PRICE, True, Decimal("99.6")))
    alerts.add(Alert(BUND, Watched.YIELD, True, higher))
    for level, cause in (("99.60", "already set"), ("99", "at once"), ("5000", "from 1 to 1,000")):
        with refused(cause):
            alerts.add(Alert(BUND, Watched.PRICE, True, Decimal(level)))
    assert fired("99.59") == []
    assert fired("99.60") == ["price at or above 99.6"]
    assert fired("99.70") == []
    next_day(ebm)
    mine.sync()
    alerts.add(price)
    assert alerts.fire(ebm.now) == []
    assert fired("99.40") == [f"yield at or above {higher}%"]
