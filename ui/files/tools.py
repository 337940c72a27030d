"""Imports that only fill in a desk tool. Nothing is sent until the trader sends it."""

from terminal.client.imports.quote_sheets import QuoteSheet
from terminal.client.making.rows import SheetRow
from terminal.files.rfq_lists import RfqList
from terminal.protocol.bondvision.rfq import Leg, RfqKind
from terminal.protocol.words import counted, millions
from ui.bondvision.client.builder import open_builder
from ui.bondvision.client.legs import TypedLeg
from ui.files.target import Target
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.making.desk import SHEET, QuoteDesk


class RfqLines(Target[Leg]):
    name, title, noun = "an RFQ list", "RFQ list", "line"
    hint = "Each row needs a bond, a side and a size."
    effect = "The lines replace those of the new RFQ. Nothing is sent until you send it."
    subject = RfqList

    def columns(self) -> list[Column[Leg]]:
        return [
            *self.bond_columns(lambda leg: leg.isin),
            col.side(lambda leg: leg.side),
            col.number("Nominal", lambda leg: leg.size, width=12),
        ]

    def apply(self, values: list[Leg], source: str) -> None:
        lines = [TypedLeg(leg.isin, leg.side, millions(leg.size)) for leg in values]
        open_builder(self.context).legs.load(RfqKind.LIST, lines)
        self.context.shell.announce(f"Took {counted(len(lines), 'line')} from {source}")


class QuoteRows(Target[SheetRow]):
    name, title, noun = "a quote sheet", "Quote sheet", "row"
    hint = "Each row needs a bond, a size, and either a bid and an ask, or a width."
    effect = "The rows join the sheet switched off. A row that one replaces stops quoting."
    subject = QuoteSheet

    def columns(self) -> list[Column[SheetRow]]:
        context = self.context
        return [
            *self.bond_columns(lambda row: row.isin),
            Column("Market", 7, lambda row: context.market_name(row.market), tone="muted"),
            Column("Ref", 6, lambda row: row.reference.title()),
            col.number("Level", lambda row: row.level, 4, width=8),
            col.number("Width", lambda row: row.width * 100, 1, help="Cents"),
            col.number("Skew", lambda row: row.skew * 100 or None, 1, signed=True, help="Cents"),
            col.size("Size", lambda row: row.size),
            col.size("Visible", lambda row: row.visible),
            Column("Benchmark", 14, lambda row: context.bond_name(row.benchmark), grows=True),
        ]

    def apply(self, values: list[SheetRow], source: str) -> None:
        self.context.service(QuoteDesk).set_rows(values)
        self.context.shell.show_page(SHEET)
        rows = counted(len(values), "row")
        self.context.shell.announce(f"Took {rows} from {source} into the quote sheet, switched off")
