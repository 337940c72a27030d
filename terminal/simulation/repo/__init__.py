"""Simulated repo dealers."""

from terminal.simulation.crowd import Crowd, Stage


def crowds(stage: Stage) -> list[Crowd]:
    return []
