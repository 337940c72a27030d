"""How each lot of an RFQ ended: the client's evidence, and each dealer's outcome."""

from datetime import date, datetime
from decimal import Decimal
from enum import StrEnum
from typing import Self

from msgspec.structs import replace

from terminal.protocol.base import Part, Record
from terminal.protocol.bondvision.rfq import AnswerStatus, Leg, RfqKind


class Outcome(StrEnum):
    DONE = "done"
    COVER = "cover"
    TIED = "tied"
    DONE_AWAY = "done away"
    NOT_TRADED = "not traded"


class Answer(Part, frozen=True):
    """A dealer's last word on the lot, as it stood when the lot was decided."""

    dealer: str
    status: AnswerStatus
    prices: tuple[Decimal, ...]
    at: datetime | None
    outcome: Outcome


class LotResult(Record, frozen=True, kw_only=True):
    """It needs no other record to be read. `answers` has every dealer asked, best first."""

    rfq_id: str
    lot: int
    at: datetime
    market: str
    kind: RfqKind
    client: str
    asked: int
    point_values: tuple[Decimal, ...]
    answers: tuple[Answer, ...]
    winner: str = ""
    prices: tuple[Decimal, ...] = ()
    cover: tuple[Decimal, ...] = ()
    trade_ids: tuple[str, ...] = ()
    automatic: bool = False
    note: str = ""

    @property
    def key(self) -> str:
        return result_key(self.rfq_id, self.lot)

    @property
    def parties(self) -> tuple[str, ...]:
        return (self.client, *(answer.dealer for answer in self.answers))

    def answer_of(self, dealer: str) -> Answer | None:
        return next((answer for answer in self.answers if answer.dealer == dealer), None)

    def seen_by(self, viewer: str) -> Self:
        if (own := self.answer_of(viewer)) is None:
            return self
        seen = replace(self, answers=(own,), automatic=False)
        if viewer == self.winner:
            return seen
        return replace(seen, winner="", prices=(), cover=(), trade_ids=())


class RfqResult(LotResult, frozen=True, tag="rfq_result", kw_only=True):
    legs: tuple[Leg, ...]
    settlement_date: date
    mids: tuple[Decimal, ...]
    """The BondVision mid of each leg at the time. Empty unless every leg had one."""


def result_key(rfq_id: str, lot: int) -> str:
    return f"{rfq_id}/{lot}"
