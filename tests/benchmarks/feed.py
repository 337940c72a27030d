"""Book updates from another process, through HTTP, to paint, in a market maker's workspace.

With --rate it measures that rate. Without, it finds the highest rate that holds, and vn.py's.
"""

import asyncio
import os
import sys
import time
from decimal import Decimal
from math import inf
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parents[2]))

from terminal.client.sent import Progress
from terminal.protocol.bonds import BondType
from terminal.protocol.book import EnterQuote, QuoteSide
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.packed import PackedDepth
from tests.benchmarks import loads
from tests.benchmarks.harness import Figure, arguments, measured_by, percentile, report
from tests.benchmarks.stage import Paints, Stalls, click, in_window, require_screen

LIMIT_MS, STALL_MS, TIMES_THE_PEER = 100, 50, 30
RATES = (15_000, 22_500, 30_000, 40_000, 50_000, 65_000, 80_000)
PEER_RATES = (250, 500, 625, 750, 1000, 1500, 2000, 3000)
QUOTES, PULLS = 50, 8


class Delays:
    """From when each update of a row on screen was due at the venue, until it or a later one is
    painted. So an update that was overtaken still counts, with all the time that it waited."""

    def __init__(self, grid, listings, rate, epoch):
        self.ms = []
        self._grid, self._rate, self._epoch, self._bonds = grid, rate, epoch, len(listings)
        turns = {listings[at].key: turn for turn, at in enumerate(loads.turns(len(listings)))}
        keys = grid.table.keys[grid.rowAt(0) : grid.rowAt(grid.viewport().height() - 1)]
        self._turns = {key: turns[key] for key in keys if key in turns}
        self._laps = {key: self._painted_lap(key) for key in self._turns}

    def painted(self, now):
        for key in self._turns:
            self._count(key, self._painted_lap(key), now)

    def finish(self, now):
        """Updates that are still not painted count with the wait that they have had."""
        for key, turn in self._turns.items():
            self._count(key, int(((now - self._epoch) * self._rate - turn) // self._bonds), now)

    def _painted_lap(self, key):
        return loads.lap_of(self._grid.on_screen(key).depth)

    def _count(self, key, latest, now):
        for lap in range(self._laps[key] + 1, latest + 1):
            due = self._epoch + (lap * self._bonds + self._turns[key]) / self._rate
            self.ms.append((now - due) * 1000)
        self._laps[key] = latest


def count_books(view, counts):
    apply = view.apply

    def counting(records):
        apply(records)
        counts.append(list(map(type, records)).count(PackedDepth))

    view.apply = counting


async def show_quotes(context):
    """On another market, so that the load's books stay as the load left them."""
    bunds = [
        each
        for each in context.view.all(Listing)
        if each.market == "ebm" and each.bond_type is not BondType.BTP
    ]
    for listing in bunds[:QUOTES]:
        bid, ask = (QuoteSide(Decimal(price), listing.sizes.min_quote) for price in (99, 101))
        result = await context.session.send(EnterQuote("ebm", listing.isin, bid, ask)).wait()
        assert result.refusal is None, result.refusal


async def pull_all_ms(window, paints, after):
    """From the click until the window shows the venue's answer."""
    confirmed = f"Done: {QUOTES} quotes pulled"
    took = await paints.timed(
        lambda: click(window.strip.pull_all), lambda: confirmed in window.status.text(), after
    )
    assert [*window.context.session.sent.values()][-1].progress is Progress.DONE
    return took


def measure(bonds, rate, seconds):
    # A lap back, so that every bond has a book from the start.
    epoch_ms = int((time.monotonic() - bonds / rate) * 1000)

    async def watch(window, _):
        context, paints, counts, random = window.context, Paints(window), [], Random(1)
        listings = loads.moving_listings(context.view, bonds)
        context.select(loads.MARKET, listings[bonds // 2].isin, sought=True)
        grid = window.show_page("best").grid
        await show_quotes(context)
        await asyncio.sleep(1)
        delays, stalls = Delays(grid, listings, rate, epoch_ms / 1000), Stalls()
        paints.watchers.append(delays.painted)
        count_books(context.view, counts)
        began, cpu = time.monotonic(), time.process_time()
        await asyncio.sleep(seconds)
        delays.finish(ended := time.monotonic())
        paints.watchers.clear()
        if not delays.ms:
            raise PlainError("No row on screen moved: raise --rate or --seconds")
        figures = {
            "applied_per_s": round(sum(counts) / (ended - began)),
            "p99_ms": round(percentile(delays.ms, 99), 1),
            "max_stall_ms": stalls.take_ms(),
            "p50_ms": round(percentile(delays.ms, 50), 1),
            "updates_timed": len(delays.ms),
            "cpu_percent": round(100 * (time.process_time() - cpu) / (ended - began)),
        }
        pulls = []
        for _ in range(PULLS):
            pulls.append(await pull_all_ms(window, paints, random.uniform(0.1, 0.15)))
            await show_quotes(context)
        return figures | {"pull_all_max_ms": round(max(pulls), 1)}

    venue = loads.loaded_venue(loads.books, bonds, rate, epoch_ms)
    return in_window(watch, venue, simulation=False, bonds=loads.invented_bonds(bonds))


def held(rates, run, holds):
    """The runs that hold, slowest first; or else the first run. Two failures in a row end it."""
    runs = []
    for rate in rates:
        result = run(rate) | {"rate": rate}
        runs.append(result | {"holds": holds(result) and result["applied_per_s"] >= 0.97 * rate})
        if runs[1:] and not any(each["holds"] for each in runs[-2:]):
            break
    return [each for each in runs if each["holds"]] or runs[:1]


def compare(bonds, peer_python):
    def ours(rate, bonds=bonds):
        return measured_by("feed.py", "--bonds", bonds, "--rate", rate)

    def theirs(rate):
        return measured_by("feed_peer.py", "--bonds", bonds, "--rate", rate, python=peer_python)

    def words(run):
        return (
            f"{run['applied_per_s']:,} a second, p99 {run['p99_ms']:.0f} ms,"
            f" longest stall {run['max_stall_ms']:.0f} ms, {run['cpu_percent']}% CPU"
        )

    runs = held(RATES, ours, lambda r: r["p99_ms"] <= LIMIT_MS and r["max_stall_ms"] <= STALL_MS)
    full, baseline, wanted = runs[-1], "vn.py was not run: see `--peer`", inf
    tenth = ours(full["rate"] // 10, bonds // 10 or 1)
    if peer_python:
        peer = held(PEER_RATES, theirs, lambda run: run["p99_ms"] <= LIMIT_MS)[-1]
        wanted, times = TIMES_THE_PEER * peer["rate"], full["rate"] / peer["rate"]
        baseline = f"vn.py: {peer['rate']:,} a second, p99 {peer['p99_ms']:.0f} ms"
        baseline += f". **{times:.0f}×**"
    target = f"{TIMES_THE_PEER}×, p99 {LIMIT_MS} ms, stall {STALL_MS} ms"
    met = full["holds"] and full["rate"] >= wanted
    loaded = next((run for run in runs if run["rate"] >= wanted), full)
    pulls = [f"{run['pull_all_max_ms']:.0f} ms at worst" for run in (loaded, tenth)]
    name = f"Pull all, at {loaded['rate']:,} updates a second"
    prompt = loaded["pull_all_max_ms"] <= LIMIT_MS
    return [
        Figure(f"Feed, {bonds:,} bonds", words(full), words(tenth), baseline, target, met),
        Figure(name, *pulls, "", f"Within {LIMIT_MS} ms", prompt),
    ]


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--bonds", type=int, default=2000)
    parser.add_argument("--rate", type=int, help="book updates a second that reach the terminal")
    parser.add_argument("--seconds", type=float, default=4)
    parser.add_argument(
        "--peer", default=os.environ.get("VNPY_PYTHON"), help="a Python that has vnpy (VNPY_PYTHON)"
    )
    options = parser.parse_args()
    require_screen()
    if not 1 <= options.bonds <= 4500:
        parser.error("--bonds must be from 1 to 4500")
    if options.seconds <= 0 or (options.rate is not None and options.rate <= 0):
        parser.error("--rate and --seconds must be above zero")
    if options.rate:
        report(options, [], **measure(options.bonds, options.rate, options.seconds))
    else:
        report(options, compare(options.bonds, options.peer))
