"""Puts the crowd's rising load on each store in turn, to show what PostgreSQL costs."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from terminal.store.places import database_at
from tests.benchmarks import crowd, harness
from tests.postgres import throwaway_cluster


def main():
    parser = harness.arguments(__doc__)
    parser.add_argument("--terminals", type=int, default=100)
    parser.add_argument("--rates", type=float, nargs="+", default=[1, 2, 3], help="of each")
    parser.add_argument("--seconds", type=float, default=10)
    options, measured = parser.parse_args(), {}
    with throwaway_cluster(fsync=True) as cluster:
        for rate in options.rates:
            load, database = (options.terminals, rate, options.seconds), cluster.empty_database()
            measured[f"folder_at_{rate:g}"] = crowd.measure(*load)
            measured[f"postgresql_at_{rate:g}"] = crowd.measure(*load, database_at(database))
    harness.report(options, [], **measured)


if __name__ == "__main__":
    main()
