"""Simulated counterparties for registration and mid-price crossing."""

from terminal.simulation.crowd import Crowd, Stage


def crowds(stage: Stage) -> list[Crowd]:
    return []
