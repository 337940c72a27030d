"""Times each kind of takeover with the default settings, and checks that no trade is lost."""

import asyncio
import sys
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[2]))

from tests import hosting
from tests.benchmarks import harness
from tests.failover_run import FailoverRun
from tests.postgres import throwaway_cluster


def main():
    parser = harness.arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=5, help="of four faults, before a promotion")
    parser.add_argument("--stall", type=float, default=0, help="also cut and stall connections")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    hosting.PATIENCE_SECONDS = 120
    with (
        TemporaryDirectory() as scratch,
        throwaway_cluster(fsync=True) as cluster,
        cluster.synchronous_replica() as replica,
    ):
        url = cluster.empty_database().replace("@", f"@127.0.0.1:{replica.port},")
        timing = {"longest_stall": options.stall, "longest_life": 1}
        run = FailoverRun(Path(scratch), options.seed, cluster, url, **timing)
        blows = [run.stop, run.kill, run.freeze, run.restart_database] * options.rounds
        counts = asyncio.run(run.run([*blows, lambda: run.promote(replica)]))
    seconds = {
        f"{blow}_{stage}_s": {"median": round(median(waits), 1), "worst": round(max(waits), 1)}
        for blow, pairs in run.seconds.items()
        for stage, waits in zip(("health", "desks"), zip(*pairs, strict=True), strict=True)
    }
    harness.report(options, [], **counts, **seconds)


if __name__ == "__main__":
    main()
