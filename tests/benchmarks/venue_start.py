"""From starting the embedded venue's process to its first snapshot, in a new data folder.

A practice venue plays the trades of the day so far, so a late start is the most work.
"""

import asyncio
import sys
import time
from contextlib import aclosing
from datetime import time as wall_time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[2]))

from terminal.client.embedded import EmbeddedVenue
from terminal.protocol.book import Depth
from terminal.protocol.wire import EmbeddedStart
from tests.benchmarks.harness import Figure, arguments, report

STARTS = {
    "no_simulation_s": {"simulation": False},
    "default_s": {},
    "nine_hours_in_s": {"at": wall_time(17)},
    "a_tenth_of_that_s": {"at": wall_time(8, 54)},
}


async def seconds(**settings):
    with TemporaryDirectory() as folder:
        began, start = time.monotonic(), EmbeddedStart(data=folder, seat="PT1", **settings)
        venue = EmbeddedVenue(start)
        try:
            async with await venue.connect("PT1") as http, aclosing(http.feed("", 0)) as frames:
                snapshot = await anext(frames)
                took = time.monotonic() - began
        finally:
            venue.stop()
    assert any(isinstance(each, Depth) for each in snapshot.records) == start.simulation
    return took


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    options = parser.parse_args()
    took = {
        name: round(median(asyncio.run(seconds(**settings)) for _ in range(options.rounds)), 2)
        for name, settings in STARTS.items()
    }
    bare, default, late, early = took.values()
    figure = Figure(
        "A new practice venue, to its first snapshot",
        f"{default:.2f} s at 10:30, and {late:.2f} s at 17:00",
        f"{early:.2f} s at 08:54",
        f"With no simulation: {bare:.2f} s. **{default / bare:.1f}×**",
        "Grows no faster than the hours played",
        late - bare <= 10 * (early - bare),
    )
    report(options, [figure], **took)
