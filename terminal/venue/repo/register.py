"""Where every repo trade is concluded, and kept until its end date (IT 41, BV 4.7)."""

from datetime import datetime, timedelta
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Participant
from terminal.protocol.repo.contracts import CollateralKind
from terminal.protocol.repo.trades import (
    AgentRequest,
    AllocationState,
    ClearingState,
    RepoPrint,
    RepoTrade,
)
from terminal.protocol.rulebook import Phase
from terminal.protocol.trades import TradeKind, TradeStatus
from terminal.rules.repo.cash import RepoPricer
from terminal.rules.repo.contracts import RepoListing, clears, repo_rules
from terminal.rules.terms import on_tick
from terminal.rules.valuations import Valuations
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class RepoRegister(Desk):
    def __init__(self, ledger: Ledger, valuations: Valuations) -> None:
        super().__init__(ledger)
        self.pricer = RepoPricer(ledger, valuations)

    def start_day(self) -> None:
        for trade in list(self.ledger.all(RepoTrade)):
            if trade.end <= self.ledger.day:
                self.revise(replace(trade, matured=True))

    def conclude(
        self,
        listing: RepoListing,
        kind: TradeKind,
        aggressor: str,
        side: Side,
        provider: str,
        rate: Decimal,
        size: int,
        *,
        reference: str = "",
    ) -> RepoTrade:
        """`side` is the aggressor's. It never refuses, so credit must have been checked."""
        ledger, rate = self.ledger, on_tick(rate, listing.tick)
        buyer, seller = (aggressor, provider) if side is Side.BUY else (provider, aggressor)
        cash, bonds = self.pricer.price(listing, rate, size)
        trade = RepoTrade(
            trade_id=ledger.next_id(RepoTrade, "RP"),
            at=ledger.now,
            market=listing.market,
            contract=listing.contract,
            name=listing.name,
            collateral_kind=listing.kind,
            kind=kind,
            rate=rate,
            size=size,
            buyer=buyer,
            seller=seller,
            aggressor=side,
            start=listing.start,
            end=listing.end,
            currency=listing.currency,
            cash=cash,
            bonds=bonds,
            clearing=ClearingState.BILATERAL,
            reference=reference,
        )
        if listing.kind is CollateralKind.GC:
            by = self._allocation_cut_off(listing.market)
            trade = replace(trade, allocation=AllocationState.DUE, allocate_by=by)
        request = None
        if clears(ledger, listing, buyer, seller):
            request = self._agent_request(trade)
            waiting = replace(trade, clearing=ClearingState.WITH_AGENT)
            trade = waiting if request else self.sent_to_ccp(trade)
        self._post(trade)
        if request:
            ledger.post(request)
        return trade

    def sent_to_ccp(self, trade: RepoTrade) -> RepoTrade:
        wait = timedelta(seconds=repo_rules(self.ledger, trade.market).ccp_seconds)
        return replace(trade, clearing=ClearingState.PENDING, ccp_answers_at=self.ledger.now + wait)

    def cancel(self, trade: RepoTrade, note: str) -> None:
        """History is never erased: the trade stays on record, marked."""
        self.revise(replace(trade, status=TradeStatus.CANCELLED, note=note))

    def amend(self, trade: RepoTrade, rate: Decimal, note: str) -> None:
        amended = replace(trade, status=TradeStatus.AMENDED, note=note, rate=rate)
        self.revise(replace(amended, cash=self.pricer.reprice(amended)))

    def revise(self, changed: RepoTrade) -> RepoTrade:
        trade = replace(changed, revision=changed.revision + 1)
        self._post(trade)
        return trade

    def _post(self, trade: RepoTrade) -> None:
        before = self.ledger.get(RepoTrade, trade.key)
        self.ledger.post(trade)
        public = _print_of(trade)
        if before is None:
            self.ledger.post(public)
        elif public != _print_of(before):
            self.ledger.post(replace(public, published=self.ledger.now))

    def _allocation_cut_off(self, market: str) -> datetime:
        now, status = self.ledger.now, self.ledger.table(MarketStatus)[market]
        if status.phase is Phase.CLOSED:
            return now
        latest = now + timedelta(seconds=repo_rules(self.ledger, market).allocation.seconds)
        return min(latest, status.next(Phase.CLOSED) or latest)

    def _agent_request(self, trade: RepoTrade) -> AgentRequest | None:
        if (seconds := repo_rules(self.ledger, trade.market).agent_seconds) is None:
            return None
        firms = (self.ledger.table(Participant)[code] for code in trade.parties)
        if (client := next((firm for firm in firms if firm.agent_member), None)) is None:
            return None
        return AgentRequest(
            trade_id=trade.trade_id,
            at=trade.at,
            agent=client.agent_member,
            client=client.code,
            market=trade.market,
            name=trade.name,
            side=trade.side_of(client.code),
            rate=trade.rate,
            size=trade.size,
            expires=trade.at + timedelta(seconds=seconds),
        )


def _print_of(trade: RepoTrade) -> RepoPrint:
    return RepoPrint(
        trade_id=trade.trade_id,
        at=trade.at,
        market=trade.market,
        contract=trade.contract,
        rate=trade.rate,
        size=trade.size,
        aggressor=trade.aggressor,
        name=trade.name,
        currency=trade.currency,
        kind=trade.kind,
        status=trade.status if trade.stands else TradeStatus.CANCELLED,
    )
