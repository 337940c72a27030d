"""A served venue inside the test's own event loop, on a real socket and with a paused clock."""

import asyncio
import logging
import sqlite3
import time
from contextlib import AsyncExitStack, closing, suppress
from decimal import Decimal
from functools import cache
from itertools import count

import httpx
import pytest
from argon2 import PasswordHasher
from msgspec.structs import replace

from terminal.client.remote import RemoteVenue
from terminal.client.session import Session
from terminal.protocol.base import Side
from terminal.protocol.book import EnterQuote, Quote, SendOrder, quote_key
from terminal.protocol.wire import encode
from terminal.rules.phases import MID_MORNING
from terminal.server import startup
from terminal.server.access import Access
from terminal.server.clock import Clock, practice_start
from terminal.server.http_server import HttpServer
from terminal.server.listener import bind
from terminal.server.served import firms_logged_in
from terminal.store.folder import JOURNAL_FILE
from terminal.store.logins import Login, Logins
from tests.scenario import BUND, DAY, reference, terms

PASSWORD = "correct horse battery"
QUICK_HASH = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1).hash(PASSWORD)
PATIENCE_SECONDS = 30


def quote(bid="5m @ 99.50", ask="5m @ 99.54"):
    return EnterQuote("ebm", BUND, bid and terms(bid), ask and terms(ask))


def buy(size=1_000_000, price="99.54"):
    return SendOrder("ebm", BUND, Side.BUY, Decimal(price), size)


def quote_of(records, firm):
    return records.get(Quote, quote_key(firm, "ebm", BUND))


async def until(condition):
    async with asyncio.timeout(PATIENCE_SECONDS):
        while not (found := condition()):  # noqa: ASYNC110
            await asyncio.sleep(0.005)
    return found


@cache
def few_bonds(_rulebooks=None):
    """Most of a venue's start-up goes on listing bonds that these tests never touch."""
    bonds = [record for record in reference() if hasattr(record, "bond")]
    kept = [*bonds[::20], *[each for each in bonds if each.bond.type == "BUND"][::3]]
    dropped = {each.key for each in bonds} - {each.key for each in kept} - {BUND}
    return [record for record in reference() if record.key not in dropped]


class Hosted:
    """A login is made when first used: `MM1`, a colleague `MM1.b`, or the view-only `MM1.view`."""

    def __init__(self, folder):
        self.folder, self.port = folder, 0
        self.wall_clock = time.time()
        self.logins = Logins(folder, lambda: self.wall_clock)
        self.cleanup = AsyncExitStack()
        self.cleanup.callback(self.logins.close)
        self.http = httpx.AsyncClient(verify=False, trust_env=False, timeout=PATIENCE_SECONDS)
        self._ids, self._tokens, self._serving = count(), {}, None

    async def start(self, *, seed=None, limits=None, tls=None):
        def paused(last):
            return Clock(practice_start(MID_MORNING, DAY, last), 0)

        seated = firms_logged_in(self.folder)
        self.host = startup.open_host(self.folder, paused, seed=seed, seated=seated)
        self.ledger, self.access = self.host.ledger, Access(logins=self.logins)
        listener = bind("127.0.0.1", self.port, beyond_loopback=False)
        self.port = listener.getsockname()[1]
        self.url = self.http.base_url = f"{'https' if tls else 'http'}://127.0.0.1:{self.port}"
        self.server = HttpServer(self.host, self.access, tls, limits)
        self._serving = asyncio.create_task(self.server.serve([listener]))
        await until(lambda: self.server.started)
        return self

    async def crash(self):
        """Nothing more is committed, and nobody is told."""
        if self._serving:
            self.host.fault = "Crashed"
            for server in self.server.servers:
                server.close()
            for connection in list(self.server.server_state.connections):
                connection.transport.abort()
            tasks = [self._serving, *self.server.server_state.tasks]
            self._serving.cancel()
            await asyncio.gather(*tasks, return_exceptions=True)
            self._serving = None

    async def restart(self, **options):
        await self.crash()
        await self.start(**options)

    def fill_disk(self):
        """SQLite itself then fails each write that needs a new page."""
        with closing(sqlite3.connect(self.folder / JOURNAL_FILE)) as other:
            (pages,) = other.execute("PRAGMA page_count").fetchone()
        self.host.journal._db.rows(f"PRAGMA max_page_count = {pages}")

    def login(self, user):
        if not self.logins.find(user):
            self.logins.add([Login(user, user.partition(".")[0], ".view" in user, QUICK_HASH)])
        return self.logins.find(user)

    def bearer(self, user):
        if user not in self._tokens:
            self._tokens[user], _ = self.logins.issue(self.login(user))
        return {"Authorization": f"Bearer {self._tokens[user]}"}

    async def get(self, user, path, **params):
        return await self.http.get(path, params=params, headers=self.bearer(user))

    async def post(self, user, command, **headers):
        """`command` may be raw bytes."""
        if not isinstance(command, bytes):
            command = encode(replace(command, id=command.id or str(next(self._ids))))
        headers = self.bearer(user) | headers
        return await self.http.post("/v1/commands", content=command, headers=headers)

    async def do(self, user, command):
        result = (await self.post(user, command)).raise_for_status().json()
        assert result["refusal"] is None, result
        return result

    async def session(self, user, url=None):
        venue = RemoteVenue(url or self.url)
        await venue.log_in(self.login(user).user, PASSWORD)
        session = Session(venue.connect)
        self.cleanup.push_async_callback(session.close)
        await session.start()
        return session

    async def socket(self, request=b"", **options):
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port, **options)
        self.cleanup.callback(lambda: writer.transport.abort())  # A forgotten writer closes.
        writer.write(request)
        return reader, writer

    async def raw_feed(self, user, query="", **options):
        """A feed that nothing reads, beyond its first line."""
        head = f"GET /v1/feed{query} HTTP/1.1\r\nHost: venue\r\n"
        token = f"Authorization: {self.bearer(user)['Authorization']}\r\n\r\n"
        reader, writer = await self.socket((head + token).encode(), **options)
        assert b"200" in await reader.readline()
        return reader, writer


async def read_to_end(reader):
    received = b""
    async with asyncio.timeout(PATIENCE_SECONDS):
        with suppress(ConnectionError):
            while chunk := await reader.read(2**20):
                received += chunk
    return received


@pytest.fixture
def anyio_backend():
    return "asyncio"


@pytest.fixture
async def unstarted(tmp_path, monkeypatch, caplog):
    """A test fails if an error was logged that it did not claim with `caplog.clear()`."""
    monkeypatch.setattr(startup, "reference_records", few_bonds)
    hosted = Hosted(tmp_path / "venue")
    async with hosted.cleanup, hosted.http:
        hosted.cleanup.push_async_callback(hosted.crash)
        yield hosted
    errors = [r for r in caplog.get_records("call") if r.levelno >= logging.ERROR]
    assert not errors


@pytest.fixture
async def venue(unstarted):
    return await unstarted.start()
