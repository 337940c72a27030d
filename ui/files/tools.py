"""Imports that only fill in a desk tool. Nothing is sent until the trader sends it."""

from terminal.client.bondvision.paste import PastedLine
from terminal.files.rfq_lists import RfqList
from terminal.protocol.bondvision.rfq import Leg, RfqKind
from terminal.protocol.words import counted, millions
from ui.bondvision.client.builder import open_builder
from ui.files.target import Target
from ui.grid import columns as col
from ui.grid.columns import Column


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
        lines = [PastedLine(leg.isin, leg.side, millions(leg.size)) for leg in values]
        open_builder(self.context).legs.load(RfqKind.LIST, lines)
        self.context.shell.announce(f"Took {counted(len(lines), 'line')} from {source}")
