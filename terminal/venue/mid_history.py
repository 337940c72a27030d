"""Today's mids, sampled for charts. They are market data, so they are not stored."""

from array import array
from collections import defaultdict
from itertools import chain

from terminal.protocol.book import Depth
from terminal.protocol.trades import MidHistory
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger

SAMPLE_SECONDS = 30


class MidSamples(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._samples: defaultdict[str, array[float]] = defaultdict(lambda: array("d"))
        ledger.watch(Depth, self._sample)

    def start_day(self) -> None:
        self._samples.clear()

    def note_all(self, listing: str, seconds: list[float], mids: list[float]) -> None:
        """For time that a practice clock has skipped. They follow the samples already taken."""
        self._samples[listing].extend(chain.from_iterable(zip(seconds, mids, strict=True)))

    def history(self, listing: str) -> MidHistory:
        samples = self._samples.get(listing, array("d"))
        return MidHistory(samples[::2].tolist(), samples[1::2].tolist())

    def _sample(self, depth: Depth) -> None:
        samples, seconds = self._samples[depth.key], self.ledger.now.timestamp()
        if (not samples or seconds >= samples[-2] + SAMPLE_SECONDS) and (mid := depth.mid):
            samples.extend((seconds, float(mid)))
