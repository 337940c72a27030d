"""Lists imported bonds at once, and keeps imported index values in each day's fixings."""

from msgspec.structs import replace

from terminal.protocol.base import type_name
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument
from terminal.protocol.imports.reference import Import, ImportBonds, ImportIndexValues, IndexValues
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import ActRecord
from terminal.protocol.supervision.notices import NoticeKind
from terminal.protocol.words import counted
from terminal.rules.imports import bonds, index_values
from terminal.rules.listings import bond_name, listings
from terminal.venue.desk import Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.supervision.operator_desk import OperatorDesk
from terminal.venue.trade_register import TradeRegister

_NAMED_IN_A_NOTICE = 5


class ReferenceImports(OperatorDesk):
    def __init__(self, ledger: Ledger, register: TradeRegister) -> None:
        super().__init__(ledger)
        self._register = register

    def handlers(self) -> Handlers:
        return {ImportBonds: self._bonds, ImportIndexValues: self._index_values}

    def start_day(self) -> None:
        if imported := self.ledger.get(IndexValues, ""):
            self._fix(imported)

    def _bonds(self, firm: str, command: ImportBonds) -> None:
        ledger = self.ledger
        self._log(firm, command, bonds.check_import(ledger, firm, command))
        instruments = [Instrument(bond, bond_name(bond)) for bond in command.bonds]
        for instrument in instruments:
            ledger.post(instrument)
        for rulebook in ledger.all(Rulebook):
            for listing in listings(rulebook, instruments, ledger.day):
                ledger.post(listing)
        names = ", ".join(each.name for each in instruments[:_NAMED_IN_A_NOTICE])
        if (others := len(instruments) - _NAMED_IN_A_NOTICE) > 0:
            names += f" and {counted(others, 'other bond')}"
        self.announce(NoticeKind.LISTING, f"Added to the list of instruments: {names}")

    def _index_values(self, firm: str, command: ImportIndexValues) -> None:
        ledger = self.ledger
        self._log(firm, command, index_values.check_import(ledger, firm, command))
        old = ledger.get(IndexValues, "") or IndexValues()
        euribor = old.euribor if command.euribor is None else command.euribor
        imported = IndexValues(euribor, dict(sorted((old.hicp | command.hicp).items())))
        ledger.post(imported)
        self._fix(imported)
        text = "New index values apply to floating and inflation-linked bonds traded from now on"
        self.announce(NoticeKind.LISTING, text)

    def _fix(self, imported: IndexValues) -> None:
        """A changed day sends everyone a snapshot, so no terminal keeps an old valuation."""
        today = self.ledger.table(TradingDay)[""]
        self.ledger.post(replace(today, fixings=index_values.fixings_with(imported, today.day)))
        self._register.valuations.clear()

    def _log(self, firm: str, command: Import, words: str) -> None:
        ledger, kind = self.ledger, type_name(type(command))
        reason = f"From {' '.join(command.source.split()) or 'a script'}"
        ledger.post(
            ActRecord(ledger.next_id(ActRecord, "A"), ledger.now, firm, kind, words, reason)
        )
