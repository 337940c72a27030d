"""The shape of one group of simulated participants."""

from dataclasses import dataclass
from random import Random
from typing import ClassVar

from terminal.simulation.agenda import Agenda
from terminal.simulation.fair_prices import FairPrices
from terminal.venue.engine import Venue


@dataclass(frozen=True)
class Stage:
    venue: Venue
    prices: FairPrices
    agenda: Agenda
    random: Random


class Crowd:
    """It acts only for firms in `ledger.simulated`, and overrides the moments that concern it."""

    unsolicited: ClassVar[bool] = False
    """It starts business with people, so it is `resting` during a drill, and takes no steps."""

    def __init__(self, stage: Stage) -> None:
        self.stage = stage
        self.resting = False
        self.ledger = stage.venue.ledger

    def step(self, seconds: float) -> None:
        """That much venue time has passed."""

    def refresh(self) -> None:
        """The clock has jumped or a day has begun, so every standing price is stale."""
