"""Times a standby's recovery from PostgreSQL, which grows with the day's trades."""

import sys
import threading
import time
from contextlib import closing
from datetime import time as time_of_day
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from terminal.server.clock import Clock, practice_start
from terminal.server.startup import open_host
from terminal.store.places import database_at
from tests.benchmarks import harness
from tests.hosting import buy, quote
from tests.postgres import throwaway_cluster
from tests.scenario import DAY


def paused(last):
    return Clock(practice_start(time_of_day(17), DAY, last), 0)


def lead(database, seed=None):
    with closing(database.candidate(60)) as candidate:
        while not (lease := candidate.stand()):
            time.sleep(0.01)
    return closing(open_host(database.under(lease), paused, seed=seed))


def recovery_seconds(database, seed=None):
    """Without the check of a large journal, which runs beside the open venue."""
    began = time.monotonic()
    with lead(database, seed):
        seconds = time.monotonic() - began
    for thread in set(threading.enumerate()) - {threading.main_thread()}:
        thread.join()
    return round(seconds, 1)


def trade(database, trades):
    with lead(database) as host:
        for _ in range(trades // 100):
            assert host.venue.submit("MM1", quote(ask="100m @ 99.54")) is None
            for _ in range(100):
                assert host.venue.submit("PT1", buy()) is None
            host.flush()
        host.require_accepting()


def main():
    parser = harness.arguments(__doc__)
    parser.add_argument("--trades", type=int, nargs="+", default=[1000, 10_000, 50_000])
    options, measured, done = parser.parse_args(), {}, 0
    with throwaway_cluster(fsync=True) as cluster:
        database = database_at(cluster.empty_database())
        recovery_seconds(database, seed=1)
        measured["simulated_day_s"] = recovery_seconds(database, seed=1)
        cluster.empty_database()
        for trades in sorted(options.trades):
            trade(database, trades - done)
            measured[f"{trades}_trades_s"], done = recovery_seconds(database), trades
        ((size,),) = cluster.sql("SELECT pg_database_size('bonds')")
    harness.report(options, [], **measured, database_mb=round(size / 1e6))


if __name__ == "__main__":
    main()
