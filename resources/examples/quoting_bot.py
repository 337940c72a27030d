"""Quotes one Bund around a price. Run it with: URL USER PRICE, and BESTPAGE_PASSWORD set."""

import asyncio
import os
import sys
from decimal import Decimal

from terminal.client.api import Refused, connect
from terminal.protocol.book import EnterQuote, Quote, QuoteSide, QuoteStatus, quote_key

MARKET, BUND, SIZE, EDGE = "ebm", "DE000BU2Z064", 5_000_000, Decimal("0.03")


async def make_a_market(url: str, user: str, password: str, mid: Decimal) -> None:
    bid, ask = QuoteSide(mid - EDGE, SIZE), QuoteSide(mid + EDGE, SIZE)
    async with connect(url, user, password) as venue:
        async for _ in venue.updates():
            mine = venue.records.get(Quote, quote_key(venue.firm, MARKET, BUND))
            live = [mine.bid, mine.ask] if mine and mine.status is QuoteStatus.LIVE else []
            if sum(side.size for side in live if side) < 2 * SIZE:  # hit, lifted or suspended
                try:
                    await venue.send(EnterQuote(MARKET, BUND, bid, ask))
                except Refused as refusal:
                    print(refusal)
                    await asyncio.sleep(5)


if __name__ == "__main__":
    url, user, mid = sys.argv[1:]
    asyncio.run(make_a_market(url, user, os.environ["BESTPAGE_PASSWORD"], Decimal(mid)))
