"""The fault run, on two venues with folders of their own that share a database."""

import asyncio
import signal
import time
from collections import defaultdict

import httpx

from terminal.client.session import Link
from terminal.store.places import database_at
from tests import hosting
from tests.fault_run import OPTIONS, FaultRun
from tests.hosting import until
from tests.processes import ServedProcess


class FailoverRun(FaultRun):
    """`seconds` has, for each kind of blow, the waits for /health and for the last desk."""

    EXPECTED_ERRORS = ("stood_down",)

    def __init__(self, folder, seed, cluster, url, options=OPTIONS, **timing):
        super().__init__(folder, seed, **timing)
        self.cluster, self.store = cluster, database_at(url)
        options = (*options, "--database", self.store.address)
        self.venues = [ServedProcess(folder / name, *options) for name in ("east", "west")]
        self.seconds = defaultdict(list)

    async def kill(self):
        leader, standby = await self._roles()
        leader.kill()
        await self._time("kill", [standby])
        leader.start()

    async def stop(self):
        leader, standby = await self._roles()
        leader.process.terminate()
        await self._time("stop", [standby])
        assert await asyncio.to_thread(leader.process.wait) == 0
        leader.start()

    async def freeze(self):
        leader, standby = await self._roles()
        leader.process.send_signal(signal.SIGSTOP)
        await self._time("freeze", [standby])
        await self._await_trading()
        # Asked while it is frozen, so that this is among the first things that it answers.
        asked = asyncio.create_task(status(leader))
        await asyncio.sleep(0.1)
        leader.process.send_signal(signal.SIGCONT)
        assert await asked != 200, "a deposed leader claimed to lead"

    async def restart_database(self):
        await self._roles()
        await asyncio.to_thread(self.cluster.crash)
        await self._await_status(self.venues, 503, all)
        await asyncio.to_thread(self.cluster.start)
        await self._time("database", self.venues)

    async def promote(self, replica):
        await self._roles()
        await asyncio.to_thread(self.cluster.crash)
        await self._await_status(self.venues, 503, all)
        await asyncio.to_thread(replica.sql, "SELECT pg_promote()")
        await self._time("promotion", self.venues)

    async def _await_opening(self):
        await self._roles()

    async def _roles(self):
        for venue in self.venues:
            await until(venue.url)
        found = await self._await_status(self.venues, 200, any)
        assert sorted(found) == [200, 503]
        return self.venues if found[0] == 200 else self.venues[::-1]

    async def _await_status(self, venues, wanted, quantity):
        async with asyncio.timeout(hosting.PATIENCE_SECONDS):
            while True:
                found = await asyncio.gather(*map(status, venues))
                if quantity(each == wanted for each in found):
                    return found
                await asyncio.sleep(0.05)

    async def _time(self, blow, heirs):
        began, sessions = time.monotonic(), self.sessions.values()
        streams = {each.welcome.stream for each in sessions}
        await self._await_status(heirs, 200, any)
        healthy = time.monotonic() - began
        await until(
            lambda: all(s.link is Link.LIVE and s.welcome.stream not in streams for s in sessions)
        )
        self.seconds[blow].append((healthy, time.monotonic() - began))


async def status(venue):
    async with httpx.AsyncClient(verify=False, trust_env=False, timeout=30) as http:
        try:
            return (await http.get(f"http://127.0.0.1:{venue.port}/health")).status_code
        except httpx.TransportError:
            return None
