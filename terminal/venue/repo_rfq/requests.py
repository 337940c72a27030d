"""Opens a repo RFQ, and concludes its lines (IT 41, BV 4.7)."""

from datetime import timedelta
from decimal import Decimal
from typing import Any

from terminal.protocol.bondvision.rfq import RfqPhase
from terminal.protocol.repo_rfq.rfq import RepoRfq, RepoRfqResult, RequestRepoQuotes
from terminal.protocol.trades import TradeKind
from terminal.rules.bondvision.market import rfq_rules
from terminal.rules.bondvision.requests import life_seconds
from terminal.rules.repo.contracts import RepoListing, find_contract
from terminal.rules.repo_rfq.requests import check_repo_request, kind_of
from terminal.rules.terms import on_tick
from terminal.venue.bondvision.rfq_life import RfqLife
from terminal.venue.desk import Desk, Handlers
from terminal.venue.repo.register import RepoRegister


class RepoRequests(Desk):
    def __init__(self, life: RfqLife, register: RepoRegister) -> None:
        super().__init__(life.ledger)
        self._life, self._register = life, register
        life.serve(RepoRfq, self)

    def handlers(self) -> Handlers:
        return {RequestRepoQuotes: self._request}

    def written(self, rfq: RepoRfq, index: int, price: Decimal) -> Decimal:
        return on_tick(price, self._listing(rfq, index).tick)

    def conclude(
        self, rfq: RepoRfq, lot: int, dealer: str, prices: tuple[Decimal, ...]
    ) -> tuple[str, ...]:
        leg, listing = rfq.legs[lot - 1], self._listing(rfq, lot - 1)
        deal = (rfq.client, leg.side, dealer, prices[0], leg.size)
        return (self._register.conclude(listing, TradeKind.RFQ, *deal, reference=rfq.key).key,)

    def result(self, rfq: RepoRfq, lot: int, common: dict[str, Any]) -> RepoRfqResult:
        return RepoRfqResult(leg=rfq.legs[lot - 1], name=rfq.names[lot - 1], **common)

    def _request(self, firm: str, request: RequestRepoQuotes) -> None:
        ledger, kind = self.ledger, kind_of(request.legs)
        listings = check_repo_request(ledger, firm, request)
        seconds = life_seconds(rfq_rules(ledger, request.market), kind)
        expires = ledger.now + timedelta(seconds=seconds)
        self._life.post(
            RepoRfq(
                rfq_id=ledger.next_id(RepoRfq, "RQ"),
                at=ledger.now,
                market=request.market,
                kind=kind,
                client=firm,
                dealers=request.dealers,
                asked=len(request.dealers),
                legs=request.legs,
                names=tuple(listing.name for listing in listings),
                point_values=tuple(
                    # A buyer earns the rate, so one more percent is a negative cost.
                    round(Decimal(-leg.side.sign * leg.size * listing.days) / 36_000, 6)
                    for leg, listing in zip(request.legs, listings, strict=True)
                ),
                phase=RfqPhase.EXECUTION,
                phase_ends=expires,
                expires=expires,
            )
        )

    def _listing(self, rfq: RepoRfq, index: int) -> RepoListing:
        return find_contract(self.ledger, rfq.market, rfq.legs[index].contract)
