"""Imports that do not come from the operator's own seat."""

from collections.abc import Iterable

from terminal.protocol.bonds import Bond
from terminal.protocol.directory import Instrument, Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.imports.reference import ImportBonds
from terminal.protocol.records import Records
from terminal.venue.engine import Venue


def operator_of(records: Records) -> str:
    """A practice venue's owner imports in this firm's name, whichever seat they are in."""
    return next(firm.code for firm in records.all(Participant) if firm.operator)


def import_at_start(venue: Venue, bonds: Iterable[Bond]) -> None:
    """The same file may be given at every start, so bonds that are known are passed over."""
    ledger = venue.ledger
    # A practice clock may be days ahead of the one that the file was read by.
    alive = (bond for bond in bonds if bond.maturity > ledger.day)
    if new := tuple(bond for bond in alive if ledger.get(Instrument, bond.isin) is None):
        command = ImportBonds(new, source="the command line")
        if refusal := venue.submit(operator_of(ledger), command):
            raise PlainError(f"--instruments: {refusal}")
