"""A provider's indicative repo rates, for the requesters that it chooses (IT 40, BV 4.5)."""

from decimal import Decimal
from typing import ClassVar

from terminal.protocol.base import Code, Command, Part, Side, Size
from terminal.protocol.bondvision.inventory import Indication
from terminal.protocol.repo.contracts import Contract


class AxeSide(Part, frozen=True):
    rate: Decimal
    size: Size


class ShowAxe(Command, frozen=True, tag="repo_show_axe"):
    """Replaces the provider's axe in that contract. At `bid` it would give cash."""

    market: Code
    contract: Contract
    clients: tuple[Code, ...]
    bid: AxeSide | None = None
    ask: AxeSide | None = None


class WithdrawAxe(Command, frozen=True, tag="repo_withdraw_axe"):
    withdraws: ClassVar[bool] = True

    market: Code
    contract: Contract


class Axe(Indication, frozen=True, tag="repo_axe", kw_only=True):
    """It cannot be traded on, only asked about."""

    contract: Contract
    name: str
    bid: AxeSide | None = None
    ask: AxeSide | None = None

    @property
    def key(self) -> str:
        return axe_key(self.dealer, self.market, self.contract)

    def against(self, side: Side) -> AxeSide | None:
        """What a requester on `side` would ask about."""
        return self.ask if side is Side.BUY else self.bid


def axe_key(dealer: str, market: str, contract: Contract) -> str:
    return f"{dealer}/{contract.key_on(market)}"
