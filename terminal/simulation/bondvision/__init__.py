"""Simulated counterparties for RFQ, click-to-trade and allocation."""

from terminal.simulation.crowd import Crowd, Stage


def crowds(stage: Stage) -> list[Crowd]:
    return []
