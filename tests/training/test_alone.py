"""A drill on a real embedded venue, through a terminal's session."""

from decimal import Decimal
from functools import partial

import psutil
import pytest

from terminal.client.embedded import EmbeddedVenue
from terminal.client.session import Session
from terminal.protocol.base import Side
from terminal.protocol.book import Depth, SendOrder
from terminal.protocol.training import drill as acts
from terminal.protocol.training.classroom import InjectShock
from terminal.protocol.training.debrief import Debrief
from terminal.protocol.training.drill import DrillState, Stage
from terminal.protocol.wire import EmbeddedStart
from tests.hosting import until

pytestmark = pytest.mark.anyio

EARLY = """
format = 1
title = "Early"
summary = "Before eight, so that the venue has no morning to play first."
briefing = "You will buy {bond}."
seat = "PT1"
market = "ebm"
start = 07:00:00
bonds.bond = { types = ["BUND"], years = [5, 10] }
goals = [{ words = "Buy", marks = 1, steps = ["buy"] }]

[[steps]]
id = "buy"
task = "Buy it."
bond = "bond"
at = 08:00:01
until = { event = "trade", side = "buy" }
"""


async def test_a_trainers_file_runs_from_its_briefing_to_its_debrief(tmp_path):
    (path := tmp_path / "early.toml").write_text(EARLY)
    venue = EmbeddedVenue(EmbeddedStart(data=str(tmp_path / "v"), seat="PT1", drill=str(path)))
    session = Session(partial(venue.connect, "PT1"))

    def state():
        return session.view.get(DrillState, "PT1")

    async def send(command):
        await (sent := session.send(command)).wait()
        return sent.refusal

    try:
        await session.start()
        first = state()
        assert (first.stage, session.pulse.speed) == (Stage.BRIEFING, 0)
        assert first.briefing.startswith("You will buy Bund ")

        psutil.Process(venue.pid).kill()
        await until(lambda: state().attempt != first.attempt)
        assert state().stage is Stage.BRIEFING
        assert "trainer" in (await send(InjectShock(5))).message

        assert await send(acts.BeginDrill()) is None
        step = await until(lambda: state().step)
        depth = await until(lambda: session.view.get(Depth, f"ebm/{step.isin}"))
        limit = depth.asks[0][0] + Decimal("0.10")
        assert await send(SendOrder("ebm", step.isin, Side.BUY, limit, 300_000))
        assert await send(SendOrder("ebm", step.isin, Side.BUY, limit, 1_000_000)) is None
        await until(lambda: state().stage is Stage.ENDED)
        debrief = session.view.get(Debrief, state().attempt)
        assert (debrief.passed, debrief.score, debrief.name) == (True, 100, "early")
        assert [met.refusal.rule for met in debrief.refusals] == ["EBM 4.4"]
    finally:
        await session.close()
        venue.stop()
