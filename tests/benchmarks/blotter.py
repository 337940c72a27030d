"""The trade blotter, fed through HTTP: the longest stall as it adds, scrolls, sorts and filters."""

import asyncio
import sys
import time
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[2]))

import psutil
from PySide6.QtCore import QPoint

from terminal.protocol.day import SetSpeed
from tests.benchmarks import loads
from tests.benchmarks.harness import Figure, arguments, measured_by, report
from tests.benchmarks.stage import Stalls, click, in_window, require_screen, until

STALL_MS = 100
RATE = 5_000


async def exercise(window, trades):
    """Twenty more trades arrive each second throughout."""
    page, random, process = window.show_page("trades"), Random(1), psutil.Process()
    grid, table, header = page.grid, page.grid.table, page.grid.header
    stalls, stall_ms, seconds, before = Stalls(), {}, {}, process.memory_info().rss

    async def add():
        window.context.session.send(SetSpeed(0))
        await until(lambda: len(table.keys) >= trades + 20)

    async def scroll():
        bar = grid.verticalScrollBar()
        for place in [*random.sample(range(bar.maximum()), 50), 0]:
            bar.setValue(place)
            await asyncio.sleep(0.02)

    async def sort(title):
        number = [column.title for column in table.columns].index(title)
        point = QPoint(header.sectionViewportPosition(number) + 12, 8)
        asyncio.get_running_loop().call_soon(click, header.viewport(), point)
        await until(lambda: table.sorting == (number, False) and not table.busy)
        values = [table.columns[number].value(table.row(key)) for key in table.keys[::500]]
        values = [each.casefold() if isinstance(each, str) else each for each in values]
        assert values == sorted(values)

    async def find(words):
        page.filter.clear()
        for letter in words:
            await asyncio.sleep(0.1)
            page.filter.insert(letter)
        await until(lambda: not table.busy)
        assert 0 < len(table.keys) < trades if words else len(table.keys) > trades

    steps = {
        "add": add(),
        "scroll": scroll(),
        **{f"sort by {title}": sort(title) for title in ("Price", "Bond", "Yield", "Time")},
        "filter": find("btp 35"),
        "clear the filter": find(""),
    }
    for name, step in steps.items():
        began = time.monotonic()
        await step
        seconds[name] = round(time.monotonic() - began, 2)
        await asyncio.sleep(0.3)
        stall_ms[name] = stalls.take_ms()
    megabytes = round((process.memory_info().rss - before) / 1e6)
    return {"stall_ms": stall_ms, "seconds": seconds, "megabytes": megabytes}


def words(run):
    took = run["seconds"]
    return (
        f"longest stall {max(run['stall_ms'].values()):.0f} ms; {run['megabytes']} MB; sorts by"
        f" price in {took['sort by Price']:.1f} s, filters in {took['filter']:.1f} s"
    )


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--trades", type=int, help="one size only; else 200,000 and a tenth")
    options = parser.parse_args()
    require_screen()
    if trades := options.trades:
        venue = loads.loaded_venue(loads.trades, trades, RATE)
        run = in_window(lambda window, _: exercise(window, trades), venue, simulation=False)
        report(options, [], **run)
    else:
        full, tenth = (measured_by("blotter.py", "--trades", n) for n in (200_000, 20_000))
        met = max(full["stall_ms"].values()) <= STALL_MS
        target = f"No stall over {STALL_MS} ms"
        figure = Figure("Blotter, 200,000 trades", words(full), words(tenth), "", target, met)
        report(options, [figure], stall_ms=full["stall_ms"], seconds=full["seconds"])
