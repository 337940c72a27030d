"""What never leaves the venue for a dealer's rivals, or for clients that it did not choose."""

from decimal import Decimal

from terminal.protocol.bondvision.inventory import ExecutableOrder, InventoryQuote
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import AutoExecution, Rfq
from terminal.protocol.directory import Participant
from terminal.protocol.wire import encode
from terminal.venue.audience import snapshot
from tests.venue.bondvision.dealing import prices


def everything_private(bv, firm):
    """Its feed so far and a snapshot now, as they would cross the wire."""
    records = [*bv.heard[firm], *snapshot(bv.ledger, bv.ledger.get(Participant, firm))]
    return encode([record for record in records if not record.public]).decode()


def test_a_dealer_knows_how_many_were_asked_and_no_more(bv):
    bv.ask(auto=AutoExecution(2, Decimal(1)))
    (seen,) = bv.known_to("MM2").all(Rfq)
    assert (seen.client, seen.asked, seen.dealers, seen.auto) == ("EU1", 3, ("MM2",), None)
    assert bv.rfq.key not in everything_private(bv, "MM4") + everything_private(bv, "EU2")


def test_a_rivals_answer_sends_a_dealer_nothing_at_all(bv):
    bv.ask()
    before = len(bv.heard["MM2"])
    bv.answer("MM1", "99.541")
    bv.wait(31)
    bv.decline("MM3")
    assert len(bv.heard["MM2"]) == before


def test_only_the_winner_sees_the_cover_and_never_whose_it_is(bv):
    bv.executing(MM1="99.541", MM2="99.552", MM3="99.563")
    bv.extend()
    bv.accept("MM3")
    bv.confirm("MM3", False)
    bv.accept("MM1")
    bv.confirm("MM1")
    (won,) = bv.known_to("MM1").all(RfqResult)
    assert won.cover == prices("99.552")
    hidden = {
        "MM1": ["MM2", "MM3", "99.563"],
        "MM2": ["MM1", "MM3", "99.541", "99.563"],
        "MM3": ["MM1", "MM2", "99.541", "99.552"],
    }
    for dealer, secrets in hidden.items():
        assert [each for each in secrets if each in everything_private(bv, dealer)] == []
    assert len(bv.known_to("OPS").get(RfqResult, won.key).answers) == 3


def test_an_inventory_quote_reaches_only_its_audience(bv):
    bv.show("MM1", ask="99.541", to=("EU1", "EU2"))
    assert [firm for firm in bv.heard if "99.541" in everything_private(bv, firm)] == [
        "MM1",
        "EU1",
        "EU2",
        "OPS",
    ]
    assert "EU2" not in everything_private(bv, "EU1")
    bv.click("MM1", "buy 1m @ 99.541")
    assert not bv.known_to("EU2").all(ExecutableOrder)


def test_a_client_dropped_from_the_audience_is_told_once_and_hears_no_more(bv):
    bv.show("MM1", ask="99.541", to=("EU1", "EU2"))
    bv.show("MM1", ask="99.552", to=("EU1",))
    (gone,) = bv.known_to("EU2").all(InventoryQuote)
    assert (gone.status, gone.ask) == ("withdrawn", None)
    before = len(bv.heard["EU2"])
    bv.show("MM1", ask="99.563", to=("EU1", "EU3"))
    assert len(bv.heard["EU2"]) == before
    assert "99.563" not in everything_private(bv, "EU2")
