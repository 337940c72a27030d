"""Who may quote and who may send orders (EBM 4.4, IT 13, AM 4.4)."""

import pytest
from msgspec.structs import replace

from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason
from terminal.protocol.rulebook import Action, Role
from terminal.rules.permissions import permit, refusal_of
from tests.scenario import CASH_BOOKS, Scenario, cash_book, first_isin, reference, refused

EVERYTHING = {"two sides", "one side", "order"}
ORDERS = {"order"}


def allowed(book, firm):
    attempts = {
        "two sides": lambda: book.quote(firm, "20m @ 99.50", "20m @ 99.54"),
        "one side": lambda: book.quote(firm, bid="20m @ 99.50"),
        "order": lambda: book.buy(firm, "20m @ 99.51"),
    }
    refusals = {name: refusal_of(attempt) for name, attempt in attempts.items()}
    assert all(refusal.code is Reason.ROLE for refusal in refusals.values() if refusal)
    return {name for name, refusal in refusals.items() if refusal is None}


@pytest.mark.parametrize(
    ("market", "liquidity_provider", "price_taker"),
    [
        ("italy-cash", ORDERS, ORDERS),
        ("ebm", EVERYTHING, {"one side", "order"}),
        ("belgium", EVERYTHING, ORDERS),
        ("finland", EVERYTHING, ORDERS),
        ("denmark", EVERYTHING, ORDERS),
    ],
)
def test_what_each_role_may_do(market, liquidity_provider, price_taker):
    book = cash_book(market)
    assert allowed(book, "MM1") == EVERYTHING
    assert allowed(book, "LP1") == liquidity_provider
    assert allowed(book, "PT1") == price_taker
    assert allowed(book, "EU1") == allowed(book, "OPS") == set()


def test_a_refusal_names_the_role_and_the_article(ebm, italy):
    with refused("Price Taker role may not enter two-sided quotes on EBM (EBM 4.4)"):
        ebm.quote("PT1", "5m @ 99.50", "5m @ 99.54")
    with refused("Price Taker role may not enter one-sided quotes on Italy (IT 13)"):
        italy.quote("LP1", bid="5m @ 99.50")
    with refused("EU1 has no role on EBM"):
        ebm.buy("EU1", "5m @ 99.54")
    with refused("The market operator never trades"):
        ebm.buy("OPS", "5m @ 99.54")
    with refused("There is no participant 'MM99'"):
        ebm.buy("MM99", "5m @ 99.54")


def test_a_role_can_differ_by_instrument_class():
    promoted = {"ebm": {BondType.OAT: Role.MARKET_MAKER}}
    records = [
        replace(each, class_roles=promoted)
        if isinstance(each, Participant) and each.code == "PT1"
        else each
        for each in reference()
    ]
    assert allowed(Scenario("ebm", first_isin("OAT"), records=records), "PT1") == EVERYTHING
    assert allowed(Scenario("ebm", records=records), "PT1") == {"one side", "order"}


@pytest.mark.parametrize("market", CASH_BOOKS)
def test_only_italy_and_ebm_register_trades(market):
    book = cash_book(market)
    refusal = refusal_of(lambda: permit(book.ledger, "MM1", Action.REGISTER, market, book.isin))
    assert (refusal is None) == (market in ("italy-cash", "ebm"))


def test_the_cast_has_its_fixed_codes():
    counts = {"MM": 14, "LP": 3, "PT": 3, "EU": 6}
    codes = {f"{group}{n}" for group, count in counts.items() for n in range(1, count + 1)}
    assert {each.code for each in reference() if isinstance(each, Participant)} == codes | {"OPS"}
