"""Replacing, cancelling, suspending and resuming a quote (EBM 4.4, IT 13, AM 4.4)."""

import pytest

from terminal.protocol.book import PullAll, Quote, QuoteStatus, ResumeAll, SuspendAll
from tests.scenario import BUND, Scenario, first_isin, refused


def statuses(book, firm):
    return [quote.status for quote in book.ledger.all(Quote) if quote.firm == firm]


@pytest.fixture
def two_books(ebm):
    """MM1 and MM2 each quote a bond in Italy and another on EBM."""
    for ebm.market, ebm.isin in (("italy-cash", first_isin("BTP")), ("ebm", BUND)):
        ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
        ebm.quote("MM2", "2m @ 99.50", "2m @ 99.54")
    return ebm


def test_a_new_quote_replaces_both_sides_of_the_old(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.quote("MM1", ask="3m @ 99.55")
    assert (ebm.bids, ebm.asks) == ([], ["3m @ 99.55"])


@pytest.mark.parametrize(
    ("replacement", "first"),
    [
        ("10m showing 4m", "MM1"),
        ("8m showing 4m", "MM1"),
        ("10m showing 3m", "MM1"),
        ("4m", "MM1"),
        ("10.5m showing 4m", "MM2"),
        ("10m showing 4.5m", "MM2"),
        ("5m", "MM2"),
    ],
)
def test_a_side_keeps_its_place_unless_it_grows(ebm, replacement, first):
    ebm.quote("MM1", "5m @ 99.50", "10m showing 4m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.54")
    ebm.quote("MM1", "5m @ 99.49", f"{replacement} @ 99.54")
    assert ebm.buy("PT1", "1m @ 99.54").sellers == [first]


@pytest.mark.parametrize(("replacement", "first"), [("3m", "MM1"), ("5m", "MM2")])
def test_growth_is_measured_against_what_was_left(ebm, replacement, first):
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.54")
    ebm.buy("PT1", "2m @ 99.54")
    ebm.quote("MM1", ask=f"{replacement} @ 99.54")
    assert ebm.buy("PT1", "1m @ 99.54").sellers == [first]


def test_a_new_price_takes_a_new_place(ebm):
    ebm.quote("MM1", ask="5m @ 99.55")
    ebm.quote("MM2", ask="5m @ 99.54")
    ebm.quote("MM1", ask="5m @ 99.54")
    assert ebm.buy("PT1", "1m @ 99.54").sellers == ["MM2"]


def test_a_cancelled_quote_is_gone_for_good(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.cancel("MM1")
    assert ebm.bids == ebm.asks == []
    for act in (ebm.cancel, ebm.suspend, ebm.resume):
        with refused("You have no quote on Bund 2.90 02/36"):
            act("MM1")


def test_a_suspended_quote_is_neither_seen_nor_traded(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.suspend("MM1")
    assert ebm.bids == ebm.asks == []
    assert ebm.buy("PT1", "5m @ 99.54").trades == []


def test_a_resumed_quote_has_what_was_left_and_a_new_time_priority(ebm):
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.quote("MM2", ask="5m @ 99.54")
    ebm.buy("PT1", "2m @ 99.54")
    ebm.suspend("MM1")
    ebm.resume("MM1")
    outcome = ebm.buy("PT1", "10m @ 99.54")
    assert (outcome.sellers, outcome.fills) == (["MM2", "MM1"], ["5m @ 99.54", "3m @ 99.54"])


def test_a_resumed_quote_aggresses_a_market_that_has_moved(ebm):
    ebm.quote("MM1", ask="5m @ 99.54")
    ebm.suspend("MM1")
    ebm.quote("MM2", bid="2m @ 99.56")
    assert ebm.resume("MM1").fills == ["2m @ 99.56"]


def test_only_a_suspended_quote_resumes(ebm):
    ebm.quote("MM1", ask="5m @ 99.54")
    with refused("The quote is not suspended"):
        ebm.resume("MM1")
    with refused("You have no suspended quotes"):
        ebm.send("MM1", ResumeAll())


def test_a_new_quote_replaces_a_suspended_one(ebm):
    ebm.quote("MM1", "5m @ 99.50", "5m @ 99.54")
    ebm.suspend("MM1")
    ebm.quote("MM1", ask="2m @ 99.55")
    assert (ebm.bids, ebm.asks, statuses(ebm, "MM1")) == ([], ["2m @ 99.55"], [QuoteStatus.LIVE])


def test_all_of_a_firms_quotes_suspend_and_resume_at_once(two_books):
    two_books.send("MM1", SuspendAll())
    assert statuses(two_books, "MM1") == [QuoteStatus.SUSPENDED] * 2
    assert two_books.asks == ["2m @ 99.54"]
    two_books.send("MM1", ResumeAll())
    assert statuses(two_books, "MM1") == statuses(two_books, "MM2") == [QuoteStatus.LIVE] * 2
    assert two_books.buy("PT1", "7m @ 99.54").sellers == ["MM2", "MM1"]


def test_pull_all_cancels_live_and_suspended_quotes_on_every_market(two_books):
    two_books.suspend("MM1")
    two_books.send("MM1", PullAll())
    assert statuses(two_books, "MM1") == [QuoteStatus.ENDED] * 2
    assert statuses(two_books, "MM2") == [QuoteStatus.LIVE] * 2


@pytest.mark.parametrize("at", ["03:00", "07:30", "08:00", "12:00", "17:30"])
def test_pull_all_is_never_refused(at):
    assert Scenario(at=at).venue.submit("MM1", PullAll()) is None


def test_a_quote_can_be_withdrawn_in_pre_market():
    ebm = Scenario(at="07:30")
    for firm in ("MM1", "MM2", "MM3"):
        ebm.quote(firm, ask="5m @ 99.54")
    ebm.cancel("MM1")
    ebm.suspend("MM2")
    ebm.at("08:00")
    assert ebm.asks == ["5m @ 99.54"]
