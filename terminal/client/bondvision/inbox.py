"""A dealer's open requests, most urgent first."""

from datetime import datetime
from enum import IntEnum
from typing import NamedTuple

from terminal.client.bondvision.auto_quoter import AutoQuoter
from terminal.client.view import MarketView
from terminal.protocol.bondvision.rfq import Acceptance, AnswerStatus, Rfq, RfqPhase, RfqQuote
from terminal.rules.bondvision.competition import pending_acceptances, quote_of


class Need(IntEnum):
    """What a request wants from the dealer, in order of urgency."""

    CONFIRM = 0
    PRICE = 1
    REFRESH = 2
    NOTHING = 3


class Request(NamedTuple):
    """`why` is the auto-quoter's reason for handing it over."""

    rfq: Rfq
    quote: RfqQuote | None
    acceptance: Acceptance | None
    need: Need
    automatic: bool
    why: str

    @property
    def deadline(self) -> datetime:
        return self.acceptance.expires if self.acceptance else self.rfq.phase_ends

    @property
    def state(self) -> str:
        if self.need is not Need.NOTHING:
            return "Yours" if self.why and self.need is Need.PRICE else self.need.name.title()
        if self.quote and not self.quote.stands:
            return "Passed"
        return "Auto" if self.automatic else "Quoted"


class OpenRfqs:
    """The RFQs that have not ended, oldest first, without reading the whole day's each time."""

    def __init__(self, view: MarketView) -> None:
        self._view, self._changes = view, view.watch(Rfq)
        self._open: list[Rfq] = []

    def __call__(self) -> list[Rfq]:
        if self._changes.any():
            self._open = [rfq for rfq in self._view.all(Rfq) if rfq.is_open]
        return self._open


def requests(view: MarketView, firm: str, rfqs: list[Rfq], auto: AutoQuoter) -> dict[str, Request]:
    """Confirmations, then whatever else needs the dealer by time left, then the rest."""
    found = [_request(view, firm, rfq, auto) for rfq in rfqs if firm in rfq.dealers]
    found.sort(key=lambda each: (each.need is Need.NOTHING, bool(each.need), each.deadline))
    return {each.rfq.key: each for each in found}


def _request(view: MarketView, firm: str, rfq: Rfq, auto: AutoQuoter) -> Request:
    quote = quote_of(view, rfq, firm)
    acceptance = next(iter(pending_acceptances(view, rfq)), None)
    automatic, why = auto.is_quoting(rfq.key), auto.handed_over.get(rfq.key, "")
    if acceptance:
        need = Need.CONFIRM
    elif automatic or (quote and quote.stands and rfq.phase is RfqPhase.EXTENDED):
        need = Need.NOTHING
    elif quote is None or why or quote.status is AnswerStatus.WITHDRAWN:
        need = Need.PRICE
    else:
        need = Need.REFRESH if quote.status is AnswerStatus.SUSPENDED else Need.NOTHING
    return Request(rfq, quote, acceptance, need, automatic, why)
