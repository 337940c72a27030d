"""Reads how today's trades are split across accounts, by size or by share."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

from terminal.files import dealing
from terminal.files.cells import shown
from terminal.files.dealing import BOND, SIDE, DealingList, side_of
from terminal.files.fields import ISIN, Field
from terminal.files.numbers import looks_like_size, number_in, read_number
from terminal.files.table import Line
from terminal.protocol.bondvision.allocation import Allocate, Allocation
from terminal.protocol.errors import PlainError
from terminal.protocol.trades import Trade, TradeStatus
from terminal.protocol.words import counted
from terminal.rules.bondvision.allocation import allocatable_trade, check_allocation
from terminal.rules.bondvision.market import BV_CASH

_LONGEST_ACCOUNT = 64

TRADE = Field(
    "trade",
    "Trade",
    "trade, trade id, trade number, trade no, trade ref, deal, deal id, contratto,"
    " numero contratto, id operazione, geschaft, geschaeft, geschaftsnummer, transaction",
    looks=lambda cell: re.fullmatch(r"T\d{6}-\d{6}", str(cell), re.IGNORECASE) is not None,
    unmistakable=True,
)
ACCOUNT = Field(
    "account",
    "Account",
    "account, account name, account code, fund, portfolio, conto, fondo, portafoglio, konto, depot,"
    " fonds, compte, portefeuille",
    required=True,
    looks=lambda cell: not looks_like_size(cell),
)
SIZE = replace(dealing.SIZE, required=False)
SHARE = Field(
    "share",
    "Share, %",
    "share, weight, percentage, quota, peso, percentuale, anteil, gewicht, part, poids,"
    " pourcentage",
    looks=lambda cell: str(cell).endswith("%"),
    unmistakable=True,
)


class AccountPart(NamedTuple):
    trade_id: str
    isin: str
    account: str
    size: int


class AllocationList(DealingList[AccountPart]):
    """A row may name the bond instead of the trade, if only one of today's trades is in it."""

    fields = (TRADE, ISIN, SIDE, SHARE, SIZE, ACCOUNT, BOND)
    naming = (TRADE, ISIN, BOND, ACCOUNT)
    one_of = ((TRADE, ISIN, BOND), (SIZE, SHARE))

    def survey(self) -> None:
        self._sizes = self.sizes(SIZE)
        # Shares of at most 1 add up to a whole trade only as fractions.
        shares = self.table.cells(SHARE)
        fractions = all("%" not in str(cell) and (number_in(cell) or 0) <= 1 for cell in shares)
        self._whole = 1 if fractions else 100

    def read(self, line: Line) -> AccountPart:
        trade = self._trade(line)
        line.need(ACCOUNT)
        if len(account := line.text(ACCOUNT)) > _LONGEST_ACCOUNT:
            raise PlainError(f"An account has at most {_LONGEST_ACCOUNT} characters")
        if line.get(SHARE) == "" or line.get(SIZE) != "":
            size = self._sizes.read(line.need(SIZE), "size")
        else:
            size = round(trade.size * read_number(line.get(SHARE), "share") / self._whole)
        return AccountPart(trade.key, trade.isin, account, size)

    def key(self, value: AccountPart) -> tuple[str, str]:
        return value.trade_id, value.account

    def review(self, taken: Mapping[int, AccountPart]) -> Iterator[tuple[int, str]]:
        """A trade is allocated whole, or not at all."""
        causes, again = {}, 0
        for trade_id, parts in by_trade(taken.values()).items():
            try:
                check_allocation(self.records, self.firm, Allocate(trade_id, parts))
                again += self.records.get(Allocation, trade_id) is not None
            except PlainError as error:
                causes[trade_id] = str(error)
        if again:
            self.notes.append(f"This replaces the allocation of {counted(again, 'trade')}.")
        return ((n, causes[part.trade_id]) for n, part in taken.items() if part.trade_id in causes)

    def _trade(self, line: Line) -> Trade:
        if line.get(TRADE) != "":
            trade = allocatable_trade(self.records, self.firm, shown(line.get(TRADE)).upper())
            if line.get(ISIN) != "" and self.instrument(line).key != trade.isin:
                raise PlainError(f"Trade {trade.key} is in {trade.isin}, not in this bond")
            return trade
        bond, side = self.instrument(line), side_of(line)
        trades = [
            trade
            for trade in self.records.all(Trade)
            if (trade.market, trade.isin) == (BV_CASH, bond.key)
            and trade.status is not TradeStatus.CANCELLED
            and side in (None, trade.side_of(self.firm))
        ]
        if len(trades) != 1:
            advice = ": give the trade's number" if trades else ""
            raise PlainError(f"You have {len(trades) or 'no'} trades in {bond.name} today{advice}")
        return allocatable_trade(self.records, self.firm, trades[0].key)


def by_trade(parts: Iterable[AccountPart]) -> dict[str, dict[str, int]]:
    trades: defaultdict[str, dict[str, int]] = defaultdict(dict)
    for part in parts:
        trades[part.trade_id][part.account] = part.size
    return dict(trades)
