"""Leaves the real window on the practice market, and reports its stalls, memory and CPU.

python tests/benchmarks/soak.py --minutes 10
"""

import argparse
import asyncio
import json
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

sys.path.insert(0, str(Path(__file__).parents[2]))

from terminal.client.embedded import EmbeddedVenue
from terminal.protocol.wire import EmbeddedStart
from ui.run import run

PROBE_SECONDS = 0.01
WARM_UP_SECONDS = 5


async def watch(terminal, venue, firm, minutes, report):
    """A stall is how late a 10 ms timer fires. Another bond is selected every five seconds."""
    window = await terminal.take_seat(firm)
    await asyncio.sleep(WARM_UP_SECONDS)
    processes = {"window": psutil.Process(), "venue": psutil.Process(venue.pid)}
    memory, stalls = {name: [] for name in processes}, []
    for process in processes.values():
        process.cpu_percent()
    grid = window.show_page("best").grid
    for step in range(minutes * 12):
        grid.selectRow(step * 7 % len(grid.table.keys))
        end = time.monotonic() + 5
        while (before := time.monotonic()) < end:
            await asyncio.sleep(PROBE_SECONDS)
            stalls.append(time.monotonic() - before - PROBE_SECONDS)
        if step % 12 == 11:
            for name, process in processes.items():
                memory[name].append(round(process.memory_info().rss / 2**20))
    stalls.sort()
    report["p99_stall_ms"] = round(stalls[len(stalls) * 99 // 100] * 1000)
    report["max_stall_ms"] = round(stalls[-1] * 1000)
    for name, process in processes.items():
        report[f"{name}_cpu_percent"] = round(process.cpu_percent())
        report[f"{name}_mb_each_minute"] = memory[name]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=int, default=10)
    parser.add_argument("--as", dest="firm", default="MM1")
    options, report = parser.parse_args(), {}
    with TemporaryDirectory() as folder:
        venue = EmbeddedVenue(EmbeddedStart(data=folder, seat=options.firm))
        try:
            run(
                Path(folder),
                venue,
                lambda terminal: watch(terminal, venue, options.firm, options.minutes, report),
                stay=False,
            )
        finally:
            venue.stop()
        report["log_lines"] = len(Path(folder, "terminal.log").read_text().splitlines())
    print(json.dumps(report))


if __name__ == "__main__":
    main()
