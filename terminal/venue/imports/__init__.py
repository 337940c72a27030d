"""Bonds, index values and allocations from files."""

from terminal.venue.desk import Desk
from terminal.venue.imports.allocations import BulkAllocations
from terminal.venue.imports.reference import ReferenceImports
from terminal.venue.ledger import Ledger
from terminal.venue.trade_register import TradeRegister


def desks(ledger: Ledger, register: TradeRegister) -> list[Desk]:
    return [ReferenceImports(ledger, register), BulkAllocations(ledger)]
