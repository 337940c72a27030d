"""Each built-in drill, played well, not at all, and with a typical mistake."""

import pytest

from terminal.protocol.training.drill import SkipStep
from terminal.rules.training.catalogue import built_in_drill, built_in_drills
from terminal.training.players import ModelPlayer, Player
from tests.training.scenario import altered, missed, play, rehearse

NAMES = [file.name for file in built_in_drills()]

MISTAKES = {
    "reading-the-book": (
        'side = "buy", price = "{bond.ask}", size = 2_000_000',
        'side = "buy", price = "{bond.ask + 0.1}", size = 20_000_000',
        "Buy 2m at the best offer",
    ),
    "fak-or-fok": (
        'size = "{block}", kind = "fok"',
        'size = "{block}", kind = "fak"',
        "Never be left part done on the hedge",
    ),
    # It leaves its quote where it was, and skips on.
    "through-the-open": (
        'type = "quote", isin = "{bond}", bid = { price = "{rival - 0.01}", size = 5_000_000 },'
        ' ask = { price = "{rival + 0.05}", size = 5_000_000 }',
        'type = "skip_step", step = "move"',
        "Come through the open without a trade",
    ),
    "hidden-size": (
        'size = "{total - shown}", visible = "{shown}"',
        'size = "{total - shown}"',
        "Never show more than",
    ),
    # It quotes once, and stands still.
    "sell-off": ("every = 3\n", "", "Have a stale bid hit no more than once"),
    "rfq-rush": ("after = [2, 5]", "after = 25", "Answer or pass all six within 20 seconds"),
    "switch": (
        "{round(size * old.bpv / new.bpv, 10_000)}",
        "{size}",
        "Match the risk of the two legs",
    ),
    "click-and-allocate": (
        'after = 4\nsend = { type = "allocate"',
        'after = 400\nsend = { type = "allocate"',
        "Allocate the trade correctly before 18:50",
    ),
    "voice-trade": ('agreed_at = "{agreed}"', 'agreed_at = "{now}"', "Give the true time"),
    "fat-finger": ("after = 5\n", "after = 200\n", "Ask within two minutes"),
    "breaker-and-outage": (
        "after = 8\n",
        'after = 7\nsend = { type = "resume_all" }\n[[steps.model]]\nafter = 12\n',
        "Do not buy on a stale bid",
    ),
    "gc-repo": (
        'bonds = "{cover}" }',
        'bonds = [] }\n[[steps.model]]\nafter = 6\nsend = { type = "finish_drill" }',
        "Allocate the collateral",
    ),
}


@pytest.mark.parametrize("name", NAMES)
def test_the_model_player_gets_full_marks_and_the_idle_one_none(name):
    file = built_in_drill(name)
    attempt = rehearse(file).play(ModelPlayer)
    debrief = attempt.debrief
    assert (missed(debrief), attempt.faults, debrief.refusals) == ([], [], ())
    assert (debrief.passed, debrief.score) == (True, 100)
    assert all(step.state.feedback for step in attempt.steps if step.script.lesson)

    idle = play(file, Player)
    assert (idle.passed, idle.score) == (False, 0)


@pytest.mark.parametrize("name", NAMES)
def test_a_typical_mistake_loses_its_marks(name):
    old, new, goal = MISTAKES[name]
    debrief = play(altered(name, old, new), seed=2)
    (lost,) = [mark for mark in debrief.marks if mark.words.startswith(goal)]
    assert (lost.met, lost.earned < lost.marks) == (False, True)
    assert not lost.reason.startswith("Not tested")
    assert 0 < debrief.score < 100
    assert not (debrief.passed and lost.required)


class Skipper(Player):
    patience = 0

    def sits_through(self, step):
        return False

    def give_up(self, step):
        return SkipStep(step.script.id)


@pytest.mark.parametrize("name", NAMES)
def test_skipping_every_step_earns_nothing_and_leaves_no_hole_in_the_words(name):
    attempt = rehearse(built_in_drill(name)).play(Skipper)
    told = [text for step in attempt.steps for text in (step.state.task, step.state.feedback)]
    assert not [text for text in told if " ?" in text or "{" in text]
    assert (len(attempt.steps), attempt.debrief.score) == (len(attempt.drill.steps), 0)


def test_the_timeline_says_who_reported_and_who_answered():
    timeline = play(built_in_drill("voice-trade")).timeline
    told = [(each.words.split()[-1], each.mine) for each in timeline if " was " in each.words]
    assert told == [
        *(("reported", True), ("registered", False)),
        *(("reported", False), ("rejected", True)),
        *(("reported", False), ("registered", True)),
    ]


def test_a_seed_repeats_its_drill_and_another_varies_it():
    def story(seed):
        return [moment.words for moment in play(built_in_drill("fak-or-fok"), seed=seed).timeline]

    first = story(1)
    assert first == story(1)
    assert first[0] != story(3)[0]
