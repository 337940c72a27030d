"""Click-to-trade: a dealer's inventory quotes, and clients' orders on them (BV 4.4, 4.6.2)."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar, Self

from msgspec.structs import replace

from terminal.protocol.base import Code, Command, Part, Record, Side, Size
from terminal.protocol.bondvision.rfq import Reply


class InventorySide(Part, frozen=True, omit_defaults=True):
    """An order must lie within whichever ends of the size range are given."""

    price: Decimal
    min_size: Size | None = None
    max_size: Size | None = None


class InventoryLine(Part, frozen=True):
    isin: Code
    clients: tuple[Code, ...]
    bid: InventorySide | None = None
    ask: InventorySide | None = None


class ShowInventory(Command, frozen=True, tag="show_inventory"):
    """Each line replaces the dealer's quote in that bond. One bad line refuses them all."""

    market: Code
    lines: tuple[InventoryLine, ...]


class WithdrawInventory(Command, frozen=True, tag="withdraw_inventory"):
    """Without `isins`, every inventory quote on the market."""

    withdraws: ClassVar[bool] = True

    market: Code
    isins: tuple[Code, ...] | None = None


class InventoryStatus(StrEnum):
    HELD = "held"
    """Entered in the pre-market, and shown from the open."""
    LIVE = "live"
    WITHDRAWN = "withdrawn"


class Indication(Record, frozen=True, kw_only=True, omit_defaults=True):
    """A dealer's `bid` and `ask` for chosen clients.

    A client sees them only while they are live for that client, and never who else does.
    """

    conflated: ClassVar[bool] = True

    market: str
    dealer: str
    status: InventoryStatus
    clients: tuple[str, ...] = ()
    shown_to: tuple[str, ...] = ()
    """Every client that has seen it today, and so must be told when it no longer may."""
    note: str = ""

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.dealer, *self.shown_to)

    @property
    def author(self) -> str:
        return self.dealer

    def seen_by(self, viewer: str) -> Self:
        if viewer not in self.shown_to:
            return self
        if self.is_for(viewer):
            return replace(self, clients=(viewer,), shown_to=())
        gone = InventoryStatus.WITHDRAWN
        return replace(self, status=gone, bid=None, ask=None, clients=(), shown_to=(), note="")

    def is_for(self, client: str) -> bool:
        return self.status is InventoryStatus.LIVE and client in self.clients


class InventoryQuote(Indication, frozen=True, tag="inventory_quote", kw_only=True):
    isin: str
    bid: InventorySide | None = None
    ask: InventorySide | None = None

    @property
    def key(self) -> str:
        return inventory_key(self.dealer, self.market, self.isin)

    def against(self, side: Side) -> InventorySide | None:
        """What a client on `side` would trade with."""
        return self.ask if side is Side.BUY else self.bid


def inventory_key(dealer: str, market: str, isin: str) -> str:
    return f"{dealer}/{market}/{isin}"


class SendExecutableOrder(Command, frozen=True, tag="executable_order"):
    """At the price of the dealer's inventory quote. `side` is the client's."""

    market: Code
    isin: Code
    dealer: Code
    side: Side
    price: Decimal
    size: Size


class AnswerExecutableOrder(Command, frozen=True, tag="answer_executable_order"):
    order_id: Code
    accept: bool


class CancelExecutableOrder(Command, frozen=True, tag="cancel_executable_order"):
    withdraws: ClassVar[bool] = True

    order_id: Code


class ExecutableOrder(Record, frozen=True, tag="executable_order_state", kw_only=True):
    order_id: str
    at: datetime
    market: str
    isin: str
    client: str
    dealer: str
    side: Side
    price: Decimal
    size: int
    settlement_date: date
    status: Reply
    expires: datetime
    trade_id: str = ""
    note: str = ""

    @property
    def key(self) -> str:
        return self.order_id

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.client, self.dealer)

    @property
    def deadline(self) -> datetime | None:
        return self.expires if self.status is Reply.PENDING else None
