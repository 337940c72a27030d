"""Kills a venue again and again under faulty connections, and checks that no trade is lost."""

import argparse
import asyncio
import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[2]))

from tests import hosting
from tests.fault_run import FaultRun

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    hosting.PATIENCE_SECONDS = 300
    with TemporaryDirectory() as scratch:
        # Stalls outlast the five seconds after which a client gives up on its feed.
        run = FaultRun(Path(scratch) / "venue", options.seed, longest_stall=7, longest_life=1.5)
        print(json.dumps(asyncio.run(run.run([run.kill] * options.kills))))
