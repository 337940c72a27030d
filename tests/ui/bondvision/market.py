"""Scripted firms, for a window to deal with."""

from decimal import Decimal

from terminal.protocol.bondvision.inventory import InventoryLine, ShowInventory
from terminal.protocol.bondvision.rfq import AnswerRfq, RequestQuotes, Rfq, RfqKind
from tests.venue.bondvision.dealing import BONDS, leg, prices, shown

MIDS = {"bund": "99.52", "bund5": "99.50", "bund2": "100.05", "btp": "98.10"}


def done(floor, firm, command):
    result = floor.send(firm, command)
    assert result.refusal is None, result.refusal
    return result.records


def make_mids(floor, to=("EU1",)):
    """MM3, MM4 and MM5 stand 2, 3 and 4 cents either side of each mid, in up to 10m."""
    for cents, dealer in enumerate(("MM3", "MM4", "MM5"), 2):
        half = Decimal(cents) / 100
        lines = tuple(
            InventoryLine(
                BONDS[bond], to, *(shown(f"{Decimal(mid) + by} 1m 10m") for by in (-half, half))
            )
            for bond, mid in MIDS.items()
        )
        done(floor, dealer, ShowInventory("bv-cash", lines))


def ask(floor, kind="outright", legs=("buy 5m bund",), by="EU2"):
    request = RequestQuotes("bv-cash", RfqKind(kind), tuple(map(leg, legs)), ("MM1", "MM3"))
    (rfq,) = done(floor, by, request)
    return rfq.key


def answer(floor, dealer, rfq_id, text):
    done(floor, dealer, AnswerRfq(rfq_id, prices(text)))


def newest_card(me):
    page = me.page("my-rfqs")
    newest = me.until(lambda: max(me.view.table(Rfq), default=""))
    return me.until(lambda: page.cards.get(newest))


def cells(rows, *titles):
    return [tuple(row[title] for title in titles) for row in rows]
