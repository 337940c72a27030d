"""The embedded venue, with a load that its hub sends down the real feed.

The records are made here: matching them would measure the engine, which has its own benchmark.
"""

import asyncio
import sys
import time
import traceback
from datetime import date, timedelta
from decimal import Decimal
from functools import cache
from itertools import count
from random import Random

from stdnum.isin import calc_check_digit

from terminal.client.embedded import EmbeddedVenue
from terminal.protocol.base import Side
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.book import DEPTH_LEVELS, Depth
from terminal.protocol.directory import Listing
from terminal.protocol.trades import Trade, TradeKind

MARKET = "italy-cash"
_PACE_SECONDS = 0.005
_LOT = 100_000


def loaded_venue(load, *numbers):
    """The type of an embedded venue that runs `load(host, *numbers)`."""
    command = (sys.executable, "-m", "tests.benchmarks.loads", load.__name__, *map(str, numbers))
    return type("LoadedVenue", (EmbeddedVenue,), {"command": command})


def invented_bonds(number):
    """BTPs of one to thirty years."""
    first = date.today() + timedelta(days=400)  # noqa: DTZ011
    return tuple(
        Bond(
            isin=(stem := f"IT9{at:08}") + calc_check_digit(stem),
            type=BondType.BTP,
            issuer="Italy",
            currency="EUR",
            coupon=Decimal(50 + at * 35 % 500) / 100,
            maturity=first + timedelta(days=at * 10_500 // number),
        )
        for at in range(number)
    )


def moving_listings(records, number):
    """The first rows of the Best Page."""
    btps = (each for each in records.all(Listing) if each.bond_type is BondType.BTP)
    listed = (each for each in btps if each.market == MARKET)
    return sorted(listed, key=lambda listing: listing.maturity)[:number]


def lap_of(depth):
    """How many updates its bond had before this one. The deepest bid's size carries that."""
    return depth.bids[-1][1] // _LOT - 1


def turns(bonds):
    """The order in which bonds move within a lap."""
    return Random(1).sample(range(bonds), bonds)


async def books(host, bonds, rate, epoch_ms):
    """Update `n` is due `n / rate` seconds after the epoch, and moves every price of its book."""
    listings, random = moving_listings(host.ledger, bonds), Random(2)
    isins, bids = [listings[at].isin for at in turns(bonds)], [10_000] * bonds

    @cache
    def levels(best, step):
        prices = (Decimal(best + step * at).scaleb(-2) for at in range(DEPTH_LEVELS))
        return tuple((price, random.randint(2, 50) * 1_000_000) for price in prices)

    def update(number):
        lap, at = divmod(number, bonds)
        bids[at] = bid = bids[at] + (1 if random.random() < 0.5 else -1)
        *better, (deepest, _) = levels(bid, -1)
        return Depth(MARKET, isins[at], (*better, (deepest, (lap + 1) * _LOT)), levels(bid + 3, 1))

    sent = 0
    while True:
        due = int((time.monotonic() - epoch_ms / 1000) * rate)
        depths = [update(number) for number in range(max(sent, due - bonds), due)]
        for depth in depths:
            host.ledger.put(depth)
        _publish(host, depths)
        sent = due
        await asyncio.sleep(_PACE_SECONDS)


async def trades(host, number, rate):
    """MM1's trades, once its clock is paused: `number` at `rate`, and then twenty a second."""
    ledger, random = host.ledger, Random(3)
    listings = [each for each in ledger.all(Listing) if each.market == MARKET]
    opening = ledger.now - timedelta(hours=2)

    def trade(at):
        listing, size = random.choice(listings), random.randint(2, 50) * 1_000_000
        price = Decimal(random.randint(9_900, 10_100)).scaleb(-2)
        accrued = Decimal(random.randrange(size)).scaleb(-2)
        buyer, seller = random.sample(["MM1", f"MM{random.randint(2, 14)}"], 2)
        return Trade(
            trade_id=f"T{ledger.day:%y%m%d}-{at + 1:06}",
            at=opening + timedelta(hours=at / number),
            market=MARKET,
            isin=listing.isin,
            kind=TradeKind.BOOK,
            price=price,
            size=size,
            buyer=buyer,
            seller=seller,
            aggressor=Side.BUY,
            cleared=False,
            settlement_date=listing.settlement_date,
            currency="EUR",
            accrued=accrued,
            cash=price * (size // 100) + accrued,
        )

    while host.clock.speed:  # noqa: ASYNC110
        await asyncio.sleep(0.05)
    batch = rate // 100
    for first in range(0, number, batch):
        _publish(host, map(trade, range(first, min(first + batch, number))))
        await asyncio.sleep(0.01)
    for at in count(number):
        await asyncio.sleep(0.05)
        _publish(host, [trade(at)])


def _publish(host, records):
    from terminal.venue.ledger import Posting

    host.hub.deliver([Posting(record, None, False) for record in records])


def _serve(name, *numbers):
    from terminal.server.embedded import run_embedded
    from terminal.server.host import Host

    load, run = {"books": books, "trades": trades}[name], Host.run

    async def run_loaded(host):
        try:
            await asyncio.gather(run(host), load(host, *map(int, numbers)))
        except Exception:
            traceback.print_exc()

    Host.run = run_loaded
    run_embedded()


if __name__ == "__main__":
    _serve(*sys.argv[1:])
