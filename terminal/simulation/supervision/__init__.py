"""Simulated parties to a disputed trade, polled dealers, correspondents and the operator."""

from terminal.simulation.crowd import Crowd, Stage
from terminal.simulation.supervision.correspondents import Correspondents
from terminal.simulation.supervision.disputants import Disputants
from terminal.simulation.supervision.mishaps import Mishaps


def crowds(stage: Stage) -> list[Crowd]:
    return [Disputants(stage), Mishaps(stage), Correspondents(stage)]
