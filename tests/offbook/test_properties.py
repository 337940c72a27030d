"""Seeded random sessions. Each step is checked against what must always hold."""

import re
from collections import Counter
from contextlib import suppress
from itertools import product
from random import Random

import pytest

from terminal.protocol.book import PullAll
from terminal.protocol.offbook.mid_price import CancelMidOrder, MidOrder, ResumeMidOrder
from terminal.protocol.offbook.registration import Registration
from terminal.protocol.refusals import Refused
from terminal.protocol.trades import Trade
from terminal.protocol.wire import decode_record, encode
from tests.offbook.scenario import OffBook
from tests.scenario import first_isin

FIRMS = ("MM2", "MM3", "LP1", "PT1", "PT2")
SEEDS = range(8)


def terms(random):
    return f"{random.choice((6, 8, 10, 12.5, 20, 40))}m @ 99.{random.randint(48, 56)}"


def move_mid(venue, random):
    bid = random.randint(46, 54)
    ask = f"10m @ 99.{bid + random.randint(1, 4)}" if random.random() < 0.85 else None
    return venue.quote("MM1", bid=f"10m @ 99.{bid}", ask=ask)


def mid_step(venue, random):
    firm, side, roll = random.choice(FIRMS), random.choice(("buy", "sell")), random.random()
    own = [order.key for order in venue.ledger.all(MidOrder) if order.firm == firm] or [""]
    if roll < 0.6:
        kind, at_least = random.choice(("fas", "fas", "fok")), random.choice((None, None, "10m"))
        return venue.at_mid(firm, side, terms(random), kind, at_least)
    if roll < 0.8:
        return move_mid(venue, random)
    if roll < 0.84:
        return venue.lose_connection(firm)
    return venue.send(firm, random.choice((CancelMidOrder, ResumeMidOrder))(random.choice(own)))


@pytest.mark.parametrize("seed", SEEDS)
def test_crossing_keeps_every_promise_made_to_an_order(ebm, seed):
    random, before = Random(seed), {}
    for _ in range(250):
        with suppress(Refused):
            outcome, mid = mid_step(ebm, random), ebm.mid.price
            for trade in outcome.trades:
                assert trade.price == mid
                assert trade.buyer != trade.seller
            for order in outcome.of(MidOrder):
                taken, before[order.key] = order.filled - before.get(order.key, 0), order.filled
                assert taken == 0 or (taken >= order.min_execution and order.allows(mid))
                assert 0 <= order.filled <= order.size
                assert order.kind == "fas" or (
                    order.filled in (0, order.size) and not order.working
                )

            stored = [o for o in ebm.ledger.all(MidOrder) if o.status == "stored"]
            for one, other in product([o for o in stored if mid and o.allows(mid)], repeat=2):
                if one.side != other.side and one.firm != other.firm:
                    assert min(one.left, other.left) < max(one.min_execution, other.min_execution)

    filled, traded = Counter(), Counter()
    for order in ebm.ledger.all(MidOrder):
        filled[order.firm, order.side] += order.filled
    for trade in ebm.ledger.all(Trade):
        traded[trade.buyer, "buy"] += trade.size
        traded[trade.seller, "sell"] += trade.size
    assert filled == traded
    assert len(ebm.ledger.all(Trade)) > 10


@pytest.mark.parametrize("seed", SEEDS[:3])
def test_what_i_hear_does_not_depend_on_orders_that_have_not_traded(seed):
    def heard_by_pt3(with_others):
        venue, random = OffBook(), Random(seed)
        for _ in range(40):
            move_mid(venue, random)
            firm, others, mine = random.choice(FIRMS), terms(random), terms(random)
            with suppress(Refused):
                if with_others:
                    venue.at_mid(firm, "buy", others)
            venue.at_mid("PT3", "buy", mine, "fok")
        return venue.heard["PT3"]

    assert heard_by_pt3(with_others=True) == heard_by_pt3(with_others=False)


def negotiation_step(venue, random):
    firm, roll = random.choice(FIRMS), random.random()
    if roll < 0.25 or not venue.ledger.all(Registration):
        return venue.request(firm, random.choice(("buy", "sell")), terms(random))
    firm = random.choice((*venue.registration.parties, venue.registration.awaited, firm))
    return random.choice(
        (
            lambda: venue.counter(firm, terms(random)),
            lambda: venue.counter(firm, terms(random)),
            lambda: venue.accept(firm, random.choice((None, None, 1))),
            lambda: venue.reject(firm),
            lambda: venue.withdraw(firm),
            lambda: venue.lose_connection(firm),
            lambda: venue.send(firm, PullAll()),
            lambda: venue.wait(70),
        )
    )()


@pytest.mark.parametrize("seed", SEEDS[:4])
def test_no_firm_ever_reads_anothers_name_in_a_record_or_a_refusal(seed):
    venue, random, refusals = OffBook("italy-cash", first_isin("BTP")), Random(seed), []
    for _ in range(300):
        move_mid(venue, random)
        try:
            random.choice((negotiation_step, negotiation_step, mid_step))(venue, random)
        except Refused as refused:
            refusals.append(str(refused))

    names = re.compile(r"\b(?:MM|LP|PT)\d+\b")
    assert not names.findall(" ".join(refusals))
    for firm in ("MM1", *FIRMS):
        heard = [r for r in venue.heard[firm] if isinstance(r, Registration | MidOrder | Trade)]
        assert set(names.findall(encode(heard).decode())) == {firm}
        assert [decode_record(encode(record)) for record in heard] == heard
    assert {trade.kind for trade in venue.ledger.all(Trade)} == {"registration", "mid-price"}
    assert not [r for r in venue.heard["PT3"] if isinstance(r, Registration | MidOrder | Trade)]
