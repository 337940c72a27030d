"""An acceptance that races another event gives one result, the same for both sides."""

import re
from contextlib import suppress
from functools import partial
from random import Random

import pytest
from msgspec.structs import replace

from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import Acceptance, AnswerStatus, Rfq, RfqPhase
from terminal.protocol.book import PullAll
from terminal.protocol.refusals import Refused
from terminal.protocol.supervision.stoppages import Stoppage, StoppageKind
from terminal.protocol.trades import Trade
from terminal.protocol.wire import encode
from tests.scenario import BUND, refused
from tests.venue.bondvision.dealing import BUTTERFLY, DEALERS, LIST, SWITCH, Dealing


def stop(bv, **scope):
    kind = StoppageKind.SUSPENSION if "firm" in scope else StoppageKind.STATIC
    bv.ledger.put(Stoppage(kind=kind, subject="It", reason="a test", since=bv.now, **scope))


def story(bv, firm):
    known = bv.known_to(firm)
    return list(known.all(Trade)), [rfq.phase for rfq in known.all(Rfq)]


RIVAL_EVENTS = {
    "The price has been replaced": lambda bv: bv.answer("MM1", "99.50 99.56"),
    "MM1 has taken back its quote": lambda bv: bv.send("MM1", PullAll()),
    "suspended until it is refreshed": lambda bv: bv.wait(3),
    "The execution phase ran out": lambda bv: bv.wait(10),
    "The market closed": lambda bv: bv.at("18:45"),
    "The client cancelled it": lambda bv: bv.give_up(),
}


@pytest.mark.parametrize("acceptance_first", [True, False])
@pytest.mark.parametrize("cause", RIVAL_EVENTS)
def test_whichever_comes_first_decides(cause, acceptance_first):
    bv = Dealing(at="18:44:58" if "closed" in cause else "09:00")
    bv.ask("switch", SWITCH)
    bv.answer("MM1", "99.50 99.55", seconds=3)
    bv.start()
    if acceptance_first:
        bv.accept("MM1", version=1)
        with suppress(Refused):
            RIVAL_EVENTS[cause](bv)
    else:
        RIVAL_EVENTS[cause](bv)
        with refused(cause):
            bv.accept("MM1", version=1)
    assert story(bv, "EU1") == story(bv, "MM1")
    traded = [str(trade.price) for trade in bv.trades]
    assert traded == (["99.500", "99.550"] if acceptance_first else [])


def test_a_price_taken_back_and_sent_again_is_a_new_version(bv):
    bv.executing(MM1="99.54")
    bv.decline("MM1")
    bv.answer("MM1", "99.54")
    with refused("now version 2, not 1"):
        bv.accept("MM1", version=1)
    with refused("now version 2, not 3"):
        bv.accept("MM1", version=3)


@pytest.mark.parametrize("extended", [False, True])
@pytest.mark.parametrize(
    ("scope", "cause"),
    [
        ({"market": "bv-cash", "isin": BUND}, "Leg 3: It is halted"),
        ({"firm": "MM1"}, "MM1 cannot trade: It is suspended"),
    ],
)
def test_a_package_with_one_stopped_leg_trades_nothing(bv, scope, cause, extended):
    bv.executing("butterfly", BUTTERFLY, MM1="100.05 99.5 99.6")
    if extended:
        bv.extend()
        bv.accept("MM1")
    stop(bv, **scope)
    with refused(cause):
        bv.confirm("MM1") if extended else bv.accept("MM1")
    assert not bv.trades


def test_an_order_cannot_be_accepted_once_its_bond_is_halted(bv):
    bv.show("MM1", ask="99.54")
    bv.click("MM1", "buy 5m @ 99.54")
    stop(bv, market="bv-cash", isin=BUND)
    with refused("is halted"):
        bv.take("MM1")
    assert bv.take("MM1", accept=False).records == [bv.order]


def test_a_lost_connection_takes_away_a_dealers_quote(bv):
    bv.executing(MM1="99.54")
    bv.venue.stand_down("MM1", "Your connection was lost")
    with refused("MM1 has taken back its quote"):
        bv.accept("MM1")


def test_pull_all_cancels_a_clients_requests(bv):
    bv.executing(MM1="99.54")
    bv.send("EU1", PullAll())
    assert bv.rfq.phase is RfqPhase.ENDED


def test_after_a_restart_quotes_are_suspended_and_deadlines_still_run(bv):
    bv.executing(MM1="99.54")
    bv.restart()
    assert bv.answer_of("MM1").status is AnswerStatus.SUSPENDED
    bv.wait(10)
    assert bv.result().note == "The execution phase ran out"
    bv.ask()
    assert bv.rfq.rfq_id == "Q261221-000002"


def test_a_new_day_starts_clean(bv):
    bv.make_mid("99.52")
    bv.executing(MM1="99.54")
    bv.wait(24 * 3600)
    assert (list(bv.ledger.all(Rfq)), bv.mid) == ([], None)
    bv.executing(MM1="99.54")
    assert bv.accept("MM1").trades[0].reference == "Q261222-000001"


def play_at_random(seed, steps=150):
    """Each dealer's prices end in its own digit, so a leaked one can be recognised."""
    random, bv = Random(seed), Dealing(at="18:40")
    shapes = [("outright", ["buy 5m bund"]), ("switch", SWITCH), ("butterfly", BUTTERFLY)]
    shapes.append(("list", LIST))
    bv.ask(*random.choice(shapes))
    for _ in range(steps):
        dealer, lot = random.choice(DEALERS), random.choice(bv.rfq.lots)
        text = " ".join(f"99.{random.randint(50, 53)}{dealer[-1]}" for _ in bv.rfq.legs)
        moves = {
            partial(bv.answer, dealer, text, random.choice([2, None])): 10,
            partial(bv.accept, dealer, random.choice([None, None, 1]), lot): 8,
            partial(bv.wait, random.choice([1, 2, 10])): 3,
            partial(bv.decline, dealer): 1,
            partial(bv.send, dealer, PullAll()): 1,
            bv.start: 3,
            bv.extend: 2,
            bv.restart: 0.1,
            partial(bv.ask, *random.choice(shapes)): 0 if bv.rfq.is_open else 100,
        }
        if bv.rfq.phase is RfqPhase.EXTENDED and bv.known_to(dealer).all(Acceptance):
            moves[partial(bv.confirm, dealer, random.random() < 0.8)] = 10
        with suppress(Refused):
            random.choices(list(moves), list(moves.values()))[0]()
    bv.at("19:30")
    return bv


@pytest.mark.parametrize("seed", range(8))
def test_on_a_random_day_lots_trade_whole_and_once_and_prices_stay_private(seed):
    bv = play_at_random(seed)
    results = [fact for fact in bv.facts if isinstance(fact, RfqResult)]
    assert sorted(result.key for result in results) == sorted(
        f"{rfq.key}/{lot}" for rfq in bv.ledger.all(Rfq) for lot in rfq.lots
    )
    assert [trade.key for trade in bv.trades] == [key for r in results for key in r.trade_ids]
    assert bv.trades
    for result in results:
        trades = [bv.ledger.get(Trade, key) for key in result.trade_ids]
        assert len(trades) == (len(result.legs) if result.winner else 0)
        assert all(set(trade.parties) == {"EU1", result.winner} for trade in trades)
    for dealer in DEALERS:
        assert list(bv.known_to(dealer).all(Trade)) == [t for t in bv.trades if dealer in t.parties]
        for record in bv.heard[dealer]:
            if isinstance(record, RfqResult) and record.winner == dealer:
                record = replace(record, cover=())
            if not record.public:
                assert set(re.findall(r'(?:"99\.\d\d|MM)(\d)"', encode(record).decode())) <= {
                    dealer[-1]
                }
