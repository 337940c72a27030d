"""The fields that training adds to a record, worked out at the moment that it appears."""

from decimal import Decimal
from typing import Any

from terminal.protocol.base import Record, Side, listing_key
from terminal.protocol.bondvision.inventory import ExecutableOrder
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import Leg, Rfq, RfqQuote
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import Registration
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision.cases import Case
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.trades import Trade
from terminal.rules.terms import on_tick
from terminal.training.screen import Screen


def measures(screen: Screen, record: Record) -> dict[str, Any]:
    """vocabulary.EVENTS lists them."""
    firm, now = screen.firm, screen.ledger.now
    match record:
        case Trade():
            side, listing = record.side_of(firm), _listing(screen, record.market, record.isin)
            return {"side": side, "cost_bp": _cost_bp(screen, listing, side, record.price)}
        case RepoTrade():
            return {"side": record.side_of(firm)}
        case Registration():
            side, terms = record.side_of(firm), record.terms
            other = record.firm_on(side.opposite)
            return {"side": side, "counterparty": other, "price": terms.price, "size": terms.size}
        case Rfq():
            keen = [_keen_price(screen, record.market, leg) for leg in record.legs]
            return {"risk_gap": _risk_gap(screen, record), "keen_prices": keen}
        case RfqQuote() if rfq := screen.ledger.get(Rfq, record.rfq_id):
            costs = [
                _cost_bp(screen, _listing(screen, rfq.market, leg.isin), leg.side.opposite, price)
                for leg, price in zip(rfq.legs, record.prices, strict=False)
                if price is not None
            ]
            delay = _figure((now - rfq.at).total_seconds())
            return {"delay": delay, "cost_bp": max(costs, default=None)}
        case RfqResult():
            best = bool(record.winner) and record.prices == record.answers[0].prices
            quotes = sum(bool(answer.prices) for answer in record.answers)
            gap = _risk_gap(screen, record)
            return {"traded": bool(record.winner), "best": best, "quotes": quotes, "risk_gap": gap}
        case ExecutableOrder():
            shown = screen.against(_listing(screen, record.market, record.isin), record.side)
            behind = (record.price - shown[0].price) * record.side.sign * 100 if shown else None
            return {"behind": behind}
        case Case():
            return {"delay": _figure((record.at - record.traded_at).total_seconds())}
        case Stoppage():
            return {"active": record.active}
    return {}


def _listing(screen: Screen, market: str, isin: str) -> Listing:
    return screen.ledger.table(Listing)[listing_key(market, isin)]


def _cost_bp(screen: Screen, listing: Listing, side: Side, price: Decimal) -> Decimal:
    """How much worse than the mid, in yield. Depth is published later, so it is as it was."""
    return _figure((float(price) - screen.mid(listing)) * side.sign / screen.bpv(listing))


def _keen_price(screen: Screen, market: str, leg: Leg) -> Decimal:
    """A dealer's price that earns a little, and beats most others."""
    listing = _listing(screen, market, leg.isin)
    price = screen.mid(listing) + leg.side.sign * 0.03 * screen.bpv(listing)
    return on_tick(Decimal(price), listing.tick)


def _risk_gap(screen: Screen, rfq: Rfq | RfqResult) -> Decimal:
    """The percentage by which the risk bought and the risk sold differ."""
    risks = dict.fromkeys(Side, 0.0)
    for leg in rfq.legs:
        risks[leg.side] += leg.size * screen.bpv(_listing(screen, rfq.market, leg.isin))
    return _figure(100 * abs(risks[Side.BUY] - risks[Side.SELL]) / max(risks.values()))


def _figure(value: float) -> Decimal:
    return Decimal(f"{value:.2f}")
