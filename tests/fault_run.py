"""Desks trade through a faulty proxy while their venue is killed, and then compare notes.

The seed fixes the dice, but not the system's timing, so no two runs are quite alike.
"""

import asyncio
import sqlite3
from collections import Counter
from contextlib import AsyncExitStack, closing
from random import Random

from terminal.client.remote import RemoteVenue
from terminal.client.sent import Progress
from terminal.client.session import Link, Session
from terminal.protocol.base import Side
from terminal.protocol.book import Depth, Order, PullAll, Quote, SendOrder
from terminal.protocol.trades import Print, Statistics, Trade
from terminal.store import journal_format
from terminal.store.logins import Login, Logins
from tests.faulty_proxy import FaultyProxy
from tests.hosting import PASSWORD, QUICK_HASH, quote, until
from tests.processes import ServedProcess
from tests.scenario import BUND, terms

MAKERS, TAKERS = ("MM1", "MM2"), ("PT1", "PT3")
_COMPARED = (Trade, Order, Quote, Depth, Print, Statistics)


class FaultRun:
    def __init__(self, folder, seed, *, longest_stall, longest_life):
        self.folder, self.random = folder, Random(seed)
        self.longest_stall, self.longest_life = longest_stall, longest_life
        self.venue = ServedProcess(folder, "--at", "09:00", "--no-simulation")
        self.sessions, self.sent, self.figures = {}, [], Counter()
        self.heard = set()
        """Each trade that a desk was ever told of, by result or by feed, with its terms."""

    async def run(self, kills):
        with closing(Logins(self.folder)) as logins:
            logins.add([Login(firm, firm, False, QUICK_HASH) for firm in MAKERS + TAKERS])
        async with AsyncExitStack() as stack:
            self.venue.start()
            stack.callback(self.venue.kill)
            await until(self.venue.url)
            proxy = await stack.enter_async_context(FaultyProxy(self.venue.port))
            for firm in MAKERS + TAKERS:
                self.sessions[firm] = await self._connect(stack, proxy.url, firm)
            proxy.fault = self._fault
            async with asyncio.TaskGroup() as group:
                desks = [group.create_task(self._trade(firm)) for firm in self.sessions]
                for _ in range(kills):
                    await self._kill_after_some_trading()
                for desk in desks:
                    desk.cancel()
            proxy.fault = lambda *_: None
            self.figures += proxy.done
            await until(lambda: all(sent.result for _, sent in self.sent))
            for firm in self.sessions:
                await self._compare(stack, firm)
        self._audit()
        return dict(self.figures)

    async def _connect(self, stack, url, firm):
        venue = RemoteVenue(url)
        await venue.log_in(firm, PASSWORD)
        session = Session(venue.connect)
        stack.push_async_callback(session.close)
        await session.start()
        return session

    def _fault(self, _data, _upstream):
        roll = self.random.random()
        if roll < 0.01:
            return "cut"
        if roll < 0.012:
            return self.random.uniform(0.5, self.longest_stall)
        return self.random.uniform(0, 0.05) if roll < 0.1 else None

    async def _kill_after_some_trading(self):
        before = len(self.heard)
        await until(lambda: len(self.heard) > before)
        await asyncio.sleep(self.random.uniform(0, self.longest_life))
        self.venue.kill()
        self.figures["kills"] += 1
        self.venue.start()
        if self.longest_life >= 1 and self.random.random() < 0.1:
            # Now and then it is killed again, while it recovers.
            await asyncio.sleep(self.random.uniform(0, 1))
            self.venue.kill()
            self.figures["kills_while_starting"] += 1
            self.venue.start()
        await until(self.venue.url)

    async def _trade(self, firm):
        session = self.sessions[firm]
        changes = session.view.watch(Trade)
        while True:
            await asyncio.sleep(self.random.uniform(0, 0.06))
            keys, trades = changes.take(), session.view.table(Trade)
            self.heard.update(_terms(trades[key]) for key in (trades if keys is None else keys))
            if session.link is Link.LIVE:
                self.sent.append((firm, session.send(self._command(firm))))

    def _command(self, firm):
        pick = self.random.choice
        if firm in TAKERS:
            side, price = pick([(Side.BUY, "99.56"), (Side.SELL, "99.48")])
            wanted = terms(f"{pick([1, 2, 7])}m @ {price}")
            return SendOrder("ebm", BUND, side, wanted.price, wanted.size)
        if self.random.random() < 0.05:
            return PullAll()
        return quote(f"5m @ 99.{pick([49, 50])}", f"10m showing 3m @ 99.{pick([54, 55])}")

    async def _compare(self, stack, firm):
        """A new snapshot, taken without the proxy, is the venue's state."""
        witness = await self._connect(stack, self.venue.url(), firm)
        ours, theirs = self.sessions[firm].view, witness.view
        await until(lambda: all(ours.table(kind) == theirs.table(kind) for kind in _COMPARED))

    def _audit(self):
        journal_format.verify_live(self.folder)
        trades = journal_format.stored(self.folder, Trade)
        with closing(sqlite3.connect(self.folder / journal_format.FILE_NAME)) as db:
            written = db.execute("SELECT key FROM facts WHERE type = 'trade'").fetchall()
        assert len(written) == len(set(written)), "a trade was written twice"
        confirmed = Counter(_terms(t) for _, sent in self.sent for t in sent.records(Trade))
        assert confirmed == Counter(map(_terms, trades)), "a trade was lost, repeated or unasked"
        assert self.heard <= set(confirmed), "a feed told of a trade that does not exist"
        done = [s for firm, s in self.sent if firm in TAKERS and s.progress is Progress.DONE]
        assert len(journal_format.stored(self.folder, Order)) == len(done), "an order ran unseen"
        assert not [each for each in self.venue.events() if each["level"] == "error"]
        refusals = [sent.refusal.code for _, sent in self.sent if sent.refusal]
        self.figures.update(
            commands=len(self.sent), trades=len(trades), never_arrived=refusals.count("connection")
        )


def _terms(trade):
    return (trade.trade_id, trade.at, trade.price, trade.size)
