"""Simulated dealers and clients, on a venue with a few bonds and no order books."""

from collections import Counter
from datetime import timedelta

import pytest

from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.inventory import ExecutableOrder, InventoryQuote
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import Acceptance, Reply, Rfq, RfqKind, RfqQuote
from terminal.protocol.directory import Instrument, Listing, Participant
from terminal.protocol.rulebook import Rulebook
from terminal.rules.bondvision.competition import competing, quote_of
from terminal.rules.terms import on_tick
from terminal.simulation.practice import PracticeMarket
from tests.scenario import BUND, reference
from tests.venue.bondvision.dealing import Dealing

SIX = tuple(f"MM{number}" for number in range(1, 7))


def small_venue():
    return [
        record
        for record in reference()
        if (isinstance(record, Rulebook) and record.market == "bv-cash")
        or (isinstance(record, Instrument) and record.bond.type in ("BUND", "CORPORATE"))
        or isinstance(record, Participant)
    ]


class Practice(Dealing):
    def __init__(self, seat, seed=1, **options):
        super().__init__(records=small_venue(), **options)
        self.practice = PracticeMarket(self.venue, seed)
        self.practice.give_up_seat(seat)
        self.run(1)

    def run(self, seconds):
        for _ in range(seconds):
            self.practice.run_to(self.now + timedelta(seconds=1))
            self.wait(0)

    def price(self, isin, off=0):
        listing = self.ledger.get(Listing, f"bv-cash/{isin}")
        return on_tick(self.ledger.get(BondVisionMid, isin).mid + off, listing.tick)


def test_every_bond_has_a_mid_and_none_of_it_is_journalled():
    bv = Practice("EU1")
    bv.run(60)
    assert all(bv.ledger.get(BondVisionMid, each.isin).mid for each in bv.ledger.all(Listing))
    assert sum(quote.isin == BUND for quote in bv.known_to("EU1").all(InventoryQuote)) == 5
    assert not [fact for fact in bv.facts if isinstance(fact, InventoryQuote | Rfq)]


def test_dealers_answer_at_their_own_speeds_and_prices_and_sometimes_not_at_all():
    bv = Practice("EU1")
    for _ in range(8):
        bv.ask(dealers=SIX)
    bv.run(10)
    quotes = [quote for quote in bv.ledger.all(RfqQuote) if quote.stands]
    assert 30 <= len(quotes) < 48
    assert len({quote.at for quote in quotes}) > 25
    assert len({quote.prices for quote in quotes}) > 10
    assert all(abs(quote.prices[0] - bv.mid) < 0.05 for quote in quotes)
    assert any(isinstance(fact, RfqQuote) for fact in bv.facts)


def test_dealers_mostly_confirm_and_accept():
    bv = Practice("EU1")
    for _ in range(6):
        bv.ask(dealers=SIX)
        bv.run(8)
        bv.start()
        bv.extend()
        bv.accept(competing(bv.ledger, bv.rfq, 1)[0].dealer)
        quote = next(quote for quote in bv.ledger.all(InventoryQuote) if quote.isin == BUND)
        bv.click(quote.dealer, f"buy 1m @ {quote.ask.price}")
    bv.run(15)
    for kind in (Acceptance, ExecutableOrder):
        assert Counter(each.status for each in bv.ledger.all(kind))[Reply.ACCEPTED] >= 4


@pytest.mark.parametrize("seed", range(4))
def test_a_dealer_has_a_request_within_fifteen_seconds(seed):
    bv = Practice("MM1", seed)
    bv.run(14)
    assert bv.known_to("MM1").all(Rfq)


def test_clients_send_every_kind_and_trade_with_a_keen_dealer():
    bv = Practice("MM1")
    bv.show("MM1", str(bv.price(BUND) - 1), str(bv.price(BUND)), to=("EU2",))
    for _ in range(180):
        bv.run(1)
        rfq = next(reversed(bv.ledger.table(Rfq).values()), None)
        if rfq and rfq.is_open and not quote_of(bv.ledger, rfq, "MM1"):
            bv.answer("MM1", " ".join(str(bv.price(leg.isin)) for leg in rfq.legs))
    assert {rfq.kind for rfq in bv.ledger.all(Rfq)} == set(RfqKind)
    assert sum(result.winner == "MM1" for result in bv.ledger.all(RfqResult)) >= 3
    assert {(order.client, order.side) for order in bv.ledger.all(ExecutableOrder)} == {
        ("EU2", "buy")
    }


def test_a_seat_taken_leaves_no_simulated_price_and_every_mid_whole():
    bv = Practice("EU1")
    bv.practice.give_up_seat("MM2")
    bv.run(5)
    live = [quote for quote in bv.ledger.all(InventoryQuote) if quote.status == "live"]
    assert "MM2" not in {quote.dealer for quote in live}
    assert min(mid.dealers for mid in bv.ledger.all(BondVisionMid)) == 4


def test_prices_entered_in_the_pre_market_make_mids_at_the_open():
    bv = Practice("MM1", at="07:59:50")
    assert (bv.mid, list(bv.ledger.all(Rfq))) == (None, [])
    bv.run(10)
    assert bv.mid
