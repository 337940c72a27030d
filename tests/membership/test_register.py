"""The member register (EBM 3, 7; IT 5-10)."""

from datetime import date

import pytest
from stdnum import lei

from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Participant
from terminal.protocol.membership import acts
from terminal.protocol.membership.register import Membership, Sanction, SanctionKind, Trader
from terminal.protocol.rulebook import Role
from terminal.protocol.supervision.acts import SuspendParticipant
from terminal.protocol.wire import encode
from terminal.rules.membership.entries import membership_of, status_of
from terminal.rules.membership.leaving import end_of_notice
from terminal.rules.phases import rome_time
from tests.scenario import refused
from tests.supervision.scenario import Supervised

LEI = "0000FICTION0000NEW94"
M = 1_000_000
NEWCOMER = {"firm": "NEW", "name": "Newcomer Bank", "lei": LEI, "capital": 12 * M}


@pytest.fixture
def ebm():
    return Supervised()


def test_an_admitted_firm_trades_once_it_has_a_role_and_after_a_restart(ebm):
    ebm.act(acts.AdmitFirm, **NEWCOMER | {"lei": f" {LEI.lower()}", "settlement_agent": "Custos"})
    ebm.quote("MM1", ask="5m @ 99.54")
    with refused("NEW has no role on EBM"):
        ebm.buy("NEW", "2m @ 99.54")
    ebm.act(acts.SetRole, "NEW", "ebm", Role.PRICE_TAKER)
    ebm.at("09:00", date(2026, 12, 22))
    ebm.restart()
    assert not ebm.deal("99.50", taker="NEW").cleared
    assert ebm.known_to("NEW").get(Membership, "NEW") == Membership("NEW", LEI, 12 * M, "Custos")
    told = encode(ebm.heard["MM1"])
    assert b"Newcomer Bank" in told
    assert not [secret for secret in (LEI, "12000000", "Custos") if secret.encode() in told]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"lei": LEI[:-1] + "5"}, "its check digits do not match"),
        ({"lei": "1"}, "An LEI is 18 letters or digits"),
        ({"capital": 10 * M - 1}, "A member needs capital of €10,000,000"),
        ({"firm": "MM1"}, "The code MM1 is taken"),
        ({"firm": "CCP"}, "The code CCP is taken"),
        ({"firm": "ebm/"}, "A code is 2 to 7 capital letters"),
        ({"name": " "}, "The name is blank"),
        ({"name": "a\x1b[2J"}, "printable characters"),
        ({"country": "Italy"}, "two capital letters"),
    ],
)
def test_admission_is_refused_with_the_cause(ebm, change, cause):
    with refused(cause):
        ebm.act(acts.AdmitFirm, **NEWCOMER | change)


def test_every_built_in_firm_has_a_valid_lei_that_nobody_else_may_take(ebm):
    numbers = [membership_of(ebm.ledger, code).lei for code in ebm.ledger.table(Participant)]
    assert all(map(lei.is_valid, numbers)) and len(set(numbers)) == len(numbers)
    with refused("belongs to MM1"):
        ebm.act(acts.AdmitFirm, **NEWCOMER | {"lei": numbers[0]})


def test_an_italian_market_maker_needs_fifty_million_and_must_keep_it(ebm):
    ebm.act(acts.AdmitFirm, **NEWCOMER)
    ebm.act(acts.SetRole, "NEW", "ebm", Role.MARKET_MAKER)
    with refused("An Italian Market Maker needs capital of €50,000,000"):
        ebm.act(acts.SetRole, "NEW", "italy-cash", Role.MARKET_MAKER)
    ebm.act(acts.AmendFirm, **NEWCOMER | {"capital": 50 * M})
    ebm.act(acts.SetRole, "NEW", "italy-cash", Role.MARKET_MAKER)
    with refused("An Italian Market Maker needs capital"):
        ebm.act(acts.AmendFirm, **NEWCOMER)


def test_a_role_in_one_class_pulls_prices_and_binds_at_once(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.act(acts.SetRole, "MM1", "ebm", Role.PRICE_TAKER, BondType.BUND)
    assert ebm.bids == []
    with refused("The Price Taker role may not enter two-sided quotes"):
        ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    assert ebm.known_to("MM1").get(Participant, "MM1").role("ebm", BondType.OAT) == "market-maker"
    ebm.act(acts.SetRole, "MM1", "ebm", None, BondType.BUND)
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    with refused("EBM has no End User role"):
        ebm.act(acts.SetRole, "MM1", "ebm", Role.END_USER)
    with refused("is the operator"):
        ebm.act(acts.SetRole, "OPS", "ebm", Role.PRICE_TAKER)


def test_a_short_code_stays_with_its_trader_for_good(ebm):
    ebm.act(acts.RegisterTrader, "MM1", "desk1", "Desk One", 7)
    ebm.act(acts.RemoveTrader, "MM1", "DESK1")
    with refused("Short code 7 belongs to desk1"):
        ebm.act(acts.RegisterTrader, "MM1", "desk2", "Desk Two", 7)
    with refused("desk1 has short code 7"):
        ebm.act(acts.RegisterTrader, "MM1", "desk1", "Desk One", 8)
    ebm.act(acts.RegisterTrader, "MM2", "desk2", "Desk Two", 7)
    assert [each.user for each in ebm.known_to("MM2").all(Trader)] == ["desk2"]


def test_a_resignation_takes_three_months_and_may_be_withdrawn_until_then(ebm):
    for firm in ("PT1", "PT2"):
        ebm.act(acts.RecordResignation, firm)
    ebm.act(acts.WithdrawResignation, "PT2")
    ebm.at("09:00", date(2027, 3, 19))
    ebm.restart()
    assert ebm.deal("99.50") and status_of(ebm.ledger, "PT1") == "resigning"
    ebm.at("09:00", date(2027, 3, 22))
    assert [status_of(ebm.ledger, firm) for firm in ("PT1", "PT2")] == ["resigned", "active"]
    with refused("PT1 has no role"):
        ebm.deal("99.50")
    with refused("PT1 has resigned"):
        ebm.act(acts.SetRole, "PT1", "ebm", Role.PRICE_TAKER)
    assert end_of_notice(rome_time(date(2026, 11, 30), ebm.now.time())).date() == date(2027, 2, 28)


def test_sanctions_are_recorded_bite_and_keep_their_grounds_private(ebm):
    with refused("A fine is of 1 to"):
        ebm.act(acts.ImposeSanction, "MM1", SanctionKind.FINE)
    ebm.act(acts.ImposeSanction, "MM1", SanctionKind.FINE, 54_321, reason="Spoofing")
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.act(acts.ImposeSanction, "MM1", SanctionKind.SUSPENSION, days=1, reason="Spoofing")
    assert ebm.asks == [] and status_of(ebm.ledger, "MM1") == "suspended"
    ebm.at("09:00", date(2026, 12, 22))
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.act(acts.ImposeSanction, "MM1", SanctionKind.EXCLUSION, reason="Spoofing")
    assert ebm.asks == []
    ebm.restart()
    with refused("is excluded"):
        ebm.quote("MM1", ask="5m @ 99.54")
    assert [each.kind for each in ebm.ledger.all(Sanction)] == ["fine", "suspension", "exclusion"]
    told = encode(ebm.heard["MM2"])
    assert b"Spoofing" not in told and b"54321" not in told


def test_a_sanction_never_shortens_a_suspension(ebm):
    ebm.act(SuspendParticipant, "MM1")
    ebm.act(acts.ImposeSanction, "MM1", SanctionKind.SUSPENSION, days=1)
    ebm.at("09:00", date(2026, 12, 23))
    assert status_of(ebm.ledger, "MM1") == "suspended"
