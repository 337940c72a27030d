"""Stalls and memory over some minutes of real time on the practice market, with bonds selected."""

import asyncio
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

import psutil

from tests.benchmarks.harness import arguments, report
from tests.benchmarks.stage import Stalls, in_window, require_screen


async def watch(window, venue, minutes):
    """A line for each minute: the longest stall, and the window's and the venue's megabytes."""
    grid, stalls, lines = window.show_page("best").grid, Stalls(), []
    processes = (psutil.Process(), psutil.Process(venue.pid))
    for step in range(1, minutes * 60 + 1):
        grid.selectRow(step * 7 % len(grid.table.keys))
        await asyncio.sleep(1)
        if step % 60 == 0:
            megabytes = [round(each.memory_info().rss / 1e6) for each in processes]
            lines.append((stalls.take_ms(), *megabytes))
    return lines


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--minutes", type=int, default=10)
    options = parser.parse_args()
    if options.minutes < 1:
        parser.error("--minutes must be at least 1")
    require_screen()
    lines = in_window(lambda *seat: watch(*seat, options.minutes))
    columns = zip(("stall_ms", "window_mb", "venue_mb"), zip(*lines, strict=True), strict=True)
    report(options, [], **dict(columns), processes_left=len(psutil.Process().children(True)))
