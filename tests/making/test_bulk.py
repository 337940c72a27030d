"""Many quotes in one message."""

from terminal.protocol.book import Quote
from terminal.protocol.directory import Listing
from terminal.protocol.making.bulk import BulkCancel, BulkQuote, BulkReport, QuotedBond, QuoteEntry
from terminal.protocol.wire import decode_record, encode
from tests.scenario import BUND, first_isin, terms


def entry(isin=BUND, bid="5m @ 99.50", ask="5m @ 99.54", **more):
    return QuoteEntry("ebm", isin, terms(bid), terms(ask), **more)


def live(venue):
    return [quote.isin for quote in venue.ledger.all(Quote) if quote.status == "live"]


def test_a_bad_entry_says_why_and_does_not_spoil_the_others(ebm):
    oat, bono, olo = (first_isin(kind) for kind in ("OAT", "BONO", "OLO"))
    ebm.send("MM1", entry(oat).quote)
    before = ebm.ledger.get(Quote, f"MM1/ebm/{oat}")
    entries = (
        entry(),
        entry(oat, bid="300k @ 99.51"),
        entry("XX"),
        entry(olo, ask="5m @ NaN"),
        entry(bid="5m @ 99.51"),
        entry(bono),
    )
    report = ebm.send("MM1", BulkQuote(entries, id="7")).last(BulkReport)

    assert live(ebm) == [oat, BUND, bono]
    assert ebm.ledger.get(Quote, before.key) is before
    assert (report.command_id, report.accepted) == ("7", 2)
    assert [(each.entry, each.refusal.field) for each in report.refused] == [
        (1, "bid.size"), (2, "isin"), (3, "ask.price"), (4, "isin"),
    ]  # fmt: skip
    assert str(report.refused[0].refusal) == "Bid size 300k is below the minimum of 1m (EBM 4.4)"
    assert decode_record(encode(report)) == report
    assert report in ebm.heard["MM1"] and report not in ebm.heard["MM2"]


def test_it_is_one_message_to_the_throttle(ebm):
    isins = [each.isin for each in ebm.ledger.all(Listing) if each.market == "ebm"]
    command = BulkQuote(tuple(map(entry, isins)))
    admitted = [ebm.venue.throttle.admit("MM1", command, 0.0) is None for _ in range(201)]
    assert admitted == [True] * 200 + [False]
    assert ebm.venue.throttle.admit("MM1", BulkCancel((QuotedBond("ebm", BUND),)), 0.0) is None
    assert ebm.send("MM1", command).of(BulkReport) == []
    assert len(live(ebm)) == len(isins) > 200


def test_an_entry_that_crossed_a_fill_on_the_wire_is_refused(ebm):
    ebm.send("MM1", BulkQuote((entry(expects=(0, 0)),)))
    ebm.sell("PT1", "2m @ 99.50")
    stale = entry(bid="5m @ 99.51", expects=(5_000_000, 5_000_000))
    (refused,) = ebm.send("MM1", BulkQuote((stale,))).last(BulkReport).refused
    assert refused.refusal.message == "The quote has changed: it is now 3m by 5m"
    assert ebm.bids == ["3m @ 99.50"]


def test_a_bulk_cancel_passes_over_bonds_without_a_quote(ebm):
    ebm.send("MM1", entry().quote)
    ebm.send("MM1", BulkCancel((QuotedBond("ebm", "XX"), QuotedBond("ebm", BUND))))
    assert live(ebm) == []
