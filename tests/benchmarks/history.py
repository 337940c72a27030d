"""Measures how long a venue takes to open as its journal grows, in CPU time."""

import argparse
import json
import sys
import threading
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[2]))

from terminal.rules.phases import MID_MORNING, next_trading_day, rome_time
from terminal.server.clock import Clock, practice_start
from terminal.server.startup import open_host
from tests.hosting import buy, quote
from tests.scenario import DAY

TRADES_A_DAY = 1000


def opened(folder):
    return open_host(
        folder, lambda last: Clock(practice_start(MID_MORNING, DAY, last), 0), seed=None
    )


def trade_for_days(folder, days):
    host = opened(folder)
    for _ in range(days):
        host.venue.advance(rome_time(next_trading_day(host.ledger.day), MID_MORNING))
        for _ in range(TRADES_A_DAY // 10):
            assert host.venue.submit("MM1", quote(ask="10m @ 99.54")) is None
            for _ in range(10):
                assert host.venue.submit("PT1", buy()) is None
        host.flush()
    host.close()


def opening_ms(folder):
    """Without the check of a large journal, which runs beside the open venue."""
    began = time.thread_time()
    host = opened(folder)
    spent = time.thread_time() - began
    for thread in set(threading.enumerate()) - {threading.main_thread()}:
        thread.join()
    host.close()
    return round(spent * 1000)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, nargs="+", default=[1, 4, 25, 250])
    with TemporaryDirectory() as scratch:
        folder, done = Path(scratch), 0
        for days in sorted(parser.parse_args().days):
            trade_for_days(folder, days - done)
            done = days
            megabytes = round((folder / "journal.sqlite3").stat().st_size / 1e6)
            spent = median(opening_ms(folder) for _ in range(3))
            print(json.dumps({"days": days, "megabytes": megabytes, "open_ms": spent}), flush=True)
