"""Imports that concern only the trader's own firm."""

from terminal.client.sent import Sent
from terminal.files.allocations import AccountPart, AllocationList, by_trade
from terminal.files.positions import PositionList
from terminal.protocol.imports.allocations import AllocateMany
from terminal.protocol.risk.opening import OpeningLine, SetOpeningPositions
from terminal.protocol.words import counted
from ui.files.target import Target
from ui.grid import columns as col
from ui.grid.columns import Column


class Positions(Target[OpeningLine]):
    name, title, noun = "opening positions", "Opening positions", "position"
    hint = "Each row needs a bond, a nominal (negative for a short) and an average price."
    effect = "Each replaces what you brought into today in its bond. Today's trades count on top."
    subject = PositionList

    def columns(self) -> list[Column[OpeningLine]]:
        return [
            *self.bond_columns(lambda line: line.isin),
            col.number("Nominal", lambda line: line.nominal, width=14, signed=True),
            col.number("Average price", lambda line: line.average_price, 4, width=10),
        ]

    def apply(self, values: list[OpeningLine], source: str) -> Sent:
        words = f"Import {counted(len(values), 'opening position')} from {source}"
        return self.context.send(SetOpeningPositions(tuple(values)), words)


class Allocations(Target[AccountPart]):
    name, title, noun = "allocations", "Allocations", "part"
    hint = "Each row needs one of today's trades or its bond, an account, and a size or a share."
    effect = "Each dealer is told the accounts of its trades."
    subject = AllocationList

    def columns(self) -> list[Column[AccountPart]]:
        return [
            Column("Trade", 15, lambda part: part.trade_id, tone="muted"),
            *self.bond_columns(lambda part: part.isin),
            col.number("Nominal", lambda part: part.size, width=12),
            Column("Account", 20, lambda part: part.account, grows=True),
        ]

    def apply(self, values: list[AccountPart], source: str) -> Sent:
        trades = by_trade(values)
        words = f"Allocate {counted(len(trades), 'trade')} from {source}"
        return self.context.send(AllocateMany(trades), words)
