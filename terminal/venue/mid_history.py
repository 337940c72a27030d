"""Today's mids, sampled for charts. They are market data, so they are not stored."""

from array import array
from collections import defaultdict
from itertools import chain

from terminal.protocol.book import Depth
from terminal.protocol.trades import MidHistory
from terminal.rules.terms import HIGHEST_PRICE
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger

SAMPLE_SECONDS = 30
_UNITS = 10**6
"""A sample is whole seconds and a mid in millionths, in four bytes each."""


class MidSamples(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._samples: defaultdict[str, array[int]] = defaultdict(lambda: array("I"))
        ledger.watch(Depth, self._sample)

    def start_day(self) -> None:
        self._samples.clear()

    def note_all(self, listing: str, seconds: list[int], mids: list[float]) -> None:
        """For time that a practice clock has skipped. They follow the samples already taken."""
        if max(mids, default=0) <= HIGHEST_PRICE:
            units = [int(mid * _UNITS) for mid in mids]
            self._samples[listing].extend(chain.from_iterable(zip(seconds, units, strict=True)))

    def history(self, listing: str) -> MidHistory:
        samples = self._samples.get(listing, array("I"))
        return MidHistory(list(samples[::2]), [units / _UNITS for units in samples[1::2]])

    def _sample(self, depth: Depth) -> None:
        samples, seconds = self._samples[depth.key], self.ledger.now.timestamp()
        if (not samples or seconds >= samples[-2] + SAMPLE_SECONDS) and (mid := depth.mid):
            samples.extend((int(seconds), int(mid * _UNITS)))
