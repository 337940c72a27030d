"""The market as one trainee's screen shows it: the values behind a drill's names."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple

import msgspec

from terminal.protocol.base import Side
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.inventory import InventoryQuote, inventory_key
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.book import Depth
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.repo.book import RepoDepth
from terminal.protocol.repo.trades import RepoTrade
from terminal.rules.bondvision.competition import competing
from terminal.rules.bondvision.market import BV_CASH
from terminal.rules.making.criteria import cents
from terminal.rules.repo.allocation import deliverable_bonds, piece_to_cover
from terminal.rules.repo.contracts import RepoListing
from terminal.rules.terms import on_tick
from terminal.rules.training.formulas import Names, Thing
from terminal.simulation.fair_prices import FairPrices
from terminal.training.casting import Casting
from terminal.venue.engine import Venue


class Shown(NamedTuple):
    """A level of a book, or one dealer's price."""

    price: Decimal
    size: int | None
    dealer: str | None = None


class Screen(Mapping[str, Any]):
    """`kept` holds the names whose values stay, and `last` the latest event of each kind."""

    def __init__(self, venue: Venue, prices: FairPrices, firm: str, casting: Casting) -> None:
        self.firm = firm
        self.ledger = ledger = venue.ledger
        self._venue = venue
        self._prices = prices
        self.last: dict[str, Names] = {}
        self.kept: dict[str, Any] = {**casting.values, "last": self.last}
        for name, member in {**casting.firms, "me": ledger.table(Participant)[firm]}.items():
            self.kept[name] = Thing(f"{member.name} ({member.code})", member.code)
        for name, bond in casting.bonds.items():
            self.kept[name] = Thing(bond.name, bond.isin, partial(self._bond, bond))
        for name, repo in casting.repos.items():
            contract = msgspec.to_builtins(repo.contract)
            self.kept[name] = Thing(repo.name, contract, partial(self._repo, repo))
        self._live = {"now": self._now, "best": self._best, "cover": self._cover}

    def __getitem__(self, name: str) -> Any:
        return self._live[name]() if name in self._live else self.kept[name]

    def __iter__(self) -> Iterator[str]:
        return iter((*self._live, *self.kept))

    def __len__(self) -> int:
        return len(self._live) + len(self.kept)

    def against(self, listing: Listing, side: Side) -> list[Shown]:
        """What the trainee could trade with, best first."""
        if listing.market != BV_CASH:
            depth = self.ledger.get(Depth, listing.key)
            return [Shown(*level) for level in depth.against(side)] if depth else []
        shown = []
        for dealer in self.ledger.table(Participant):
            quote = self.ledger.get(InventoryQuote, inventory_key(dealer, BV_CASH, listing.isin))
            if quote and quote.is_for(self.firm) and (offered := quote.against(side)):
                shown.append(Shown(offered.price, offered.max_size, dealer))
        return sorted(shown, key=lambda each: each.price * side.sign)

    def mid(self, listing: Listing) -> float:
        """The book's, or else BondVision's, or else the simulation's fair price."""
        depth, composite = self.ledger.get(Depth, listing.key), self.composite(listing.isin)
        shown = (depth and depth.mid) or (composite and composite.mid)
        return float(shown) if shown else self._prices.price(listing)

    def composite(self, isin: str) -> BondVisionMid | None:
        return self.ledger.get(BondVisionMid, isin)

    def bpv(self, listing: Listing) -> float:
        """The change in price for one basis point of yield."""
        return self._venue.register.valuations.of(listing).bpv(self._prices.price(listing)) / 100

    def _bond(self, listing: Listing) -> Names:
        self._venue.publish()
        fields: dict[str, Any] = {
            "fair": on_tick(Decimal(self._prices.price(listing)), listing.tick),
            "mid": on_tick(Decimal(self.mid(listing)), listing.tick),
            "tick": listing.tick,
            "max_spread": listing.max_spread,
            "bpv": Decimal(f"{self.bpv(listing):.5f}"),
        }
        valuation = self._venue.register.valuations.of(listing)
        for name, side in (("bid", Side.SELL), ("ask", Side.BUY)):
            if levels := self.against(listing, side):
                price, size, dealer = levels[0]
                fields |= {name: price, f"{name}_size": size, f"{name}_dealer": dealer}
                fields[f"{name}s"] = [level._asdict() for level in levels]
                fields[f"{name}_yield"] = Decimal(f"{valuation.yield_at(float(price)):.3f}")
        if "bid" in fields and "ask" in fields:
            fields["spread"] = Decimal(cents(fields["ask"] - fields["bid"]))
        return fields

    def _repo(self, listing: RepoListing) -> Names:
        self._venue.publish()
        fields: dict[str, Any] = {"tick": listing.tick, "term": listing.contract.term}
        if depth := self.ledger.get(RepoDepth, listing.key):
            for name, lines in (("bid", depth.bids), ("ask", depth.asks)):
                if lines:
                    fields |= {name: lines[0].rate, f"{name}_size": lines[0].size}
        return fields

    def _now(self) -> Any:
        return self.ledger.now.replace(microsecond=0)

    def _best(self) -> Names:
        """The best quote that stands in the trainee's latest RFQ."""
        best = competing(self.ledger, self.ledger.table(Rfq)[self.last["rfq"]["rfq_id"]], 1)[0]
        return {"dealer": best.dealer, "version": best.quote and best.quote.version}

    def _cover(self) -> Any:
        """Collateral for the trainee's latest repo trade."""
        trade = self.ledger.table(RepoTrade)[self.last["repo_trade"]["trade_id"]]
        isin, pricer = (
            deliverable_bonds(self.ledger, trade)[0].key,
            self._venue.repo.register.pricer,
        )
        return [msgspec.to_builtins(piece_to_cover(self.ledger, pricer, trade, isin, Decimal()))]
