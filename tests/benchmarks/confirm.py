"""From a click on a price to its trade on screen, journal synced, with the practice market running.

The baseline is one httpx POST to a bare server that makes one synced SQLite insert.
"""

import asyncio
import socket
import sqlite3
import subprocess
import sys
import time
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[2]))

import httpx

from terminal.protocol.base import Side
from terminal.protocol.trades import Trade
from tests.benchmarks.harness import Figure, arguments, percentile, report
from tests.benchmarks.stage import Paints, click, in_window, require_screen
from ui.cash.one_click import OneClick

TIMES_THE_BASELINE = 3
MOST_SPREAD = 3
PAUSE_SECONDS = (0.15, 0.3)


def serve_bare(folder):
    import uvicorn
    from starlette.applications import Starlette
    from starlette.responses import Response
    from starlette.routing import Route

    database = sqlite3.connect(Path(folder, "bare.sqlite3"), isolation_level=None)
    database.executescript("PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL; CREATE TABLE t (b)")

    async def insert(request):
        database.execute("INSERT INTO t VALUES (?)", [await request.body()])
        return Response(b"{}")

    listener = socket.create_server(("127.0.0.1", 0))
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    print(listener.getsockname()[1], flush=True)
    app = Starlette(routes=[Route("/", insert, methods=["POST"])])
    uvicorn.Server(uvicorn.Config(app, log_level="error")).run([listener])


def bare_ms(posts):
    """With the same pauses as between clicks."""
    random, times = Random(1), []
    with TemporaryDirectory() as folder:
        command = [sys.executable, __file__, "--serve-bare", folder]
        with subprocess.Popen(command, stdout=subprocess.PIPE) as server:
            try:
                url = f"http://127.0.0.1:{int(server.stdout.readline())}/"
                with httpx.Client(trust_env=False) as client:
                    client.post(url)
                    for _ in range(posts):
                        time.sleep(random.uniform(*PAUSE_SECONDS))
                        began = time.monotonic()
                        client.post(url, content=bytes(200)).raise_for_status()
                        times.append((time.monotonic() - began) * 1000)
            finally:
                server.terminate()
    return times


async def clicks_ms(window, clicks):
    """One-click trading, down the Best Page. An order that the market outran is not timed."""
    context, paints, random, times = window.context, Paints(window), Random(1), []
    best, blotter = window.show_page("best").grid, window.show_page("trades").grid
    titles = [column.title for column in best.table.columns]
    context.service(OneClick).set_size(2_000_000)
    context.service(OneClick).arm(True)
    await asyncio.sleep(1)

    def answered():
        sent = next(reversed(context.session.sent.values()), None)
        if sent is previous or sent.result is None:
            return False
        trades = sent.records(Trade)
        return sent not in context.unsettled and all(blotter.painted(t.key) for t in trades)

    top, rows = best.rowAt(0), best.viewport().height() // best.rowHeight(0) - 2
    for turn in range(clicks * 2):
        place, side = top + 1 + turn % rows, random.choice(list(Side))
        if best.on_screen(best.table.keys[place]).level(side) is None:
            continue
        cell = best.table.index(place, titles.index("Bid" if side is Side.BUY else "Ask"))
        point = best.visualRect(cell).center()
        previous = next(reversed(context.session.sent.values()), None)
        took = await paints.timed(
            lambda point=point: click(best.viewport(), point),
            answered,
            random.uniform(*PAUSE_SECONDS),
        )
        if next(reversed(context.session.sent.values())).records(Trade):
            times.append(took)
        if len(times) == clicks:
            return times
    raise AssertionError("Too few clicks traded")


def words(times):
    return f"p99 {percentile(times, 99):.1f} ms, median {percentile(times, 50):.1f} ms"


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--clicks", type=int, default=250)
    parser.add_argument("--serve-bare", help="used by the benchmark itself")
    options = parser.parse_args()
    require_screen()
    if options.serve_bare:
        sys.exit(serve_bare(options.serve_bare))
    bare = bare_ms(options.clicks)
    ours = in_window(lambda window, _: clicks_ms(window, options.clicks))
    p99, bare_p99 = percentile(ours, 99), percentile(bare, 99)
    # A disk that stalls under the baseline must not make the target easy.
    steady = min(bare_p99, MOST_SPREAD * percentile(bare, 50))
    noise = "" if steady == bare_p99 else f" of {steady:.1f} ms"
    figure = Figure(
        f"Click to confirmed trade, {options.clicks} clicks",
        words(ours),
        words(ours[: len(ours) // 10 or 1]),
        f"Bare POST: {words(bare)}. **{p99 / steady:.1f}×**{noise}",
        f"p99 within {TIMES_THE_BASELINE}×",
        p99 <= TIMES_THE_BASELINE * steady,
    )
    report(options, [figure], p99_ms=round(p99, 1), bare_p99_ms=round(bare_p99, 1))
