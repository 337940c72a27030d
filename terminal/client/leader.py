"""Finds which of a venue's addresses takes commands."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence

from terminal.client.failures import Stopped, Unreachable, VenueError

_AGAIN_SECONDS = 0.25


async def find_leader(urls: Sequence[str], probe: Callable[[str], Awaitable[None]]) -> str:
    """The first to pass `probe`. It gives up once every one has failed.

    All are asked at once, and again while any is silent: that may be a frozen leader, whose
    standby is about to take over.
    """
    failures: dict[str, VenueError] = {}
    # Not cancellation alone, which an HTTP client can swallow just as it connects.
    over = False

    async def ask(url: str) -> str:
        while not over:
            try:
                await probe(url)
            except VenueError as error:
                failures[url] = error
                if len(failures) == len(urls):
                    raise _summary({each: failures[each] for each in urls}) from None
                await asyncio.sleep(_AGAIN_SECONDS)
            else:
                break
        return url

    asking = [asyncio.ensure_future(ask(url)) for url in urls]
    try:
        done, _ = await asyncio.wait(asking, return_when=asyncio.FIRST_COMPLETED)
        return min(done, key=lambda task: task.exception() is not None).result()
    finally:
        over = True
        for task in asking:
            task.cancel()
        await asyncio.gather(*asking, return_exceptions=True)


def _summary(failures: dict[str, VenueError]) -> VenueError:
    """The one failure that tells most: what a person must put right, or else a standby's word."""

    def weight(url: str) -> tuple[bool, bool]:
        error = failures[url]
        return error.blame in ("certificate", "version"), isinstance(error, Stopped)

    error = failures[url := max(failures, key=weight)]
    if len(failures) == 1 or isinstance(error, Stopped):
        return error
    # Any other may yet come back, so this is final only if it is so for all.
    kind = Unreachable if any(isinstance(e, Unreachable) for e in failures.values()) else VenueError
    place = url.partition("://")[2]
    cause = error if place in str(error) else f"{place}: {error}"
    return kind(f"None of the {len(failures)} addresses can be used. {cause}", error.blame)
