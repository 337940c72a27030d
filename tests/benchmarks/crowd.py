"""A hundred terminals' connections on one served venue, all trading.

Each has its own login, and does on the wire what a terminal does: it holds a feed open, sends
heartbeats, and sends commands at random moments. The simulation runs for the remaining firms.
`--terminals` and `--rate` show where one venue's capacity ends.
"""

import asyncio
import math
import re
import sys
import time
from contextlib import closing
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import msgspec
import psutil

sys.path.insert(0, str(Path(__file__).parents[2]))

from terminal.client.http import VenueHttp
from terminal.protocol.base import Side
from terminal.protocol.book import Depth, EnterQuote, QuoteSide, SendOrder
from terminal.protocol.directory import Listing
from terminal.protocol.trades import Trade
from terminal.protocol.wire import TURN_HEADER, Result, encode
from terminal.store.logins import Login, Logins
from tests.benchmarks.harness import Figure, arguments, percentile, report
from tests.processes import ServedProcess

MAKERS = [f"MM{number}" for number in range(1, 6)]
FIRMS = [*MAKERS, "LP1", "LP2", "PT1", "PT2", "PT3"]
HEARTBEAT_SECONDS, TARGET_MS = 2, 100
TRADE, PRINT = (re.compile(rb'"type":"%b","trade_id":"([^"]+)"' % t) for t in (b"trade", b"print"))
decode_result = msgspec.json.Decoder(Result).decode


class Connection:
    """Bare sockets, since a hundred whole clients would need more of the machine than the venue."""

    @classmethod
    async def open(cls, port, token):
        self = cls()
        self.reader, self.writer = await asyncio.open_connection("127.0.0.1", port)
        self._headers = f"Host: venue\r\nAuthorization: Bearer {token}\r\n"
        return self

    async def ask(self, line, body=b"", header=""):
        head = f"{line} HTTP/1.1\r\n{self._headers}{header}Content-Length: {len(body)}\r\n\r\n"
        self.writer.write(head.encode() + body)
        answer = await self.reader.readuntil(b"\r\n\r\n")
        assert answer.startswith(b"HTTP/1.1 20"), answer
        length = re.search(rb"content-length: (\d+)", answer)
        return await self.reader.readexactly(int(length[1])) if length else b""

    async def frames(self):
        pieces = []
        while size := int(await self.reader.readline(), 16):
            pieces.append((await self.reader.readexactly(size + 2))[:-2])
            if pieces[-1].endswith(b"\n\n"):
                yield b"".join(pieces)
                pieces.clear()


class Terminal:
    def __init__(self, number, token):
        self.firm, self.token, self.random = FIRMS[number % len(FIRMS)], token, Random(number)
        self.own_trades, self.prints, self.confirmed = {}, set(), {}
        self.waits, self.refusals = [], []

    async def connect(self, port):
        self.feed, self.commands, self.beats = [
            await Connection.open(port, self.token) for _ in range(3)
        ]
        await self.feed.ask("GET /v1/feed?watchdog=true")
        frames = self.feed.frames()
        await anext(frames)
        return [asyncio.create_task(work) for work in (self._follow(frames), self._beat())]

    async def trade(self, books, rate, seconds):
        """A wait counts from when the command was due, so a slow venue cannot slow the load."""
        due, end, turn = time.monotonic(), time.monotonic() + seconds, 0
        while (due := due + self.random.expovariate(rate)) < end:
            await asyncio.sleep(due - time.monotonic())
            body = encode(self._command(*self.random.choice(books), str(turn)))
            header = f"{TURN_HEADER}: crowd.{turn}\r\n"
            result = decode_result(await self.commands.ask("POST /v1/commands", body, header))
            self.waits.append(time.monotonic() - due)
            self.confirmed |= {each: due for each in result.records if isinstance(each, Trade)}
            self.refusals += [str(result.refusal)] if result.refusal else []
            turn += 1

    def _command(self, listing, mid, command_id):
        """Takers send orders that reach well into the book. Makers do that too, or requote."""
        mid, terms = mid.quantize(listing.tick), (listing.market, listing.isin)
        if self.firm in MAKERS and self.random.random() < 0.8:
            half = self.random.randint(2, 6) * listing.tick
            sides = (QuoteSide(price, 10_000_000) for price in (mid - half, mid + half))
            return EnterQuote(*terms, *sides, id=command_id)
        side = self.random.choice(list(Side))
        return SendOrder(*terms, side, mid + side.sign * Decimal("0.3"), 1_000_000, id=command_id)

    async def _follow(self, frames):
        async for frame in frames:
            for key in TRADE.findall(frame):
                self.own_trades.setdefault(key, time.monotonic())
            self.prints.update(PRINT.findall(frame))

    async def _beat(self):
        while True:
            await asyncio.sleep(HEARTBEAT_SECONDS)
            await self.beats.ask("POST /v1/heartbeat")


async def liquid_books(url, token):
    async with VenueHttp(url, token) as http:
        records = (await anext(feed := http.feed("", 0))).records
        await feed.aclose()
    mids = {each.key: each.mid for each in records if isinstance(each, Depth)}
    listings = (each for each in records if isinstance(each, Listing))
    return [(e, mids[e.key]) for e in listings if e.market == "ebm" and e.liquid and mids[e.key]]


async def journalled(url, token):
    trades, before = set(), None
    async with VenueHttp(url, token) as http:
        while True:
            page = await http.history(Trade, before)
            trades.update(trade.key.encode() for trade in page.records)
            if (before := page.next) is None:
                return trades


def lost(terminals, stored):
    """Confirmed trades missing from the journal, from a party's feeds, or from anyone's prints."""
    missing = 0
    for trade in (trade for each in terminals for trade in each.confirmed):
        key = trade.key.encode()
        told = all(key in each.own_trades for each in terminals if each.firm in trade.parties)
        missing += not (key in stored and told and all(key in each.prints for each in terminals))
    return missing


async def load(venue, operator, tokens, rate, seconds):
    while not (url := venue.url()):  # noqa: ASYNC110
        await asyncio.sleep(0.05)
    terminals, tasks = [Terminal(*each) for each in enumerate(tokens)], []
    for terminal in terminals:
        tasks += await terminal.connect(venue.port)
    books, process = await liquid_books(url, operator), psutil.Process(venue.process.pid)
    process.cpu_percent()
    await asyncio.gather(*(each.trade(books, rate, seconds) for each in terminals))
    cpu = process.cpu_percent()
    await asyncio.sleep(1)
    assert not any(task.done() for task in tasks), "A connection was cut"
    waits = [wait for each in terminals for wait in each.waits]
    refusals = [refusal for each in terminals for refusal in each.refusals]
    assert not refusals, refusals[:3]
    on_feed = [
        each.own_trades.get(trade.key.encode(), math.inf) - due
        for each in terminals
        for trade, due in each.confirmed.items()
    ]
    return {
        "commands_per_s": round(len(waits) / seconds),
        "trades": sum(len(each.confirmed) for each in terminals),
        "lost": lost(terminals, await journalled(url, operator)),
        "p50_ms": round(percentile(waits, 50) * 1000, 1),
        "p99_ms": round(percentile(waits, 99) * 1000, 1),
        "p99_on_feed_ms": round(percentile(on_feed, 99) * 1000, 1),
        "venue_cpu_percent": round(cpu),
        "venue_mb": round(process.memory_info().rss / 2**20),
    }


def measure(terminals, rate, seconds, database=None):
    with TemporaryDirectory() as temporary:
        folder, firms = Path(temporary, "venue"), [FIRMS[n % len(FIRMS)] for n in range(terminals)]
        users = [Login(f"{firm}.{n}", firm, False, "") for n, firm in enumerate(firms)]
        users.append(Login("OPS", "OPS", True, ""))
        with closing(Logins(database or folder)) as logins:
            logins.add(users)
            *tokens, operator = [logins.issue(user)[0] for user in users]
        options = ("--database", database.address) if database else ()
        venue = ServedProcess(folder, "--at", "09:00", *options)
        venue.start()
        try:
            return asyncio.run(load(venue, operator, tokens, rate, seconds))
        finally:
            venue.kill()


def words(run):
    return (
        f"p99 {run['p99_ms']:.0f} ms, {run['lost']} of {run['trades']:,} trades lost; venue"
        f" {run['venue_cpu_percent']}% of a core, {run['venue_mb']} MB"
    )


def main():
    parser = arguments(__doc__)
    parser.add_argument("--terminals", type=int, default=100)
    parser.add_argument("--rate", type=float, default=2, help="commands a second from each")
    parser.add_argument("--seconds", type=float, default=15)
    options = parser.parse_args()
    full, tenth = (
        measure(max(1, options.terminals // part), options.rate, options.seconds / (1 + (part > 1)))
        for part in (1, 10)
    )
    figure = Figure(
        f"{options.terminals} terminals, each sending {options.rate:g} commands a second",
        words(full),
        words(tenth),
        "",
        f"p99 within {TARGET_MS} ms, nothing lost",
        full["p99_ms"] <= TARGET_MS and not full["lost"],
    )
    report(options, [figure], full=full, tenth=tenth)


if __name__ == "__main__":
    main()
