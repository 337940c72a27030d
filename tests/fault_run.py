"""Desks trade through a faulty proxy while their venue is killed, and then compare notes.

The seed fixes the dice, but not the system's timing, so no two runs are quite alike.
"""

import asyncio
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
from terminal.store.places import store_at
from tests.faulty_proxy import FaultyProxy
from tests.hosting import PASSWORD, QUICK_HASH, quote, until
from tests.processes import ServedProcess
from tests.scenario import BUND, terms

MAKERS, TAKERS = ("MM1", "MM2"), ("PT1", "PT3")
OPTIONS = ("--at", "09:00", "--no-simulation")
_COMPARED = (Trade, Order, Quote, Depth, Print, Statistics)


class FaultRun:
    """With a `longest_stall` of 0, the connections are sound."""

    EXPECTED_ERRORS = ()

    def __init__(self, folder, seed, *, longest_stall, longest_life):
        self.store, self.random = store_at(folder), Random(seed)
        self.longest_stall, self.longest_life = longest_stall, longest_life
        self.venues = [ServedProcess(folder, *OPTIONS)]
        self.sessions, self.sent, self.figures = {}, [], Counter()
        self.heard = set()
        """Each trade that a desk was ever told of, by result or by feed, with its terms."""

    async def run(self, blows):
        """Each of `blows`, such as `kill`, falls during trading."""
        with closing(Logins(self.store)) as logins:
            logins.add([Login(firm, firm, False, QUICK_HASH) for firm in MAKERS + TAKERS])
        async with AsyncExitStack() as stack:
            proxies = []
            for venue in self.venues:
                venue.start()
                stack.callback(venue.kill)
            for venue in self.venues:
                await until(venue.url)
                proxies.append(await stack.enter_async_context(FaultyProxy(venue.port)))
            await self._await_opening()
            for firm in MAKERS + TAKERS:
                through = ",".join(proxy.url for proxy in proxies)
                self.sessions[firm] = await self._connect(stack, through, firm)
            for proxy in proxies:
                proxy.fault = self._fault
            async with asyncio.TaskGroup() as group:
                desks = [group.create_task(self._trade(firm)) for firm in self.sessions]
                for blow in blows:
                    await self._await_trading()
                    await asyncio.sleep(self.random.uniform(0, self.longest_life))
                    await blow()
                await self._await_trading()
                for desk in desks:
                    desk.cancel()
            for proxy in proxies:
                proxy.fault = lambda *_: None
                self.figures += proxy.done
            await until(lambda: all(sent.result for _, sent in self.sent))
            direct = ",".join(f"127.0.0.1:{venue.port}" for venue in self.venues)
            for firm in self.sessions:
                await self._compare(stack, direct, firm)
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
        roll = self.random.random() if self.longest_stall else 1
        if roll < 0.01:
            return "cut"
        if roll < 0.012:
            return self.random.uniform(0.5, self.longest_stall)
        return self.random.uniform(0, 0.05) if roll < 0.1 else None

    async def kill(self):
        (venue,) = self.venues
        venue.kill()
        self.figures["kills"] += 1
        venue.start()
        if self.longest_life >= 1 and self.random.random() < 0.1:
            # Now and then it is killed again, while it recovers.
            await asyncio.sleep(self.random.uniform(0, 1))
            venue.kill()
            self.figures["kills_while_starting"] += 1
            venue.start()
        await until(venue.url)

    async def _await_opening(self):
        """A lone venue that has started is open."""

    async def _await_trading(self):
        before = len(self.heard)
        await until(lambda: len(self.heard) > before)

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

    async def _compare(self, stack, url, firm):
        """A new snapshot, taken without the proxy, is the venue's state."""
        witness = await self._connect(stack, url, firm)
        ours, theirs = self.sessions[firm].view, witness.view
        await until(lambda: all(ours.table(kind) == theirs.table(kind) for kind in _COMPARED))

    def _audit(self):
        journal_format.verify_live(self.store)
        trades = journal_format.stored(self.store, Trade)
        with self.store.reading() as db:
            written = db.rows("SELECT key FROM facts WHERE type = 'trade'")
        assert len(written) == len(set(written)), "a trade was written twice"
        confirmed = Counter(_terms(t) for _, sent in self.sent for t in sent.records(Trade))
        assert confirmed == Counter(map(_terms, trades)), "a trade was lost, repeated or unasked"
        assert self.heard <= set(confirmed), "a feed told of a trade that does not exist"
        done = [s for firm, s in self.sent if firm in TAKERS and s.progress is Progress.DONE]
        assert len(journal_format.stored(self.store, Order)) == len(done), "an order ran unseen"
        errors = [each for v in self.venues for each in v.events() if each["level"] == "error"]
        assert not [each for each in errors if each["event"] not in self.EXPECTED_ERRORS]
        refusals = [sent.refusal.code for _, sent in self.sent if sent.refusal]
        self.figures.update(
            commands=len(self.sent), trades=len(trades), never_arrived=refusals.count("connection")
        )


def _terms(trade):
    return (trade.trade_id, trade.at, trade.price, trade.size)
