"""Bonds and index values, which only the operator or a practice venue's owner may add."""

from decimal import Decimal
from typing import ClassVar

from terminal.protocol.base import Command, Record, Text
from terminal.protocol.bonds import Bond


class Import(Command, frozen=True, kw_only=True):
    """All of it is taken, or none. `source` names the file, for the operator's log."""

    source: Text = ""


class ImportBonds(Import, frozen=True, tag="import_bonds"):
    """Lists bonds that the venue does not know yet, on every market that has their class."""

    bonds: tuple[Bond, ...]


class ImportIndexValues(Import, frozen=True, tag="import_index_values"):
    """Six-month Euribor in percent, and euro HICP ex tobacco by month (`2026-09`)."""

    euribor: Decimal | None = None
    hicp: dict[str, Decimal] = {}


class IndexValues(Record, frozen=True, tag="index_values"):
    """Every index value imported so far. They replace the simulated ones in each day's fixings."""

    public: ClassVar[bool] = True

    euribor: Decimal | None = None
    hicp: dict[str, Decimal] = {}

    @property
    def key(self) -> str:
        return ""

    @property
    def lasting(self) -> bool:
        return True
