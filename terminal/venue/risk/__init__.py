"""Keeps each firm's positions from day to day."""

from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.risk.opening import OpeningDesk
from terminal.venue.trade_register import TradeRegister


def desks(ledger: Ledger, register: TradeRegister) -> list[Desk]:
    return [OpeningDesk(ledger, register)]
