"""Today's mids, sampled for charts. They are market data, so they are not stored."""

from array import array
from collections import defaultdict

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

    def note(self, listing: str, seconds: float, mid: float) -> None:
        samples = self._samples[listing]
        if not samples or seconds >= samples[-2] + SAMPLE_SECONDS:
            samples.extend((seconds, mid))

    def history(self, listing: str) -> MidHistory:
        samples = self._samples.get(listing, array("d"))
        return MidHistory(samples[::2].tolist(), samples[1::2].tolist())

    def _sample(self, depth: Depth) -> None:
        if (mid := depth.mid) is not None:
            self.note(depth.key, self.ledger.now.timestamp(), float(mid))
