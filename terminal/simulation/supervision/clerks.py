"""What the crowds behind supervision share: they answer after a pause, if they still may."""

from functools import partial

from terminal.protocol.base import Command
from terminal.protocol.directory import Listing, Participant
from terminal.simulation.crowd import Crowd, Stage


class Clerks(Crowd):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.random = stage.random
        self.operator = next(firm.code for firm in self.ledger.all(Participant) if firm.operator)

    def send_soon(self, firm: str, command: Command, seconds: tuple[float, float]) -> None:
        """If the matter has moved on by then, the venue refuses, and that is the end of it."""
        if firm in self.ledger.simulated:
            self.stage.agenda.after(
                self.random.uniform(*seconds), partial(self.send, firm, command)
            )

    def spread(self, listing: Listing) -> float:
        return max(self.stage.prices.of(listing).spread, float(listing.tick))

    def send(self, firm: str, command: Command) -> None:
        if firm in self.ledger.simulated:
            self.stage.venue.submit(firm, command)
