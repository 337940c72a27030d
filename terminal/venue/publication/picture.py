"""What the public knows of every market at one moment."""

from collections import Counter
from collections.abc import Iterable
from datetime import datetime
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.book import Depth, Level
from terminal.protocol.publication.feed import PublicBook, PublicContract, PublicMarket
from terminal.protocol.repo.book import DepthLine, RepoDepth
from terminal.protocol.repo.trades import RepoPrint
from terminal.protocol.trades import Print
from terminal.rules.publication.prints import P, standing_prints

Change = Depth | PublicBook | Print | RepoDepth | RepoPrint


class Picture:
    def __init__(self) -> None:
        self._markets: dict[str, dict[str, Change]] = {}

    def take(self, change: Change) -> None:
        self._markets.setdefault(change.market, {})[change.key] = change

    def of(self, market: str, as_of: datetime, since: float) -> PublicMarket:
        changes = self._markets.get(market, {}).values()
        prints = [each for each in changes if isinstance(each, Print)]
        repos = [each for each in changes if isinstance(each, RepoPrint)]
        return PublicMarket(
            market,
            as_of,
            books=_books(changes, prints),
            trades=_fresh(prints, since),
            contracts=_contracts(changes, repos),
            repo_trades=_fresh(repos, since),
        )


def _books(changes: Iterable[Change], prints: list[Print]) -> tuple[PublicBook, ...]:
    books = {}
    for each in changes:
        if isinstance(each, Depth):
            books[each.isin] = PublicBook(each.market, each.isin, each.bids, each.asks)
        elif isinstance(each, PublicBook):
            books[each.isin] = each
    for isin, last in {each.isin: each for each in standing_prints(prints)}.items():
        books[isin] = replace(books.get(isin) or PublicBook(last.market, isin), last=last)
    return tuple(book for book in books.values() if book != PublicBook(book.market, book.isin))


def _contracts(changes: Iterable[Change], prints: list[RepoPrint]) -> tuple[PublicContract, ...]:
    books = {
        e.contract: PublicContract(e.market, e.contract, _levels(e.bids), _levels(e.asks))
        for e in changes
        if isinstance(e, RepoDepth) and (e.bids or e.asks)
    }
    for contract, last in {each.contract: each for each in standing_prints(prints)}.items():
        book = books.get(contract) or PublicContract(last.market, contract)
        books[contract] = replace(book, last=last)
    return tuple(books.values())


def _levels(lines: Iterable[DepthLine]) -> tuple[Level, ...]:
    """A named quote is named to the market's members only."""
    sizes: Counter[Decimal] = Counter()
    for line in lines:
        sizes[line.rate] += line.size
    return tuple(sizes.items())


def _fresh(prints: list[P], since: float) -> tuple[P, ...]:
    fresh = (each for each in prints if each.public_since.timestamp() >= since)
    return tuple(sorted(fresh, key=lambda each: each.public_since))
