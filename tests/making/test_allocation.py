"""Italy's monthly allocation (IT 21.3)."""

from collections import Counter
from datetime import date, timedelta
from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.making.record import BondAllocation
from terminal.protocol.rulebook import Rulebook
from terminal.rules.listings import bond_name
from terminal.rules.making.allocation import allocate, allocated, most_traded
from tests.scenario import DAY, Scenario, first_isin, reference

RULES = next(
    each.commitments.allocation
    for each in reference()
    if isinstance(each, Rulebook) and each.market == "italy-cash"
)


def bond(isin, kind, maturity, issued=None):
    terms = {"issuer": "Italy", "currency": "EUR", "coupon": Decimal(3)}
    return Bond(isin=isin, type=kind, maturity=maturity, accrual_start=issued, **terms)


@given(
    st.integers(3, 30), st.integers(4, 14), st.integers(27, 160), st.integers(0, 99), st.randoms()
)
def test_every_hand_is_full_balanced_and_spans_the_curve(makers, linkers, others, turn, random):
    kinds = [BondType.BTPEI] * linkers + [BondType.BTP] * others
    days = random.sample(range(45, 15_000), len(kinds))
    bonds = {f"B{n}": bond(f"B{n}", k, DAY + timedelta(days[n])) for n, k in enumerate(kinds)}
    spreads = {isin: Decimal(random.randrange(50)) for isin in bonds}
    busy = most_traded(bonds.values(), spreads)
    hands = allocate(list(bonds.values()), busy, [f"M{n}" for n in range(makers)], RULES, turn)

    copies = Counter(isin for hand in hands.values() for isin in hand)
    assert all(copies[isin] >= 3 for isin in bonds)
    assert len({len(hand) for hand in hands.values()}) == 1
    shares = [len(busy.intersection(hand)) for hand in hands.values()]
    assert max(shares) - min(shares) <= 2
    plain = sorted((i for i in bonds if kinds[int(i[1:])] == "BTP"), key=lambda i: days[int(i[1:])])
    halves = [[isin for isin in plain if (isin in busy) is half] for half in (True, False)]
    for hand in hands.values():
        assert len(set(hand)) == len(hand) >= 31
        if 4 * makers >= 3 * linkers and 27 * makers >= 3 * others:
            assert (len(hand), sum(bonds[isin].type == "BTPEI" for isin in hand)) == (31, 4)
        for half in halves:
            third = len(half) // 3
            for part in (half[:third], half[third:-third], half[-third:]):
                assert set(part) & set(hand)


def test_the_venue_allocates_every_bond_with_45_days_left_and_new_issues_to_all():
    first = DAY.replace(day=1)
    extra = [
        bond("IT0000000015", BondType.BTP, first + timedelta(days=44)),
        bond("IT0000000023", BondType.BTP, first + timedelta(days=45)),
        bond("IT0000000031", BondType.BTP, date(2037, 1, 1), issued=date(2026, 12, 15)),
    ]
    records = [*reference(), *(Instrument(each, bond_name(each)) for each in extra)]
    venue = Scenario("italy-cash", first_isin("BTP"), records=records)
    hands = list(venue.ledger.all(BondAllocation))
    assert [len(hand.isins) for hand in hands] == [31] * 14
    copies = Counter(i for hand in hands for i in allocated(venue.ledger, hand.firm, "italy-cash"))
    assert (copies[extra[0].isin], copies[extra[2].isin]) == (0, 14)
    listed = [each for each in venue.ledger.all(Listing) if each.market == "italy-cash"]
    assert all(copies[e.isin] >= 3 for e in listed if (e.maturity - first).days >= 45)
    assert [r.firm for r in venue.heard["MM2"] if isinstance(r, BondAllocation)] == ["MM2"]
    assert venue.restart().of(BondAllocation) == []


def test_a_new_month_deals_again_and_a_tight_bond_has_become_most_traded():
    long_bond = first_isin("BTP", date(2060, 1, 1))
    venue = Scenario("italy-cash", long_bond, day=date(2027, 2, 26))
    before = dict(venue.ledger.table(BondAllocation))
    assert not any(long_bond in hand.most_traded for hand in before.values())
    venue.quote("MM1", "5m @ 70.00", "5m @ 70.01")
    venue.at("10:00")
    venue.restart()
    after = venue.at("07:00", date(2027, 3, 1)).of(BondAllocation)
    assert all(hand.month == "2027-03" and hand.isins != before[hand.key].isins for hand in after)
    assert sum(long_bond in hand.most_traded for hand in after) >= 3
