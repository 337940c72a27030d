"""A TCP proxy on loopback that cuts, delays and stalls what passes through it."""

import asyncio
from collections import Counter
from contextlib import suppress


class FaultyProxy:
    """`fault(data, upstream)` returns None, `"cut"`, or seconds to hold a piece of traffic."""

    def __init__(self, port, fault=lambda _data, _upstream: None):
        self.fault = fault
        self.done = Counter()
        self._port = port
        self._links = set()

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._accept, "127.0.0.1", 0)
        self.url = f"http://127.0.0.1:{self._server.sockets[0].getsockname()[1]}"
        return self

    async def __aexit__(self, *_):
        self._server.close()
        await asyncio.gather(*self.cut_all(), return_exceptions=True)

    def cut_all(self):
        for link in (links := list(self._links)):
            link.cancel()
        return links

    def _accept(self, reader, writer):
        link = asyncio.create_task(self._link(reader, writer))
        self._links.add(link)
        link.add_done_callback(self._links.discard)
        link.add_done_callback(lambda _: writer.close())

    async def _link(self, near_reader, near_writer):
        with suppress(OSError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
            pumps = [
                asyncio.create_task(self._pump(near_reader, far_writer, upstream=True)),
                asyncio.create_task(self._pump(far_reader, near_writer, upstream=False)),
            ]
            try:
                await asyncio.wait(pumps, return_when=asyncio.FIRST_COMPLETED)
            finally:
                for pump in pumps:
                    pump.cancel()
                far_writer.close()

    async def _pump(self, reader, writer, upstream):
        with suppress(OSError):
            while data := await reader.read(2**18):
                fault = self.fault(data, upstream)
                if fault == "cut":
                    self.done["cuts"] += 1
                    writer.write(data[: len(data) // 2])
                    return
                if fault:
                    self.done["stalls" if fault >= 0.5 else "delays"] += 1
                    await asyncio.sleep(fault)
                writer.write(data)
                await writer.drain()
