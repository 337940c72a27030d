"""What the largest reports cost, and how long the venue waits meanwhile.

python tests/benchmarks/reports.py [TRADES]
"""

import asyncio
import os
import sys
import tempfile
import time
from datetime import date, timedelta
from decimal import Decimal
from pathlib import Path

from terminal.protocol.base import Side
from terminal.protocol.directory import Listing
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.trades import TradeKind
from terminal.rules.phases import MID_MORNING, rome_time
from terminal.server.clock import Clock
from terminal.server.identity import Identity
from terminal.server.reporter import Reporter
from terminal.server.startup import open_host

FIRST, DAYS = date(2026, 10, 1), 80


def fill(folder, trades):
    clock = Clock(rome_time(FIRST, MID_MORNING), 0)
    host = open_host(folder, lambda _: clock, seed=None)
    for day in range(DAYS):
        clock.move_to(rome_time(FIRST + timedelta(day), MID_MORNING))
        host.tick()
        listings = [each for each in host.ledger.all(Listing) if each.market == "ebm"]
        for number in range(trades // DAYS):
            terms = ("PT1", Side.BUY, f"MM{number % 14 + 1}", Decimal("99.50"), 5_000_000)
            host.venue.register.conclude(listings[number % len(listings)], TradeKind.BOOK, *terms)
        host.flush()
    return host


async def measure(host, firm, name):
    """The wait is the most processor time that the venue spent between two turns of its loop."""
    request = ReportRequest(name, FIRST, host.ledger.day)
    before, longest = os.times(), 0.0
    making = asyncio.ensure_future(Reporter(host).make(Identity(firm, "bench"), request))
    while not making.done():
        began = time.process_time()
        await asyncio.sleep(0.001)
        longest = max(longest, time.process_time() - began)
    after = os.times()
    used = sum(after[2:4]) - sum(before[2:4])
    size = len(making.result()) / 1e6
    print(
        f"{name} for {firm}: {size:.1f} MB, {used:.1f} s of CPU, venue held {longest * 1e3:.0f} ms"
    )


def main():
    with tempfile.TemporaryDirectory() as folder:
        host = fill(Path(folder), int(sys.argv[1]) if len(sys.argv) > 1 else 80_000)
        for firm, name in (
            ("MM1", "execution-quality"),
            ("MM1", "settlement"),
            ("OPS", "confirmations"),
        ):
            asyncio.run(measure(host, firm, ReportName(name)))
        host.close()


if __name__ == "__main__":
    main()
