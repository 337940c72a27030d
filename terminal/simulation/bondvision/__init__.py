"""Simulated counterparties for RFQ and click-to-trade."""

from dataclasses import replace
from random import Random

from terminal.simulation.bondvision.clients import Clients
from terminal.simulation.bondvision.dealers import Dealers
from terminal.simulation.bondvision.inventories import Inventories
from terminal.simulation.crowd import Crowd, Stage


def crowds(stage: Stage) -> list[Crowd]:
    # Their own dice, so that what a person asks of them does not reshuffle the order books.
    # With the time, so that a restart does not bring the same requests again.
    seed = f"{stage.random.random()}/{stage.venue.ledger.now}"
    stage = replace(stage, random=Random(seed))
    return [Inventories(stage), Dealers(stage), Clients(stage)]
