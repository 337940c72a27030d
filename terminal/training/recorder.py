"""Gathers what a debrief shows: the timeline, the mids, the trades and the response times."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial

from terminal.protocol.base import Side, listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.repo.book import RepoDepth
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.training.debrief import Fill, Moment, Response, RuleMet, Series
from terminal.protocol.wire import convert
from terminal.training.casting import Casting
from terminal.training.diary import Event
from terminal.training.narration import narrate
from terminal.training.screen import Screen

LATER_SECONDS = 30
_MOST_POINTS = 400
_MOST_MOMENTS = 500
_QUOTE_GAP = timedelta(seconds=15)


class _Track:
    """A mid, noted whenever it has changed."""

    def __init__(self, read: Callable[[], float | None]) -> None:
        self._read = read
        self._looked = 0.0
        self.times: list[float] = []
        self.mids: list[float] = []

    def sample(self, at: datetime, *, always: bool = False) -> None:
        if (mid := self._read()) is None:
            return
        if always or self.mids[-1:] != [round(mid, 4)]:
            if self.times and self._looked > self.times[-1]:
                # It stood still until then, and a chart must not draw a slope.
                self.times.append(self._looked)
                self.mids.append(self.mids[-1])
            self.times.append(at.timestamp())
            self.mids.append(round(mid, 4))
        self._looked = at.timestamp()

    def at(self, seconds: float) -> float:
        return self.mids[max(0, bisect_right(self.times, seconds) - 1)]


class Recorder:
    def __init__(self, screen: Screen, casting: Casting) -> None:
        self._screen = screen
        self._ledger = screen.ledger
        self.timeline: list[Moment] = []
        self.refusals: list[RuleMet] = []
        self._responses: dict[str, Response] = {}
        self._tracks: dict[str, _Track] = {}
        self._known: set[tuple[str, str]] = set()
        self._quotes: dict[str, tuple[datetime, list[object] | None]] = {}
        self._trades: dict[str, tuple[str, float, Event]] = {}
        for listing in casting.bonds.values():
            self._follow_bond(listing.market, listing.isin)
        for repo in casting.repos.values():
            self._follow(repo.name, partial(self._rate, repo.key))

    def say(self, words: str, *, mine: bool = False) -> None:
        repeated = self.timeline and self.timeline[-1].words == words
        if not repeated and len(self.timeline) < _MOST_MOMENTS:
            self.timeline.append(Moment(self._ledger.now, mine, words))

    def time(self, key: str, response: Response) -> None:
        self._responses[key] = response

    def sample(self, *, always: bool = False) -> None:
        for track in self._tracks.values():
            track.sample(self._ledger.now, always=always)

    def record(self, event: Event) -> None:
        first, it = (event.kind, event.key) not in self._known, event.fields
        self._known.add((event.kind, event.key))
        if not self._is_routine(event) and (told := narrate(self._screen, event, first)):
            self.say(told[1], mine=told[0])
        if event.kind in ("trade", "repo_trade"):
            self._note_trade(event)
        elif event.kind == "rfq" and first and it["client"] != self._screen.firm:
            words = f"{it['kind'].capitalize()} RFQ from {it['client']}"
            self.time(event.key, Response(event.at, words, None))
        elif event.kind == "rfq_quote" and first and (asked := self._responses.get(it["rfq_id"])):
            self.time(it["rfq_id"], Response(asked.at, asked.words, float(it["delay"])))

    def responses(self) -> tuple[Response, ...]:
        return tuple(sorted(self._responses.values(), key=lambda response: response.at))

    def series(self) -> tuple[Series, ...]:
        found = []
        for name, track in self._tracks.items():
            if count := len(track.times):
                kept = sorted({*range(0, count, 1 + count // _MOST_POINTS), count - 1})
                times, mids = (tuple(each[i] for i in kept) for each in (track.times, track.mids))
                found.append(Series(name, times, mids))
        return tuple(found)

    def fills(self) -> tuple[Fill, ...]:
        return tuple(self._fill(*noted) for noted in self._trades.values())

    def _is_routine(self, event: Event) -> bool:
        """A pegged quote moves every second, which would bury the rest of the timeline."""
        if event.kind != "quote":
            return False
        it = event.fields
        shape = [it["status"], *(it[side] and it[side]["size"] for side in ("bid", "ask"))]
        told_at, told = self._quotes.get(event.key, (event.at, None))
        if shape == told and event.at < told_at + _QUOTE_GAP:
            return True
        self._quotes[event.key] = (event.at, shape)
        return False

    def _note_trade(self, event: Event) -> None:
        it = event.fields
        if noted := self._trades.get(event.key):
            self._trades[event.key] = (noted[0], noted[1], event)
            return
        if event.kind == "trade":
            name = self._follow_bond(it["market"], it["isin"])
        else:
            key = convert(it["contract"], Contract).key_on(it["market"])
            name = self._follow(it["name"], partial(self._rate, key))
        # The book is published after the trade, so this is the mid that the trainee saw.
        (track := self._tracks[name]).sample(event.at)
        if track.mids:
            self._trades[event.key] = (name, track.mids[-1], event)

    def _fill(self, name: str, mid: float, event: Event) -> Fill:
        it, repo = event.fields, event.kind == "repo_trade"
        side, price = Side(it["side"]), it["rate" if repo else "price"]
        seconds = min(LATER_SECONDS, (self._ledger.now - it["at"]).total_seconds())
        later = self._tracks[name].at(it["at"].timestamp() + seconds)
        # A repo's buyer lends cash, and so wants a high rate.
        sign = -side.sign if repo else side.sign
        return Fill(
            at=it["at"],
            name=name,
            side=side,
            size=it["size"],
            price=price,
            mid=mid,
            mid_later=later,
            later_seconds=round(seconds, 1),
            edge=round((mid - float(price)) * sign * 100, 2) + 0,
            move=round((later - mid) * sign * 100, 2) + 0,
            unit="bp" if repo else "cents",
            cancelled=it["status"] == "cancelled",
        )

    def _follow_bond(self, market: str, isin: str) -> str:
        listing = self._ledger.table(Listing)[listing_key(market, isin)]
        return self._follow(listing.name, partial(self._screen.mid, listing))

    def _follow(self, name: str, read: Callable[[], float | None]) -> str:
        self._tracks.setdefault(name, _Track(read))
        return name

    def _rate(self, key: str) -> float | None:
        depth = self._ledger.get(RepoDepth, key)
        return None if depth is None or depth.mid is None else float(depth.mid)
