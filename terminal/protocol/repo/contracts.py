"""What is traded on a repo market: collateral, a term and a form (IT 28, 37; BV 4.2)."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import ClassVar

from terminal.protocol.base import Code, Part, Record
from terminal.protocol.repo.terms import Term


class Form(StrEnum):
    CLASSIC = "classic"
    BUY_SELL_BACK = "buy-sell-back"

    @property
    def label(self) -> str:
        return "Classic" if self is Form.CLASSIC else "Buy/sell-back"


class CollateralKind(StrEnum):
    SPECIFIC = "specific"
    GC = "gc"
    TRI_PARTY = "tri-party"


class Contract(Part, frozen=True, omit_defaults=True):
    """`collateral` is an ISIN or a basket's code. Only a `broken` term has `start` and `end`."""

    collateral: Code
    term: Term
    form: Form = Form.CLASSIC
    start: date | None = None
    end: date | None = None

    def key_on(self, market: str) -> str:
        term = f"{self.start}/{self.end}" if self.term is Term.BROKEN else self.term
        return f"{market}/{self.collateral}/{term}/{self.form}"


class TermDates(Record, frozen=True, tag="repo_term"):
    """Today's dates for a standard term. It is posted again, no longer `open`, at its cut-off."""

    public: ClassVar[bool] = True
    stored: ClassVar[bool] = False

    market: str
    term: Term
    start: date
    end: date
    cut_off: datetime | None
    open: bool

    @property
    def key(self) -> str:
        return term_key(self.market, self.term)

    @property
    def deadline(self) -> datetime | None:
        return self.cut_off if self.open else None


def term_key(market: str, term: Term) -> str:
    return f"{market}/{term}"


class Coupon(Part, frozen=True):
    """`interest` is what it earns at the repo rate until the end, in a buy/sell-back."""

    paid: date
    amount: Decimal
    interest: Decimal


class RepoCash(Part, frozen=True):
    """The buyer pays `start_cash`, and is paid `end_cash`."""

    start_cash: Decimal
    interest: Decimal
    end_cash: Decimal
    coupons: tuple[Coupon, ...] = ()
