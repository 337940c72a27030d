"""The shape of one part of the engine."""

from collections.abc import Callable
from typing import Any

from terminal.protocol.base import Command
from terminal.venue.ledger import Ledger

Handlers = dict[type[Command], Callable[[str, Any], None]]
"""A handler takes the firm and its command. It checks everything before it changes anything."""


class Desk:
    """A way of trading or a control. It overrides the moments that concern it."""

    def __init__(self, ledger: Ledger) -> None:
        self.ledger = ledger

    def handlers(self) -> Handlers:
        return {}

    def recover(self) -> None:
        """The ledger has been loaded from the journal."""

    def end_day(self) -> None:
        """The day's records are about to go, but for the lasting ones."""

    def start_day(self) -> None:
        """Yesterday's records are gone, and today's listings are in place."""

    def pull(self, firm: str, why: str) -> None:
        """Cancel every price that the firm is showing."""

    def stand_down(self, firm: str, why: str) -> None:
        """Nobody is watching the firm's prices: make sure that none can trade."""

    def publish(self) -> None:
        """Post the market data that has changed."""
