"""A view unpacks a book when it is read, and no reader can tell."""

from datetime import UTC, datetime
from decimal import Decimal

import pytest

from terminal.client.view import MarketView
from terminal.protocol.book import Depth
from terminal.protocol.packed import PackedDepth, decode_packed_frame
from terminal.protocol.trades import Statistics
from terminal.protocol.wire import Frame, encode

KEY = "ebm/X"
READERS = {
    "get": lambda view: view.get(Depth, KEY),
    "table": lambda view: view.table(Depth)[KEY],
    "all": lambda view: next(iter(view.all(Depth))),
    "everything": lambda view: next(each for each in view if each.conflated),
}


def book(bid):
    return Depth("ebm", "X", ((Decimal(bid), 5_000_000),), ())


def off_the_feed(*records):
    frame = Frame(datetime(2026, 12, 21, tzinfo=UTC), 1, 0, 0, records)
    return decode_packed_frame(encode(frame)).records


@pytest.mark.parametrize("read", READERS.values(), ids=READERS)
def test_every_reader_gets_the_latest_book_with_its_exact_prices(read):
    view = MarketView()
    for bid in ("99.50", "99.510"):
        view.apply(off_the_feed(book("1")))
        view.apply(off_the_feed(book(bid)))
        assert read(view) == book(bid)
        assert str(read(view).bids[0][0]) == bid


def test_only_books_are_packed_and_their_watchers_are_told():
    view, statistics = MarketView(), Statistics("ebm", "X")
    changes = view.watch(Depth)
    changes.take()
    packed, other = off_the_feed(book("99.50"), statistics)
    assert (type(packed), other) == (PackedDepth, statistics)
    view.apply([packed])
    assert changes.take() == {KEY}


def test_an_unread_book_never_outlives_what_replaces_it():
    view = MarketView()
    for replace in (lambda: view.put(book("2")), lambda: view.apply([book("2")])):
        view.apply(off_the_feed(book("1")))
        replace()
        assert view.get(Depth, KEY) == book("2")
    view.apply(off_the_feed(book("1")))
    view.replace_all([])
    assert view.get(Depth, KEY) is None


def test_an_unread_book_does_not_keep_its_frame():
    buffer = bytearray(encode(Frame(datetime(2026, 12, 21, tzinfo=UTC), 1, 0, 0, (book("99.5"),))))
    (packed,) = decode_packed_frame(buffer).records
    # Python refuses this while anything has a view of the buffer.
    buffer.clear()
    assert packed.unpack() == book("99.5")
