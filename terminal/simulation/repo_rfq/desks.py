"""What the simulated repo desks share: the contracts that interest them, and their rates."""

from decimal import Decimal

from terminal.protocol.base import Side, listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Refused
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.terms import Term
from terminal.protocol.rulebook import Action
from terminal.protocol.words import MILLION
from terminal.rules.repo.contracts import (
    RepoListing,
    collateral_bonds,
    find_contract,
    repo_markets,
    repo_rules,
)
from terminal.rules.repo_rfq.parties import others_who
from terminal.rules.terms import on_tick
from terminal.simulation.crowd import Stage
from terminal.simulation.repo.rates import fair_rate, fair_width
from terminal.simulation.supervision.clerks import Clerks

_BUSIEST_BONDS = 8
_TERMS = (Term.TOM_NEXT, Term.SPOT_NEXT, Term.ONE_WEEK, Term.ONE_MONTH, Term.THREE_MONTHS)
_BASKET_MILLIONS, _BOND_MILLIONS = (25, 50, 50, 100, 150), (5, 10, 10, 15, 25)


class RepoClerks(Clerks):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.markets = list(repo_markets(self.ledger))
        self._collateral: dict[str, list[str]] = {}

    def refresh(self) -> None:
        self._collateral.clear()

    def happens(self, seconds: float, once_in: float) -> bool:
        return bool(self.markets) and self.random.random() < seconds / once_in

    def firms(self, market: str, action: Action, but: str = "") -> tuple[list[str], list[str]]:
        """The simulated firms that may do it, and the people."""
        firms, simulated = others_who(self.ledger, market, action, but), self.ledger.simulated
        return [f for f in firms if f in simulated], [f for f in firms if f not in simulated]

    def some_contract(self, market: str) -> RepoListing | None:
        if market not in self._collateral:
            self._collateral[market] = self._favourites(market)
        if not (collateral := self._collateral[market]):
            return None
        return self.listing(
            market, Contract(self.random.choice(collateral), self.random.choice(_TERMS))
        )

    def listing(self, market: str, contract: Contract) -> RepoListing | None:
        try:
            return find_contract(self.ledger, market, contract)
        except Refused:
            return None

    def some_size(self, listing: RepoListing) -> int:
        return MILLION * self.random.choice(
            _BOND_MILLIONS if listing.bond_type else _BASKET_MILLIONS
        )

    def rate_for(self, listing: RepoListing, side: Side, edge: float) -> Decimal:
        """The rate at which a firm on `side` makes `edge` bid-offer spreads."""
        rate = fair_rate(self.stage, listing) + side.sign * edge * fair_width(listing)
        return on_tick(Decimal(rate), listing.tick)

    def edge(self, listing: RepoListing, side: Side, rate: Decimal) -> float:
        return (float(rate) - fair_rate(self.stage, listing)) * side.sign / fair_width(listing)

    def _favourites(self, market: str) -> list[str]:
        rules = repo_rules(self.ledger, market)
        keys = (
            listing_key(rules.priced_on, each.key) for each in collateral_bonds(self.ledger, market)
        )
        bonds = [listing for key in keys if (listing := self.ledger.get(Listing, key))]
        bonds.sort(key=self.stage.prices.busyness, reverse=True)
        return [*rules.baskets, *rules.baskets, *(each.isin for each in bonds[:_BUSIEST_BONDS])]
