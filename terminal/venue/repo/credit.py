"""Credit lines, and the check that a bilateral match waits for. Silence accepts it (IT 41)."""

from collections.abc import Callable
from datetime import timedelta
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.day import MarketStatus
from terminal.protocol.repo.credit import (
    AcceptMatch,
    CreditLine,
    Ground,
    Match,
    MatchStatus,
    RefuseMatch,
    SetCreditLine,
)
from terminal.protocol.rulebook import Phase
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.trades import TradeKind
from terminal.rules.repo.contracts import RepoListing, find_contract, repo_rules, repo_stoppage
from terminal.rules.repo.credit import check_answer, check_credit_line, credit_used
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.repo.register import RepoRegister


class CreditDesk(Desk):
    def __init__(self, ledger: Ledger, register: RepoRegister) -> None:
        super().__init__(ledger)
        self._register = register
        self._releases: dict[str, Callable[[], None]] = {}
        ledger.on_deadline(Match, lambda match: self._conclude(match, "Accepted by silence"))
        ledger.watch(Stoppage, self._stop)

    def handlers(self) -> Handlers:
        return {SetCreditLine: self._set_line, AcceptMatch: self._accept, RefuseMatch: self._refuse}

    def reserve(
        self,
        listing: RepoListing,
        aggressor: str,
        side: Side,
        provider: str,
        rate: Decimal,
        size: int,
        release: Callable[[], None],
    ) -> None:
        """`release` gives the size back to its quotes, if the match does not trade."""
        ledger = self.ledger
        wait = timedelta(seconds=repo_rules(ledger, listing.market).credit_check_seconds)
        close = ledger.table(MarketStatus)[listing.market].next(Phase.CLOSED)
        match = Match(
            match_id=ledger.next_id(Match, "RM"),
            at=ledger.now,
            market=listing.market,
            contract=listing.contract,
            name=listing.name,
            rate=rate,
            size=size,
            buyer=aggressor if side is Side.BUY else provider,
            seller=provider if side is Side.BUY else aggressor,
            aggressor=side,
            expires=min(ledger.now + wait, close or ledger.now + wait),
        )
        self._releases[match.key] = release
        ledger.post(match)

    def _set_line(self, firm: str, line: SetCreditLine) -> None:
        """It refuses the newest waiting matches that no longer fit, so that silence can't."""
        ledger, other = self.ledger, line.counterparty
        check_credit_line(ledger, firm, line)
        ledger.post(CreditLine(firm, other, line.limit, line.barred))
        if (allowed := 0 if line.barred else line.limit) is None:
            return
        for match in [each for each in ledger.all(Match) if each.waits_for(firm)][::-1]:
            if other in match.parties and credit_used(ledger, firm)[other] > allowed:
                self._refuse(firm, RefuseMatch(match.key, Ground.CREDIT_LINES))

    def _accept(self, firm: str, answer: AcceptMatch) -> None:
        match = check_answer(self.ledger, firm, answer.match_id)
        match = replace(match, accepted_by=(*match.accepted_by, firm))
        if len(match.accepted_by) == len(match.parties):
            self._conclude(match, "Accepted by both")
        else:
            self.ledger.post(match)

    def _refuse(self, firm: str, answer: RefuseMatch) -> None:
        match = check_answer(self.ledger, firm, answer.match_id)
        self._release(match, MatchStatus.REFUSED, f"Refused by {firm} for {answer.ground.words}")

    def _conclude(self, match: Match, note: str) -> None:
        side = match.aggressor
        aggressor, provider = match.parties if side is Side.BUY else reversed(match.parties)
        listing = find_contract(self.ledger, match.market, match.contract)
        terms = (aggressor, side, provider, match.rate, match.size)
        trade = self._register.conclude(listing, TradeKind.BOOK, *terms, reference=match.key)
        self._releases.pop(match.key, None)
        self.ledger.post(replace(match, status=MatchStatus.ACCEPTED, note=note, trade_id=trade.key))

    def _stop(self, stop: Stoppage) -> None:
        """Silence must not conclude a trade that could not be made now."""
        for match in [each for each in self.ledger.all(Match) if each.waiting and stop.active]:
            listing = find_contract(self.ledger, match.market, match.contract)
            if stop.firm in match.parties or repo_stoppage(self.ledger, listing):
                self._release(match, MatchStatus.ENDED, f"{stop.subject} was {stop.label.lower()}")

    def _release(self, match: Match, status: MatchStatus, note: str) -> None:
        self.ledger.post(replace(match, status=status, note=note))
        if release := self._releases.pop(match.key, None):
            release()
