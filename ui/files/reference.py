"""Imports that change the venue for everyone: bonds and index values."""

from terminal.client.sent import Sent
from terminal.files.bonds import NewBonds
from terminal.files.index_values import IndexLine, IndexList, index_command
from terminal.protocol.bonds import Bond
from terminal.protocol.imports.reference import ImportBonds
from terminal.protocol.words import counted
from terminal.rules.listings import bond_name
from ui.files import check_keeps_reference_data
from ui.files.target import Target
from ui.grid import columns as col
from ui.grid.columns import Column


class Bonds(Target[Bond]):
    name, title, noun = "bonds", "Bonds", "bond"
    hint = "Each row needs an ISIN, a type, a coupon and a maturity."
    effect = "The bonds are listed at once, for everyone, and stay on this venue."
    subject = NewBonds

    def columns(self) -> list[Column[Bond]]:
        return [
            Column("Bond", 19, bond_name),
            Column("ISIN", 13.5, lambda bond: bond.isin, tone="muted"),
            Column("Class", 10.5, lambda bond: bond.type),
            col.number("Coupon", lambda bond: bond.coupon, 3),
            col.day("Maturity", lambda bond: bond.maturity, tone="text"),
            col.day("Accrual start", lambda bond: bond.accrual_start, spare=2),
            col.day("First coupon", lambda bond: bond.first_coupon, spare=1),
            Column("Ccy", 3.5, lambda bond: bond.currency, tone="muted"),
            Column("Issuer", 16, lambda bond: bond.issuer, grows=True),
        ]

    def check(self) -> None:
        check_keeps_reference_data(self.context)

    def apply(self, values: list[Bond], source: str) -> Sent:
        words = f"Import {counted(len(values), 'bond')} from {source}"
        return self.context.send(ImportBonds(tuple(values), source=source), words)


class IndexValues(Target[IndexLine]):
    name, title, noun = "index values", "Index values", "row"
    hint = "Each row needs a month or a date, and euro HICP ex tobacco or six-month Euribor."
    effect = "They replace the simulated values at once, for everyone. Earlier trades stand."
    subject = IndexList

    def columns(self) -> list[Column[IndexLine]]:
        return [
            col.day("Date", lambda line: line.day, tone="text"),
            col.number("HICP", lambda line: line.hicp, 2, width=8),
            col.number("Euribor 6M, %", lambda line: line.euribor, 3, width=8),
        ]

    def check(self) -> None:
        check_keeps_reference_data(self.context)

    def apply(self, values: list[IndexLine], source: str) -> Sent:
        words = f"Import index values from {source}"
        return self.context.send(index_command(values, source), words)
