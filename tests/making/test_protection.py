"""Refilling, the limits on fills, and everything that must stop the sheet."""

import pytest

from terminal.client.making.protection import Protection
from terminal.client.sent import Progress
from terminal.protocol.book import PullAll, SuspendAll
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.traffic import ThrottleRate
from tests.making.scenario import act


@pytest.fixture
def best(maker, ebm):
    """The row is alone at the best prices."""
    ebm.quote("MM2", "5m @ 99.32", "5m @ 99.72")
    maker.run()
    return maker


def test_a_filled_side_is_refilled_after_the_delay(best, ebm):
    ebm.sell("PT1", "5m @ 99.48")
    best.run(2)
    assert best.showing == "- / 99.56 5"
    best.run(0.5)
    assert best.showing == "5 99.48 / 99.56 5"


def test_without_refilling_a_new_price_gives_back_no_size(best, ebm):
    best.quoter.protection = Protection(refill=False)
    ebm.sell("PT1", "3m @ 99.48")
    best.run(5)
    best.change("moved", 1)
    assert best.showing == "2 99.49 / 99.57 5"
    ebm.sell("PT1", "2m @ 99.49")
    ebm.buy("PT1", "5m @ 99.57")
    best.run(5)
    assert (best.on, best.note) == (False, "Both sides have traded, and refilling is off")


def test_a_new_price_that_crosses_a_fill_on_the_wire_does_not_undo_it(best, ebm):
    best.quoter.protection = Protection(refill=False)
    best.sheet.commit(best.sheet.propose([best.editor.moved(best.row, 1)]))
    best.tick()
    ebm.sell("PT1", "3m @ 99.48")
    best.deliver()
    best.run(5)
    assert best.showing == "2 99.49 / 99.57 5"


def test_off_and_on_again_while_commands_are_on_their_way(best):
    best.sheet.stop([best.key])
    best.tick()
    best.sheet.commit(best.sheet.propose([best.row], start=True))
    best.tick()
    best.run(2)
    assert (best.on, best.showing) == (True, "5 99.48 / 99.56 5")


@pytest.mark.parametrize(
    ("protection", "apart", "trips"),
    [
        (Protection(fills=3), 2.5, ["3 fills within 5 s"]),
        (Protection(fills=3), 2.6, []),
        (Protection(fills=None, bpv={"EUR": 3000}), 1, ["€3,000 of BPV traded within 5 s"]),
        (Protection(fills=None, bpv={"EUR": 3001, "DKK": 1}), 1, []),
    ],
)
def test_too_many_fills_or_too_much_risk_trips_it(best, ebm, protection, apart, trips):
    best.quoter.protection = protection
    for trade, text in (
        (ebm.sell, "1m @ 99.48"),
        (ebm.buy, "1m @ 99.56"),
        (ebm.sell, "1m @ 99.48"),
    ):
        trade("PT1", text)
        best.run(0.25)
        ebm.wait(apart)
    assert (best.trips, best.on) == (trips, not trips)


def halt_and_resume(venue):
    act(venue, acts.SuspendTrading, "ebm", isin=venue.isin)
    act(venue, acts.ResumeTrading, "ebm", isin=venue.isin)
    venue.resume("MM2")


@pytest.mark.parametrize(
    ("event", "note"),
    [
        (halt_and_resume, "The bond was suspended"),
        (lambda venue: venue.send("MM1", PullAll()), "The quote was ended elsewhere"),
        (lambda venue: venue.send("MM1", SuspendAll()), "The quote was suspended elsewhere"),
        (lambda venue: act(venue, acts.PullParticipant, "MM1"), "Pulled by the operator"),
        (lambda venue: venue.restart(), "The venue restarted"),
        (lambda venue: venue.cancel("MM2"), "No mid"),
        (lambda venue: venue.at("17:30"), "EBM is closed"),
    ],
)
def test_a_row_stops_and_never_restarts_by_itself(best, ebm, event, note):
    event(ebm)
    best.run(2)
    if ebm.phase == "open":
        ebm.quote("MM2", "5m @ 99.40", "5m @ 99.44")
    best.run(10)
    assert (best.on, best.showing) == (False, None)
    assert best.note.startswith(note)


def test_a_lost_feed_stops_the_sheet_and_withdraws_its_quotes(best):
    best.tick(trouble="The feed was lost")
    best.run(10)
    assert (best.on, best.showing, best.note) == (False, None, "The feed was lost")


def test_a_command_with_no_answer_stops_its_rows(best):
    best.sheet.commit(best.sheet.propose([best.editor.moved(best.row, 1)]))
    best.tick()
    best.wire.pop().progress = Progress.UNKNOWN
    best.run()
    assert (best.on, best.showing) == (False, None)


def test_a_quote_from_the_ticket_is_left_alone(best, ebm):
    ebm.quote("MM1", "2m @ 99.40", "2m @ 99.60")
    best.run(3)
    assert (best.on, best.showing) == (False, "2 99.40 / 99.60 2")


@pytest.mark.parametrize("blocks", [True, False])
def test_a_refill_answers_to_the_traders_own_limits(best, ebm, blocks):
    def vet(_):
        if blocks:
            raise Refused(Reason.SIZE, "Blocked: too long")
        return ["too long"]

    best.sheet.vet = vet
    ebm.sell("PT1", "5m @ 99.48")
    best.run(5)
    assert best.showing is None and best.note.endswith("too long")


def test_a_warning_that_the_trader_confirmed_does_not_stop_the_refill(best, ebm):
    best.sheet.vet = lambda _: ["too long"]
    assert best.change("resized", 2) == ("too long",)
    ebm.sell("PT1", "5m @ 99.48")
    best.run(5)
    assert best.showing == "6 99.48 / 99.56 6"


def test_it_uses_at_most_half_of_the_throttle(best):
    best.view.apply([ThrottleRate(2)])
    before = len(best.commands)
    for step in range(40):
        best.sheet.commit(best.sheet.propose([best.editor.moved(best.row, (-1) ** step)]))
        best.run(0.25)
    assert len(best.commands) - before == 10
