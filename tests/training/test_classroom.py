"""A trainer and three trainees on a served practice venue."""

import logging

import pytest

from terminal.client.failures import Rejected
from terminal.client.remote import RemoteVenue
from terminal.client.session import Link, Session
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.book import Quote, QuoteStatus
from terminal.protocol.day import SetSpeed
from terminal.protocol.directory import Listing
from terminal.protocol.supervision.cases import Case
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.training import classroom as acts
from terminal.protocol.training.classroom import Scoreboard, Trainee
from terminal.protocol.training.debrief import Debrief
from terminal.protocol.training.drill import DrillState, SkipStep, Stage, TakeHint
from terminal.protocol.words import clock_words
from terminal.rules.training.catalogue import built_in_drills
from terminal.server import startup
from terminal.server.clock import Clock
from terminal.server.identity import Identity
from terminal.simulation.supervision import mishaps
from terminal.training.players import ModelPlayer
from tests.hosting import until
from tests.training.scenario import HEAD, few_bonds

pytestmark = pytest.mark.anyio

USERS = ["ada", "bo", "cy"]
FIRMS = ["TR1", "TR2", "TR3"]
COMMANDS = [
    acts.StartClassDrill("fak-or-fok"),
    acts.EndClassDrill(),
    acts.InjectShock(5),
    acts.InjectHalt("ebm"),
    acts.InjectRfqs(),
]
OUTAGE = """
[[steps]]
id = "quote"
task = "Quote it."
until = { event = "quote", status = "live" }
[[steps.model]]
[steps.model.send]
type = "quote"
isin = "{bond}"
bid = { price = "{bond.bid - 0.1}", size = 5_000_000 }

[[steps]]
id = "back"
task = "Come back."
until = { event = "quote", status = "live" }
events = [{ disconnect = 10 }]
model = [{ send = { type = "resume_all" } }]

[[goals]]
words = "Come back"
marks = 1
steps = ["back"]
"""


class Room:
    """The venue's clock and its real seconds pass only by `wait`."""

    def __init__(self, venue):
        self.venue, self.seconds = venue, 0.0

    async def open(self):
        await self.venue.start(seed=1)
        self.host, self.ledger = self.venue.host, self.venue.ledger
        self.host.monotonic = lambda: self.seconds
        self.host.clock = Clock(self.ledger.now, 0, self.host.monotonic)
        return self

    async def enrol(self, users=USERS):
        self.trainer = await self.venue.session("OPS")
        return (await self.trainer.enrol(users)).logins

    async def log_in(self, login):
        remote = RemoteVenue(self.venue.url)
        await remote.log_in(login.user, login.password)
        session = Session(remote.connect)
        self.venue.cleanup.push_async_callback(session.close)
        await session.start()
        return session

    def send(self, firm, command):
        return self.host._apply(Identity(firm, firm), command).refusal

    def wait(self, seconds=1):
        for _ in range(seconds):
            self.seconds += 1
            self.host.tick()

    def players(self):
        return {
            firm: ModelPlayer(each) for firm, each in self.host.training.school.attempts.items()
        }

    @property
    def board(self):
        return list(self.ledger.all(Scoreboard))[-1]


@pytest.fixture
async def room(unstarted, monkeypatch):
    monkeypatch.setattr(startup, "reference_records", few_bonds)
    return await Room(unstarted).open()


async def sent(session, command):
    await (sending := session.send(command)).wait()
    return sending.refusal


async def test_a_trainer_takes_three_trainees_through_a_drill_that_cuts_their_lines(room, caplog):
    caplog.set_level(logging.DEBUG, "terminal")
    logins, trainer = await room.enrol(), room.trainer
    assert [(login.user, login.firm) for login in logins] == list(zip(USERS, FIRMS, strict=True))
    ada, bo, cy = trainees = [await room.log_in(login) for login in logins]
    day, lines = room.ledger.day, tuple((HEAD + OUTAGE).splitlines())

    assert await sent(trainer, acts.StartClassDrill("outage", lines=lines)) is None
    await until(lambda: all(each.view.get(DrillState, each.firm) for each in trainees))
    assert room.ledger.day > day
    assert ada.me.role("ebm") == "market-maker"
    assert len({each.view.get(DrillState, each.firm).briefing for each in trainees}) == 3
    assert "still running" in (await sent(trainer, COMMANDS[0])).message

    players = room.players()
    for trainee in (ada, bo):
        trainee.send(next(players[trainee.firm].commands()))
    await until(lambda: ada.link is bo.link is Link.LOST and "has cut" in ada.trouble)
    assert cy.link is Link.LIVE
    room.wait(10)
    await until(lambda: ada.link is bo.link is Link.LIVE)
    assert [quote.status for quote in ada.view.all(Quote)] == [QuoteStatus.SUSPENDED]

    assert await sent(ada, next(players["TR1"].commands())) is None
    await until(lambda: any(b.lines[0].passed for b in trainer.view.all(Scoreboard)))
    assert [(line.step, line.passed) for line in room.board.lines] == [
        (2, True),
        (2, None),
        (1, None),
    ]
    assert await sent(trainer, acts.EndClassDrill()) is None
    await until(lambda: len(trainer.view.all(Debrief)) == 3 and bo.view.table(Debrief))
    assert [line.score for line in room.board.lines] == [100, 0, 0]
    assert [debrief.firm for debrief in bo.view.all(Debrief)] == ["TR2"]
    assert bo.view.get(DrillState, "TR2").stage is Stage.ENDED
    assert not bo.view.table(Scoreboard)

    written = b"".join(file.read_bytes() for file in room.venue.folder.iterdir())
    seen = caplog.text + repr([list(each.view) for each in (trainer, *trainees)])
    assert not [each for each in logins if each.password.encode() in written + seen.encode()]


async def test_three_trainees_at_once_pass_every_built_in_drill(room, monkeypatch):
    await room.enrol()
    await room.trainer.close()
    # The trainer holds the operator's seat, so no stand-in helps a drill along.
    room.host.leave_seat = lambda firm: None
    monkeypatch.setattr(mishaps, "_SECONDS_PER_MISHAP", 1)
    room.host.training.is_connected = lambda firm: True
    for file in built_in_drills():
        assert room.send("OPS", acts.StartClassDrill(file.name)) is None
        players = room.players()
        while not room.board.ended:
            for lag, (firm, player) in enumerate(players.items()):
                started = (room.ledger.now - room.board.started).seconds >= 3 * lag
                if started and not room.host.training.is_cut_off(firm):
                    for command in player.commands():
                        room.send(firm, command)
            room.wait()
        assert [line.passed for line in room.board.lines] == [True] * 3, room.board
        assert [player.attempt.faults for player in players.values()] == [[]] * 3
        assert {case.requester for case in room.ledger.all(Case)} <= set(FIRMS)


async def test_a_trainer_moves_the_market_and_the_clock(room):
    await room.enrol()
    assert "No trainee is a Dealer" in room.send("OPS", acts.InjectRfqs()).message
    room.send("OPS", acts.StartClassDrill("rfq-rush", firms=("TR1", "TR3")))
    assert [line.user for line in room.board.lines] == ["ada", "cy"]

    bund = next(each for each in room.ledger.all(Listing) if each.name.startswith("Bund"))
    before = room.host.simulation.prices.price(bund)
    for command in (acts.InjectShock(10, 2), acts.InjectRfqs(3, 3), acts.InjectHalt("ebm")):
        assert room.send("OPS", command) is None
    room.wait(4)
    assert before - room.host.simulation.prices.price(bund) == pytest.approx(0.72, abs=0.15)
    assert sorted(rfq.dealers[0] for rfq in room.ledger.all(Rfq)) == ["TR1"] * 3 + ["TR3"] * 3
    assert [stop.active for stop in room.ledger.all(Stoppage)] == [True]
    assert room.send("OPS", SetSpeed(60)) is None
    room.wait()
    assert [stop.active for stop in room.ledger.all(Stoppage)] == [False]

    # A halt that is over by tomorrow does not stand in the way of tomorrow's drill.
    for command in (acts.InjectHalt("ebm"), acts.EndClassDrill(), COMMANDS[0]):
        assert room.send("OPS", command) is None


async def test_the_clock_waits_for_a_slow_trainee_but_not_for_one_who_never_came(room):
    await room.enrol()
    room.send("OPS", acts.StartClassDrill("through-the-open"))
    for command in (SkipStep("enter"), SkipStep("blind")):
        room.send("TR2", TakeHint("enter"))
        room.send("TR1", command)
    room.wait()
    assert room.ledger.get(DrillState, "TR1").step.status == "waiting"
    for command in (SkipStep("enter"), SkipStep("blind")):
        room.send("TR2", command)
    assert clock_words(room.ledger.now) == "08:00:01"
    assert room.ledger.get(DrillState, "TR1").step.id == "crossed"


async def test_a_restart_keeps_the_class_and_ends_its_drill(room):
    (old,) = await room.enrol(["ada"])
    room.send("OPS", COMMANDS[0])
    room.wait()
    await room.venue.crash()
    await room.open()
    assert room.board.ended
    assert "TR1" not in room.ledger.simulated

    new, _ = await room.enrol(["ADA", "bo"])
    assert (new.user, new.firm) == ("ada", "TR1")
    await room.log_in(new)
    with pytest.raises(Rejected):
        await room.log_in(old)


async def test_what_cannot_be_done_is_refused_with_its_cause_and_changes_nothing(room):
    assert "no trainees" in room.send("OPS", COMMANDS[0]).message
    await room.enrol([*USERS, "di"])
    for users, cause in (
        (["ed", "Ed"], "twice"),
        (["ed", "OPS"], "already a login 'OPS'"),
        (["ed", "no spaces"], "not a user name"),
        ([f"u{number}" for number in range(27)], "at most 30"),
    ):
        with pytest.raises(Rejected, match=cause):
            await room.trainer.enrol(users)
    assert len(room.ledger.table(Trainee)) == 4
    assert room.venue.logins.find("ed") is None

    now = room.ledger.now
    for command, cause in (
        (acts.StartClassDrill("sell-off"), "too few bonds for a class of 4"),
        (acts.StartClassDrill("../cast"), "There is no drill"),
        (acts.StartClassDrill("mine", lines=("title = 1",)), "mine: line 1: title: expected text"),
        (acts.StartClassDrill("switch", firms=("MM1",)), "MM1 is not a trainee's firm"),
        (acts.EndClassDrill(), "No drill is running"),
    ):
        assert cause in room.send("OPS", command).message
    assert room.ledger.now == now

    assert all("Only the trainer" in room.send("TR1", each).message for each in COMMANDS)
    with pytest.raises(Rejected, match="Only the trainer"):
        await (await room.venue.session("MM1")).enrol(["ed"])


async def test_a_venue_that_is_not_for_practice_has_no_classroom(unstarted):
    room = Room(await unstarted.start())
    room.host = unstarted.host
    assert all("needs the simulated market" in room.send("OPS", each).message for each in COMMANDS)

    room.host.clock = Clock()
    room.host.clock.now = lambda: unstarted.ledger.now
    assert all("not in practice mode" in room.send("OPS", each).message for each in COMMANDS)
    with pytest.raises(Rejected, match="not in practice mode"):
        await room.enrol()
