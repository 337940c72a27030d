"""Reads the lines of a list RFQ."""

from collections.abc import Iterator, Mapping

from terminal.files.dealing import BOND, SIDE, SIZE, DealingList, signed_size
from terminal.files.fields import ISIN
from terminal.files.numbers import is_negative
from terminal.files.table import Line
from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import Leg
from terminal.protocol.errors import PlainError
from terminal.rules.bondvision.market import BV_CASH, rfq_rules
from terminal.rules.permissions import find_listing
from terminal.rules.terms import check_size


class RfqList(DealingList[Leg]):
    """Without a side, a size's sign gives it, provided that some size is negative."""

    fields = (ISIN, SIDE, SIZE, BOND)

    def survey(self) -> None:
        self._sizes = self.sizes(SIZE)
        self._signed = SIDE.name not in self.table.columns and any(
            map(is_negative, self.table.cells(SIZE))
        )

    def read(self, line: Line) -> Leg:
        listing = find_listing(self.records, BV_CASH, self.instrument(line).key)
        size = signed_size(line, self._sizes)
        if line.get(SIDE) == "" and not self._signed:
            raise PlainError("It has no side: write Buy or Sell")
        check_size(self.records, listing, abs(size), listing.sizes.min_trade)
        return Leg(listing.isin, Side.BUY if size > 0 else Side.SELL, abs(size))

    def key(self, value: Leg) -> str:
        return value.isin

    def review(self, taken: Mapping[int, Leg]) -> Iterator[tuple[int, str]]:
        most = rfq_rules(self.records, BV_CASH).max_list_legs
        return ((number, f"A list has at most {most} lines") for number in list(taken)[most:])
