"""The memory of the window and its venue through a simulated day and the next, on a fast clock.

With --speed 1 it has every requote, and each day takes ten hours.
"""

import asyncio
import sys
from datetime import time
from itertools import count
from operator import add
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

import psutil

from terminal.protocol.day import MoveClock, SetSpeed
from terminal.protocol.trades import Print
from terminal.protocol.words import ROME
from terminal.rules.phases import next_trading_day, rome_time, trading_day
from tests.benchmarks.harness import Figure, arguments, report
from tests.benchmarks.stage import Stalls, in_window, require_screen, until

MOST_MB = 500
MOST_GROWTH = 0.1
"""What counts as level, from the end of the first hour to the close."""
FIRST_HOUR, LAST_HOUR = 8, 18


async def watch(window, venue, speed):
    """Resident megabytes at each hour. Another bond is selected twice a second."""
    session, grid, stalls = window.context.session, window.show_page("best").grid, Stalls()
    processes = {"window": psutil.Process(), "venue": psutil.Process(venue.pid)}
    megabytes, hour = {name: [] for name in processes}, FIRST_HOUR
    session.send(SetSpeed(speed))
    for step in count():
        grid.selectRow(step * 7 % len(grid.table.keys))
        await asyncio.sleep(0.5)
        if session.now().astimezone(ROME).hour > hour:
            hour += 1
            for name, process in processes.items():
                megabytes[name].append(round(process.memory_info().rss / 1e6))
        if hour == LAST_HOUR:
            break
    return {
        **{f"{name}_mb_each_hour": each for name, each in megabytes.items()},
        "trades": len(session.view.table(Print)),
        "max_stall_ms": stalls.take_ms(),
    }


async def two_days(window, venue, speed):
    """A day's records go at midnight, so the second day should add far less than the first."""
    session, first = window.context.session, await watch(window, venue, speed)
    morning = rome_time(next_trading_day(trading_day(session.now())), time(FIRST_HOUR))
    await session.send(MoveClock(morning)).wait()
    await until(lambda: session.now() >= morning)
    return first, await watch(window, venue, speed)


def together(run):
    return list(map(add, run["window_mb_each_hour"], run["venue_mb_each_hour"]))


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--speed", type=float, default=400, help="times real time, up to 600")
    options = parser.parse_args()
    require_screen()
    run, again = in_window(lambda *seat: two_days(*seat, options.speed), at=time(FIRST_HOUR))
    window, venue = run["window_mb_each_hour"], run["venue_mb_each_hour"]
    both, next_day = together(run), together(again)
    growth = both[-1] / both[0] - 1
    figure = Figure(
        "A simulated day, window and venue",
        f"{max(both)} MB at most: {max(window)} and {max(venue)}. The next day: {max(next_day)} MB",
        f"{both[0]} MB after an hour",
        f"The first hour: **{growth:+.1%}**",
        f"Under {MOST_MB} MB, and level (within {MOST_GROWTH:.0%})",
        max(both) < MOST_MB and growth <= MOST_GROWTH,
    )
    report(options, [figure], **run, next_day=again)
