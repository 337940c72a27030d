"""The default practice market, left alone: the processor time of the window and of the venue."""

import asyncio
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

import psutil

from tests.benchmarks.harness import Figure, arguments, report
from tests.benchmarks.stage import in_window, require_screen

MOST_PERCENT = 25


async def percents(venue, seconds):
    """Of one core, for each process: over the first tenth of the time, and over the rest."""
    processes = {"window": psutil.Process(), "venue": psutil.Process(venue.pid)}
    readings = {name: [] for name in processes}
    for pause in (2, seconds / 10, seconds):
        await asyncio.sleep(pause)
        for name, process in processes.items():
            readings[name].append(process.cpu_percent())
    return {name: each[1:] for name, each in readings.items()}


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--seconds", type=float, default=20)
    parser.add_argument("--as", dest="firm", default="MM1")
    options = parser.parse_args()
    require_screen()
    used = in_window(lambda _, venue: percents(venue, options.seconds), seat=options.firm)
    figures = [
        Figure(
            f"Practice market left alone, the {name}",
            f"{full:.0f}% of a core",
            f"{tenth:.0f}%",
            "",
            f"Under {MOST_PERCENT}%",
            full < MOST_PERCENT,
        )
        for name, (tenth, full) in used.items()
    ]
    report(options, figures, **{f"{name}_cpu_percent": each[1] for name, each in used.items()})
