"""Simulated repo dealers."""

from terminal.simulation.crowd import Crowd, Stage
from terminal.simulation.repo.dealers import RepoDealers
from terminal.simulation.repo.middle_office import MiddleOffice


def crowds(stage: Stage) -> list[Crowd]:
    return [RepoDealers(stage), MiddleOffice(stage)]
