"""The practice market: paces the simulated participants against the venue's clock."""

from collections import deque
from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from itertools import accumulate, cycle
from math import ceil
from random import Random

from terminal.pricing.calendars import add_business_days
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Action, Phase, Rulebook
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.rules.phases import VENUE_CALENDAR, rome_time, trading_day
from terminal.simulation import bondvision, making, offbook, repo, repo_rfq, supervision
from terminal.simulation.agenda import Agenda
from terminal.simulation.bondvision.clients import Clients
from terminal.simulation.crowd import Stage
from terminal.simulation.makers import Makers
from terminal.simulation.shocks import ShockedPrices
from terminal.simulation.supervision.history import invent_spreads, refresh_references
from terminal.simulation.supervision.operator import StandInOperator
from terminal.simulation.takers import Takers
from terminal.simulation.yesterday import invent_yesterday
from terminal.venue.engine import Venue

_REQUOTES_PER_SECOND = 110
_MOST_REQUOTES_PER_STEP = 40
_MOST_NEWCOMERS_PER_STEP = 10
_SECONDS_PER_TRADE = 12
_SECONDS_PER_LOOK = 3
_JUMP = timedelta(minutes=2)
_DRILL_JUMP = timedelta(minutes=45)
"""A drill's skip is one step. Requoting everything at once could stall its trainees' feeds."""
_LATE_TICK = timedelta(seconds=5)
"""Of real time. On a fast clock a late tick must not pass for a jump: playing one makes the next
tick late too, and from then on only the cash books would trade."""
_IN_SHOCK = timedelta(seconds=0.5)
_SAMPLE = timedelta(minutes=2)
_FIRST_SAMPLE, _LAST_SAMPLE = time(8), time(17, 30)


def first_moment(day: date) -> datetime:
    """Where a new practice venue's clock starts, so that `day` has a yesterday."""
    return rome_time(add_business_days(VENUE_CALENDAR, day, -1), time(23))


class PracticeMarket:
    def __init__(self, venue: Venue, seed: int) -> None:
        self._venue = venue
        self._ledger = ledger = venue.ledger
        self._random = random = Random(seed)
        self._agenda = agenda = Agenda(venue)
        self.prices = prices = ShockedPrices(venue, seed)
        self._makers = Makers(venue, prices, agenda, random)
        self._takers = Takers(venue, prices, random)
        stage = Stage(venue, prices, agenda, random)
        self._operator = StandInOperator(stage)
        self._crowds = [
            *bondvision.crowds(stage),
            *offbook.crowds(stage),
            *supervision.crowds(stage),
            *making.crowds(stage),
            *repo.crowds(stage),
            *repo_rfq.crowds(stage),
            self._operator,
        ]
        self._thin = False
        self._day = date.min
        self._stepped: datetime | None = None
        self._requotes_due = 0.0
        self._unquoted: deque[str] = deque()
        self._all_stale = True
        self._calm = False
        self._followed = ledger.now
        self._reserved: dict[str, Listing] = {}
        ledger.simulated.update(ledger.table(Participant))
        ledger.watch(MarketStatus, self._phase_changed)
        ledger.watch(Listing, self._relisted)
        ledger.watch(Stoppage, self._resumed)
        invent_yesterday(venue, prices, random)
        invent_spreads(ledger, prices)

    def give_up_seat(self, firm: str) -> None:
        """The seat stays the person's until the venue stops, so their blotter stays their own."""
        if firm in self._ledger.simulated:
            if self._stepped is not None:
                self._venue.pull(firm, "")
            self._ledger.simulated.remove(firm)

    def leave_seat(self, firm: str) -> None:
        """Only the operator's seat is simulated again, since halts and cases would wait for it."""
        if firm == self._operator.operator and firm not in self._ledger.simulated:
            self._ledger.simulated.add(firm)
            self._operator.refresh()

    def keep_calm(self, calm: bool) -> None:
        """During a drill, people are approached only as its script says."""
        self._calm = calm
        for crowd in self._crowds:
            crowd.resting = calm and crowd.unsolicited

    def reserve(self, listing: Listing, *, quoted: bool) -> None:
        """For a drill: no simulated firm trades in this book, nor quotes it unless `quoted`."""
        self._reserved[listing.key] = listing
        self._takers.kept_off.add(listing.key)
        if not quoted:
            self._makers.kept_off.add(listing.key)

    def release(self, listing: Listing) -> None:
        self._reserved.pop(listing.key, None)
        self._takers.kept_off.discard(listing.key)
        self._makers.kept_off.discard(listing.key)
        self._unquoted.append(listing.key)

    def send_rfqs(self, dealer: str, count: int, seconds: float) -> None:
        clients = next(crowd for crowd in self._crowds if isinstance(crowd, Clients))
        clients.rush(dealer, count, seconds)

    def run_to(self, now: datetime, speed: float = 1) -> None:
        """`speed` is the clock's, if it ran to `now` by itself."""
        self.finish_opening()
        longest_step = max(_DRILL_JUMP if self._calm else _JUMP, _LATE_TICK * speed)
        if self._stepped is None or now - self._stepped > longest_step:
            self._catch_up(now)
        else:
            self._step(now, min(now - self._stepped, _JUMP).total_seconds())
        self._refresh()
        self._stepped = now

    def open_thinly(self, now: datetime) -> None:
        """In place of the first `run_to`: each cash book gets its best prices, and no more yet."""
        self._catch_up(now)
        for listing in self._books():
            if self._phase(listing) is not Phase.CLOSED:
                self._makers.stand_in(listing)
        self._stepped, self._thin = now, True

    def finish_opening(self) -> None:
        if self._thin:
            self._thin = False
            self._refresh()

    def _refresh(self) -> None:
        if self._all_stale:
            self._all_stale = False
            for listing in self._books():
                self._requote(listing)
            for crowd in self._crowds:
                crowd.refresh()

    def _step(self, now: datetime, seconds: float) -> None:
        self._agenda.run_to(now)
        for crowd in self._crowds:
            if not crowd.resting:
                crowd.step(seconds)
        if self._reserved and self.prices.in_shock and now >= self._followed + _IN_SHOCK:
            self._followed = now
            for listing in self._reserved.values():
                self._requote(listing)
        if not (books := self._books()):
            return
        self._quote_newcomers()
        self._requotes_due = min(
            self._requotes_due + seconds * _REQUOTES_PER_SECOND, _MOST_REQUOTES_PER_STEP
        )
        while self._requotes_due >= 1:
            # Busy bonds move most, and the round makes sure that none is left stale.
            self._requotes_due -= 2
            self._requote(self._pick(books))
            self._requote(next(self._round))
        for _ in range(self._count(seconds / _SECONDS_PER_TRADE)):
            self._trade(self._pick(books), self._makers.requote)
        for _ in range(0 if self._calm else self._count(seconds / _SECONDS_PER_LOOK)):
            self._takers.look_at_people()

    def _catch_up(self, now: datetime) -> None:
        """Plays only the trades of the time skipped today, and charts the prices between them."""
        day = trading_day(now)
        opening, closing = rome_time(day, _FIRST_SAMPLE), rome_time(day, _LAST_SAMPLE)
        self._agenda.run_to(min(now, opening))
        books = self._books()
        self._chart(books, max(opening, self._stepped or opening), min(now, closing))
        self._makers.skipping, at = True, self._ledger.now
        while books and (
            at := at + timedelta(seconds=self._random.expovariate(1 / _SECONDS_PER_TRADE))
        ) < min(now, closing):
            self._agenda.run_to(at)
            self._trade(self._pick(books), self._makers.stand_in)
        self._agenda.run_to(now)
        self._makers.skipping, self._all_stale = False, True

    def _chart(self, books: list[Listing], start: datetime, end: datetime) -> None:
        times = [start + _SAMPLE * number for number in range(ceil((end - start) / _SAMPLE))]
        seconds, path = [int(at.timestamp()) for at in times], list(map(self.prices.moves, times))
        for listing in books:
            self._venue.mids.note_all(listing.key, seconds, self.prices.of(listing).along(path))

    def _trade(self, listing: Listing, quote: Callable[[Listing], None]) -> None:
        phase = self._phase(listing)
        if phase is Phase.OPEN or (phase is not Phase.CLOSED and self._random.random() < 0.2):
            quote(listing)
            self._takers.trade(listing)

    def _requote(self, listing: Listing) -> None:
        if self._phase(listing) is not Phase.CLOSED:
            self._makers.requote(listing)

    def _books(self) -> list[Listing]:
        if self._day != self._ledger.day:
            self._day = self._ledger.day
            refresh_references(self._ledger, self.prices)
            rulebooks = self._ledger.table(Rulebook)
            self._listings = [
                listing
                for listing in self._ledger.all(Listing)
                if rulebooks[listing.market].offers(Action.ORDER)
            ]
            self._round = cycle(self._listings)
            self._weights = list(accumulate(map(self.prices.busyness, self._listings)))
        return self._listings

    def _pick(self, books: list[Listing]) -> Listing:
        return self._random.choices(books, cum_weights=self._weights)[0]

    def _count(self, expected: float) -> int:
        return int(expected + self._random.random())

    def _phase(self, listing: Listing) -> Phase:
        return self._ledger.table(MarketStatus)[listing.market].phase

    def _relisted(self, listing: Listing) -> None:
        self._day = date.min
        self._unquoted.append(listing.key)

    def _resumed(self, stop: Stoppage) -> None:
        """After a wider suspension, the round brings the books back within seconds."""
        if stop.isin and not stop.active:
            self._unquoted.append(stop.key)

    def _quote_newcomers(self) -> None:
        """A few at a time, since an import can list thousands of bonds at once."""
        for _ in range(min(len(self._unquoted), _MOST_NEWCOMERS_PER_STEP)):
            listing = self._ledger.get(Listing, self._unquoted.popleft())
            if listing and self._ledger.table(Rulebook)[listing.market].offers(Action.ORDER):
                self._requote(listing)

    def _phase_changed(self, status: MarketStatus) -> None:
        self._all_stale |= status.phase is Phase.PRE_MARKET
