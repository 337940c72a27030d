"""A trader's own limits."""

from decimal import Decimal
from typing import get_args

import pytest

from terminal.client.risk.exposure import HARMLESS, READERS, packages
from terminal.client.risk.limits import Kind, Levels, LimitCheck, parse_level
from terminal.protocol.base import Side
from terminal.protocol.bondvision import inventory, rfq
from terminal.protocol.book import EnterQuote, PullAll, ResumeAll, ResumeQuote, SendOrder
from terminal.protocol.making.bulk import BulkQuote, QuoteEntry
from terminal.protocol.messages import AnyCommand
from terminal.protocol.offbook import mid_price, registration
from tests.offbook.scenario import OffBook
from tests.risk.books import Terminal, load
from tests.scenario import BUND, first_isin, refused, terms
from tests.venue.bondvision.dealing import BTP, BUND_5Y, DEALERS, LIST, SWITCH, Dealing, leg, prices

M, PRICE = 1_000_000, Decimal("99.50")


def order(text, isin=BUND):
    side, size = text.split()
    return SendOrder("ebm", isin, Side(side), PRICE, terms(f"{size} @ 0").size)


def quote(bid=None, ask=None, isin=BUND, kind=EnterQuote):
    return kind("ebm", isin, bid and terms(f"{bid} @ 99.40"), ask and terms(f"{ask} @ 99.60"))


def vet(scenario, command, firm="MM1", **limits):
    levels = {Kind(name): Levels(*both) for name, both in limits.items()}
    return LimitCheck(Terminal(scenario, firm).portfolio, {"EUR": levels}).vet(command)


def could(scenario, firm, command):
    """Each package, as signed millions."""
    found = packages(Terminal(scenario, firm).view, firm, command)
    return [[fill.nominal / M for fill in package] for package in found]


@pytest.mark.parametrize("kind", get_args(AnyCommand))
def test_every_command_is_either_checked_or_known_to_be_harmless(kind):
    harmless = kind.withdraws or issubclass(kind, HARMLESS)
    assert harmless != (kind in READERS), "put it in READERS or HARMLESS, in risk/exposure.py"


def test_a_level_may_be_reached_and_beyond_it_warns_and_then_blocks(ebm):
    load(ebm, "long 15m @ 99.50")
    limits = {"position": (20 * M, 30 * M)}
    assert vet(ebm, order("buy 5m"), **limits) == []
    (doubt,) = vet(ebm, order("buy 15m"), **limits)
    assert doubt.endswith("could reach 30m, past your warning level of 20m")
    with refused("could reach 30.5m, past your limit of 30m"):
        vet(ebm, order("buy 15.5m"), **limits)
    with refused("could reach −35m"):
        vet(ebm, order("sell 50m"), **limits)
    with refused("is 11m, past your limit of 10m"):
        vet(ebm, order("sell 11m"), size=(None, 10 * M))


def test_bpv_adds_up_by_bond_issuer_and_currency(ebm):
    load(ebm, "long 10m @ 99.50")  # About €7,900
    load(ebm, "long 900m @ 99.50", danish := first_isin("DGB"))
    level = (None, 10_000)
    assert vet(ebm, order("buy 10m", BUND_5Y), bond_bpv=level) == []
    assert vet(ebm, order("buy 10m", BTP), issuer_bpv=level) == []
    with refused("the BPV in Germany could reach €1"):
        vet(ebm, order("buy 10m", BUND_5Y), issuer_bpv=level)
    with refused("the net BPV in EUR could reach €15,"):
        vet(ebm, order("buy 10m", BTP), net_bpv=level)
    assert vet(ebm, order("buy 100m", danish), net_bpv=level, size=(None, M)) == []


def test_a_withdrawal_or_a_trade_that_reduces_a_breach_is_never_blocked(ebm):
    load(ebm, "long 50m @ 99.50")
    position, size = (5 * M, 10 * M), (None, 5 * M)
    assert vet(ebm, PullAll(), position=position) == []
    assert vet(ebm, order("sell 5m"), position=position) == []
    assert vet(ebm, order("sell 80m"), position=position) == []
    assert "past your limit of 5m" in vet(ebm, order("sell 40m"), position=position, size=size)[0]
    hedge = order("sell 30m", BTP)
    assert "−30m" in vet(ebm, hedge, position=position, net_bpv=(None, 10_000))[0]
    for worse in (order("buy 1m"), order("sell 101m"), hedge, quote("1m", "5m")):
        with refused("Blocked"):
            vet(ebm, worse, position=position)


def test_a_live_quote_can_always_be_moved_or_cut_but_not_grown_or_resumed(ebm):
    ebm.quote("MM1", "20m showing 2m @ 99.45", "5m @ 99.55")
    limits = {"position": (None, 10 * M)}
    assert vet(ebm, quote("20m", "5m"), **limits) == vet(ebm, quote("15m"), **limits) == []
    with refused("could reach 21m"):
        vet(ebm, quote("21m"), **limits)
    ebm.suspend("MM1")
    for command in (ResumeQuote("ebm", BUND), ResumeAll(), quote("20m")):
        with refused("could reach 20m"):
            vet(ebm, command, **limits)


def test_a_bulk_quote_is_checked_as_if_every_bid_traded_and_a_switch_as_one(ebm):
    entries = tuple(quote("10m", "10m", isin, QuoteEntry) for isin in (BUND, BTP))
    limits = {"net_bpv": (None, 10_000)}
    assert vet(ebm, BulkQuote(entries[:1]), **limits) == []
    with refused("net BPV"):
        vet(ebm, BulkQuote(entries), **limits)
    legs = (leg("buy 50m bund"), leg("sell 50m btp"))
    assert vet(ebm, rfq.RequestQuotes("bv-cash", rfq.RfqKind.SWITCH, legs, DEALERS), **limits) == []
    with refused("net BPV"):
        vet(ebm, rfq.RequestQuotes("bv-cash", rfq.RfqKind.LIST, legs, DEALERS), **limits)


def test_each_party_to_an_rfq_is_checked_on_its_own_side():
    floor = Dealing()
    floor.ask("list", LIST, auto=rfq.AutoExecution(2, Decimal(1)))
    key = floor.rfq.key
    assert could(floor, "MM1", rfq.AnswerRfq(key, prices("99.5 99.1 -"))) == [[-5], [2]]
    assert could(floor, "EU1", rfq.StartExecution(key)) == [[5], [-2], [1]]
    assert could(floor, "EU1", rfq.AcceptQuote(key, "MM1", 1, lot=2)) == [[-2]]
    floor.executing("switch", SWITCH, MM1="99.10 99.54")
    assert could(floor, "EU1", rfq.AcceptQuote(floor.rfq.key, "MM1", 1)) == [[-10, 5]]
    floor.extend()
    floor.accept("MM1")
    assert could(floor, "MM1", rfq.ConfirmQuote(floor.acceptance.key, True)) == [[10, -5]]
    assert could(floor, "MM1", rfq.ConfirmQuote(floor.acceptance.key, False)) == []


def test_each_party_to_an_executable_order_is_checked_on_its_own_side():
    floor = Dealing()
    floor.show("MM1", ask="99.50")
    click = inventory.SendExecutableOrder("bv-cash", BUND, "MM1", Side.BUY, PRICE, 3 * M)
    assert could(floor, "EU1", click) == [[3]]
    floor.send("EU1", click)
    assert could(floor, "MM1", inventory.AnswerExecutableOrder(floor.order.key, True)) == [[-3]]
    assert could(floor, "MM1", inventory.AnswerExecutableOrder(floor.order.key, False)) == []


def test_registrations_and_mid_price_orders_are_checked():
    floor = OffBook()
    floor.quote("MM1", ask="5m @ 99.50")
    what = (Side.SELL, PRICE, 30 * M)
    for command in (
        registration.RegisterTrade("ebm", BUND, "MM2", *what, floor.now),
        registration.RegisterFromBest("ebm", BUND, *what),
        mid_price.SendMidOrder("ebm", BUND, *what),
    ):
        assert could(floor, "MM1", command) == [[-30]]
    key = floor.request("PT1", "buy", "30m @ 99.50").key
    assert could(floor, "MM1", registration.AcceptRegistration(key, 1)) == [[-30]]
    assert could(floor, "MM1", registration.CounterRegistration(key, 1, PRICE, 40 * M)) == [[-40]]
    floor.at_mid("PT1", "buy", "10m @ 99.50")
    assert could(floor, "PT1", mid_price.ResumeMidOrder(floor.mid_order("PT1").key)) == [[10]]


def test_a_command_about_nothing_known_is_left_to_the_venue(ebm):
    for command in (
        order("buy 5m", "XX"),
        rfq.AcceptQuote("R1", "MM2", 1),
        ResumeQuote("ebm", "X"),
    ):
        assert vet(ebm, command, size=(None, 1)) == []


def test_a_bpv_level_is_whole_money_and_never_guessed():
    levels = [parse_level(text, Kind.NET_BPV, "Net") for text in ("25000", "2,5k", " ")]
    assert levels == [25_000, 2_500, None]
    for text in ("25,000", "25.000", "0", "-5", "lots"):
        with refused("type it like 25000 or 25k"):
            parse_level(text, Kind.NET_BPV, "Net")
