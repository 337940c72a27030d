"""Keeps the public picture of each market twice: as it is, and as it was 15 minutes ago."""

from collections import deque
from collections.abc import Callable
from datetime import UTC, datetime
from math import ceil, floor

from terminal.protocol.bondvision.inventory import ExecutableOrder
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import Reply, Rfq, RfqPhase, RfqQuote
from terminal.protocol.book import Depth
from terminal.protocol.publication.feed import DELAY, PublicBook, PublicMarket
from terminal.protocol.repo.book import RepoDepth
from terminal.protocol.repo.trades import RepoPrint
from terminal.protocol.trades import Print
from terminal.rules.phases import in_rome
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.publication.executable import executable_books
from terminal.venue.publication.picture import Change, Picture

STEP_SECONDS = 30
"""The delayed picture moves in steps, so that a quarter of an hour of every book stays small."""


class PublicFeed(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._live, self._late = Picture(), Picture()
        self._steps: deque[tuple[datetime, dict[str, Change]]] = deque()
        """What changed before each step's end."""
        self._executable: dict[str, Rfq | ExecutableOrder] = {}
        self._shown: dict[str, PublicBook] = {}
        self._stale = False
        ledger.watch(Depth, self._note)
        ledger.watch(Print, self._note)
        ledger.watch(RepoDepth, self._note)
        ledger.watch(RepoPrint, self._note)
        ledger.watch(Rfq, lambda rfq: self._follow(rfq, rfq.phase is RfqPhase.EXECUTION))
        ledger.watch(ExecutableOrder, lambda o: self._follow(o, o.status is Reply.PENDING))
        ledger.watch(RfqQuote, self._answered)
        ledger.watch(RfqResult, self._answered)

    def recover(self) -> None:
        prints: list[Print | RepoPrint] = [*self.ledger.all(Print), *self.ledger.all(RepoPrint)]
        for each in sorted(prints, key=lambda each: each.public_since):
            self._note(each, each.public_since)

    def start_day(self) -> None:
        self._live, self._late = Picture(), Picture()
        self._steps.clear()

    def publish(self) -> None:
        if self._stale:
            self._stale = False
            old, self._shown = self._shown, executable_books(self.ledger, self._executable.values())
            emptied = {key: PublicBook(book.market, book.isin) for key, book in old.items()}
            for key, book in (emptied | self._shown).items():
                if book != old.get(key):
                    self._note(book)

    def live(self, market: str, since: float = 0) -> PublicMarket:
        """`since` leaves out the trades published before it, in seconds since the Unix epoch."""
        return self._live.of(market, self.ledger.now, since)

    def delayed(self, market: str, since: float = 0) -> PublicMarket:
        return self._late.of(market, self._catch_up(), since)

    def _catch_up(self) -> datetime:
        as_of = _on_step(self.ledger.now - DELAY, floor)
        while self._steps and self._steps[0][0] <= as_of:
            for change in self._steps.popleft()[1].values():
                self._late.take(change)
        return as_of

    def _note(self, change: Change, at: datetime | None = None) -> None:
        self._live.take(change)
        at = at or self.ledger.now
        if not self._steps or at > self._steps[-1][0]:
            self._catch_up()
            self._steps.append((_on_step(at, ceil), {}))
        self._steps[-1][1][change.key] = change

    def _follow(self, interest: Rfq | ExecutableOrder, executable: bool) -> None:
        if executable:
            self._executable[interest.key] = interest
            self._stale = True
        elif self._executable.pop(interest.key, None):
            self._stale = True

    def _answered(self, answer: RfqQuote | RfqResult) -> None:
        self._stale |= answer.rfq_id in self._executable


def _on_step(at: datetime, rounded: Callable[[float], int]) -> datetime:
    seconds = rounded(at.timestamp() / STEP_SECONDS) * STEP_SECONDS
    return in_rome(datetime.fromtimestamp(seconds, UTC))
