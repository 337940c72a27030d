"""The commitments of the simulated Market Makers."""

from terminal.simulation.crowd import Crowd, Stage
from terminal.simulation.making.attendance import Attendance


def crowds(stage: Stage) -> list[Crowd]:
    return [Attendance(stage)]
