"""The book alone and the whole engine, each beside `pyorderbook` on the same flow.

Times are CPU times, the best of several rounds taken in turn. The trades must be the same.
"""

import gc
import sys
import time
import tracemalloc
from functools import partial
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from tests.benchmarks.flows import book_alone, dealers_flow, peer, plain_flow, whole_engine
from tests.benchmarks.harness import Figure, arguments, report

BATCH = 100
in_batches = partial(whole_engine, batch=BATCH)

# The name, our player, the flow and its length, and the least ratio to the peer's rate.
RACES = {
    "book": ("The book alone, plain flow", book_alone, plain_flow, 100_000, 2),
    "engine_plain": ("The whole engine, plain flow", whole_engine, plain_flow, 10_000, 0.5),
    "engine_dealers": ("The whole engine, dealers' flow", whole_engine, dealers_flow, 10_000, 0.5),
    "engine_batches": (f"The same, in batches of {BATCH}", in_batches, dealers_flow, 10_000, 0.5),
}


def timed(player, flow):
    play = player(flow)
    gc.collect()
    began = time.process_time()
    trades = play()
    return time.process_time() - began, trades


def peak_bytes(player, flow):
    play = player(flow)
    tracemalloc.start()
    play()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def race(player, flow, rounds):
    ours, theirs = [], []
    for _ in range(rounds):
        (our_time, trades), (their_time, expected) = timed(player, flow), timed(peer, flow)
        assert trades and trades == expected, "The trades differ from pyorderbook's"
        ours.append(our_time)
        theirs.append(their_time)
    return {
        "per_s": round(len(flow) / min(ours)),
        "peer_per_s": round(len(flow) / min(theirs)),
        "bytes_each": round(peak_bytes(player, flow) / len(flow)),
        "trades": len(trades),
    }


def words(run):
    return f"{run['per_s']:,} a second, {run['bytes_each']:,} bytes each"


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=3)
    options, figures, measured = parser.parse_args(), [], {}
    for key, (name, player, flow, length, least) in RACES.items():
        full, tenth = (race(player, flow(length // part), options.rounds) for part in (1, 10))
        measured[key] = {"full": full, "tenth": tenth}
        ratio = full["per_s"] / full["peer_per_s"]
        baseline = f"`pyorderbook`: {full['peer_per_s']:,} a second. **{ratio:.2f}×**"
        target = f"At least {least:g}×, with the same trades"
        figures.append(Figure(name, words(full), words(tenth), baseline, target, ratio >= least))
    report(options, figures, **measured)
