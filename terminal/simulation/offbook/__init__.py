"""Simulated counterparties for registration and mid-price crossing."""

from terminal.simulation.crowd import Crowd, Stage
from terminal.simulation.offbook.mid_interest import MidInterest
from terminal.simulation.offbook.negotiators import Negotiators
from terminal.simulation.offbook.registrars import Registrars


def crowds(stage: Stage) -> list[Crowd]:
    return [Negotiators(stage), Registrars(stage), MidInterest(stage)]
