"""The quote sheet: references, edits, and what is refused or doubted."""

from decimal import Decimal

import msgspec
import pytest
from msgspec.structs import replace

from terminal.client.making.rows import Reference
from terminal.client.making.stored import read_rows
from terminal.client.prices import yield_of
from terminal.protocol.book import EnterQuote
from terminal.protocol.making.bulk import BulkQuote
from terminal.protocol.trades import Statistics
from tests.making.scenario import Maker
from tests.scenario import Scenario, first_isin, refused, terms

OAT = first_isin("OAT")


def quote_oat(venue, bid, ask):
    venue.send("MM2", EnterQuote("ebm", OAT, terms(f"5m @ {bid}"), terms(f"5m @ {ask}")))


def test_a_peg_follows_the_others_and_never_chases_itself(maker, ebm):
    assert maker.showing == "5 99.48 / 99.56 5"
    ebm.quote("MM2", "5m @ 99.40", "5m @ 99.70")
    maker.change("typed", "skew", "6")
    maker.run(3)
    assert (maker.showing, ebm.bids[0]) == ("5 99.57 / 99.65 5", "5m @ 99.57")
    sent = len(maker.commands)
    maker.run(30)
    assert len(maker.commands) == sent


def test_a_peg_keeps_its_place_while_the_mid_flickers_by_half_a_tick(maker, ebm):
    before = ebm.quote_of("MM1")
    ebm.quote("MM2", "5m @ 99.51", "5m @ 99.54")
    maker.run(3)
    assert ebm.quote_of("MM1") is before


@pytest.mark.parametrize("reference", [Reference.PRICE, Reference.YIELD])
def test_a_fixed_row_keeps_its_prices_when_the_market_moves(maker, ebm, reference):
    maker.change("rebased", reference)
    ebm.quote("MM2", "5m @ 99.45", "5m @ 99.49")
    maker.run(3)
    assert maker.showing == "5 99.48 / 99.56 5"


def test_a_spread_follows_its_benchmark(maker, ebm):
    quote_oat(ebm, "90.00", "90.04")
    maker.change("typed", "benchmark", OAT)
    assert (maker.row.reference, maker.showing) == ("spread", "5 99.48 / 99.56 5")
    ebm.cancel("MM2")
    quote_oat(ebm, "90.40", "90.44")
    maker.run(3)
    oat = maker.pricer.listings(OAT, "ebm")[0]
    mine = yield_of(maker.view, ebm.listing, ebm.depth.mid)
    spread = (mine - yield_of(maker.view, oat, Decimal("90.42"))) * 100
    assert ebm.depth.mid > 99.8 and spread == pytest.approx(float(maker.row.level), abs=0.07)


@pytest.mark.parametrize("reference", ["price", "yield", "mid"])
def test_a_shift_moves_the_yield_whatever_the_reference(maker, ebm, reference):
    ebm.quote("MM2", "5m @ 99.02", "5m @ 100.02")
    maker.change("rebased", Reference(reference))
    before = yield_of(maker.view, ebm.listing, ebm.depth.mid)
    maker.change("shifted", Decimal(2))
    after = yield_of(maker.view, ebm.listing, ebm.depth.mid)
    assert (after - before) * 100 == pytest.approx(2, abs=0.07)


def test_keys_and_cells_move_widen_and_resize(maker):
    for edit, showing in (
        (("moved", 1), "5 99.49 / 99.57 5"),
        (("widened", 1), "5 99.48 / 99.58 5"),
        (("resized", 2), "6 99.48 / 99.58 6"),
        (("typed", "ask", "99,56"), "6 99.46 / 99.56 6"),
        (("typed", "width", "4c"), "6 99.49 / 99.53 6"),
    ):
        assert maker.change(*edit) == ()
        assert maker.showing == showing


@pytest.mark.parametrize(
    ("field", "text", "cause"),
    [
        ("width", "0", "Width 0c must be one or more ticks of 1c"),
        ("width", "2.5", "must be one or more ticks"),
        ("width", "", "Width is blank"),
        ("size", "0.7", "Size 700k is below the minimum of 1m"),
        ("size", "2,500", "could mean"),
        ("visible", "6", "more than the size"),
        ("skew", "abc", "is not a number"),
        ("skew", "-99999", "must be above 0"),
        ("level", "999999999999", "out of range"),
        ("level", "-10000", "yield"),
        ("bid", "99.505", "not a multiple of the tick"),
        ("benchmark", "oat", "could be OAT"),
        ("benchmark", OAT, "No mid: nobody else shows both sides of OAT"),
    ],
)
def test_a_bad_cell_changes_nothing(maker, ebm, field, text, cause):
    row, quote = maker.row, ebm.quote_of("MM1")
    with refused(cause):
        maker.change("typed", field, text)
    maker.run()
    assert (maker.row, maker.on) == (row, True) and ebm.quote_of("MM1") is quote


def test_crossing_is_doubted_and_once_confirmed_crosses_only_once(maker, ebm):
    (doubt,) = maker.change("typed", "bid", "99.54")
    assert doubt.endswith("a bid of 99.54 crosses the market's ask at 99.54")
    assert maker.showing == "- / 99.62 5"
    ebm.quote("MM2", "5m @ 99.50", "5m @ 99.54")
    maker.run(3)
    assert (maker.showing, ebm.statistics.today.trades) == (None, 1)
    assert maker.note == "A bid of 99.54 crosses the market's ask at 99.54"


def test_a_far_price_and_a_large_size_are_doubted(maker, ebm):
    assert "500m is above the usual 50m" in maker.change("typed", "size", "500")[0]
    ebm.cancel("MM2")
    assert "1.00 below the market at 99.52" in maker.change("typed", "ask", "98.56")[0]


def test_rows_go_out_together_and_one_that_cannot_start_stays_off(ebm):
    ebm.quote("MM2", "5m @ 99.50", "5m @ 99.54")
    quote_oat(ebm, "90.00", "90.04")
    maker, bare = Maker(ebm), f"ebm/{first_isin('BONO')}"
    maker.start(maker.key, f"ebm/{OAT}", bare)
    assert [(type(each), len(each.quotes)) for each in maker.commands] == [(BulkQuote, 2)]
    assert maker.sheet.notes[bare].startswith("No mid")


def test_before_the_books_are_visible_a_peg_starts_from_the_previous_close():
    venue = Scenario(at="07:40")
    venue.ledger.load(Statistics("ebm", venue.isin, reference=Decimal("99.50")))
    maker = Maker(venue)
    maker.start()
    assert maker.showing == "5 99.45 / 99.55 5"


def test_set_rows_loads_all_or_nothing_and_switches_its_rows_off(maker):
    row = maker.row
    with refused("is not valid"):
        maker.sheet.set_rows([replace(row, size=9_000_000), replace(row, isin="XX")])
    assert (maker.row, maker.on) == (row, True)
    maker.sheet.set_rows([replace(row, size=9_000_000)])
    maker.run()
    assert (maker.row.size, maker.on, maker.showing) == (9_000_000, False, None)
    maker.sheet.set_rows([replace(row, isin=OAT)], keep_others=False)
    assert list(maker.sheet.rows) == [f"ebm/{OAT}"]


def test_a_damaged_saved_row_does_not_cost_the_others(maker):
    good = msgspec.to_builtins(maker.row)
    saved = [7, {**good, "isin": OAT, "level": "NaN"}, good]
    assert read_rows(saved) == {maker.key: maker.row}
