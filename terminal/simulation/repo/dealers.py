"""Dealers who quote the repo book, and now and then hit it."""

from decimal import Decimal
from functools import partial
from itertools import accumulate, cycle
from math import ceil, floor
from typing import NamedTuple

from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import QuoteStatus
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.repo.book import (
    EnterRepoQuote,
    RateSide,
    RepoDepth,
    RepoQuote,
    SendRepoOrder,
)
from terminal.protocol.repo.contracts import Contract, Form
from terminal.protocol.repo.terms import RepoRules, Term
from terminal.protocol.rulebook import Action, Phase, Rulebook
from terminal.protocol.words import MILLION
from terminal.rules.permissions import refusal_of
from terminal.rules.repo.contracts import (
    RepoListing,
    clears,
    collateral_bonds,
    find_contract,
    repo_markets,
)
from terminal.simulation.crowd import Crowd, Stage
from terminal.simulation.repo.rates import fair_rate, fair_width

_CONTRACTS_PER_SECOND, _MOST_PER_STEP = 8, 8
_SECONDS_PER_TRADE, _SECONDS_PER_LOOK = 25, 10
_BUSY_BONDS = 24
_SHORT_TERMS = (Term.TOM_NEXT, Term.SPOT_NEXT)
_LONG_TERMS = (Term.TWO_MONTHS, Term.SIX_MONTHS, Term.TWELVE_MONTHS)
_BASKET_LOTS, _BOND_LOTS = (25, 50, 50, 100, 150, 250), (5, 10, 10, 15, 25, 50)


class _Pitch(NamedTuple):
    """A contract, who quotes it, and its weight in the day's business."""

    listing: RepoListing
    dealers: list[str]
    weight: float


class RepoDealers(Crowd):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._random = stage.random
        self._dealers: list[str] = []
        self._pitches: list[_Pitch] = []
        self._quoting: dict[Contract, list[str]] = {}
        """It outlasts a jump of the clock, so that no dealer's old quote is left to go stale."""
        self._due = 0.0
        self._people: dict[str, RepoQuote] = {}
        self.ledger.watch(RepoQuote, self._notice)

    def refresh(self) -> None:
        ledger = self.ledger
        self._pitches = []
        for market, rules in repo_markets(ledger).items():
            roles = ledger.table(Rulebook)[market].roles
            dealers = [
                firm.code
                for firm in ledger.all(Participant)
                if (role := firm.role(market)) and Action.REPO_QUOTE in roles.get(role, ())
            ]
            if self.ledger.simulated.intersection(dealers):
                self._dealers = dealers
                self._pitches += self._lay_out(market, rules)
        self._round = cycle(self._pitches)
        self._weights = list(accumulate(pitch.weight for pitch in self._pitches))
        for pitch in self._pitches:
            self._quote(pitch.listing, pitch.dealers)

    def step(self, seconds: float) -> None:
        if not self._pitches:
            return
        self._due = min(self._due + seconds * _CONTRACTS_PER_SECOND, _MOST_PER_STEP)
        while self._due >= 1:
            # Busy contracts move most, and the round makes sure that none is left stale.
            self._due -= 2
            busy, stale = self._pick(), next(self._round)
            self._quote(busy.listing, self._random.sample(busy.dealers, 1))
            self._quote(stale.listing, stale.dealers)
        if self._random.random() < seconds / _SECONDS_PER_TRADE:
            self._hit(self._pick().listing, self._random.choice(list(Side)))
        if self._people and self._random.random() < seconds / _SECONDS_PER_LOOK:
            self._look_at(self._random.choice(list(self._people.values())))

    def _lay_out(self, market: str, rules: RepoRules) -> list[_Pitch]:
        def busyness(isin: str) -> float:
            cash = self.ledger.get(Listing, listing_key(rules.priced_on, isin))
            return self.stage.prices.busyness(cash) if cash else 0

        bonds = [each.key for each in collateral_bonds(self.ledger, market)]
        busy = sorted(bonds, key=busyness, reverse=True)[:_BUSY_BONDS]
        wanted: dict[Contract, int] = {}
        for term in rules.terms:
            short = term in _SHORT_TERMS
            wanted |= {Contract(isin, term): 1 for isin in bonds if short}
            wanted |= {Contract(isin, term): 2 + short - (term in _LONG_TERMS) for isin in busy}
            wanted |= {Contract(isin, term, Form.BUY_SELL_BACK): 1 for isin in busy if short}
            for place, code in enumerate(rules.baskets):
                wanted[Contract(code, term)] = 3 if place else 8
                wanted[Contract(code, term, Form.BUY_SELL_BACK)] = 1
        pitches, free = [], [firm for firm in self._dealers if firm in self.ledger.simulated]
        for contract, count in wanted.items():
            if not refusal_of(find := partial(find_contract, self.ledger, market, contract)):
                chosen = self._random.sample(free, min(count, len(free)))
                listing, dealers = find(), self._quoting.setdefault(contract, chosen)
                pitches.append(_Pitch(listing, dealers, count**2 / listing.days**0.5))
        return pitches

    def _quote(self, listing: RepoListing, dealers: list[str]) -> None:
        if self._phase(listing) is Phase.CLOSED:
            return
        random, tick = self._random, listing.tick
        fair, width = fair_rate(self.stage, listing), fair_width(listing)
        for firm in dealers:
            if firm not in self.ledger.simulated:
                continue
            above, below = (width * random.uniform(0.35, 1.3) for _ in Side)
            bid = self._side(listing, ceil((fair + above) / float(tick)) * tick)
            ask = self._side(listing, floor((fair - below) / float(tick)) * tick)
            # A firm keeps its habits, and one that trades bilaterally gives its name.
            habit, cleared = self._dealers.index(firm) % 4, clears(self.ledger, listing, firm)
            named, ccp_only = habit == 1 or not cleared, habit == 2 and cleared
            quote = EnterRepoQuote(listing.market, listing.contract, bid, ask, named, ccp_only)
            self.stage.venue.submit(firm, quote)

    def _side(self, listing: RepoListing, rate: Decimal) -> RateSide:
        size = self._lot(listing)
        return (
            RateSide(rate, size * 2, size) if self._random.random() < 0.2 else RateSide(rate, size)
        )

    def _lot(self, listing: RepoListing) -> int:
        sizes = listing.sizes
        lot = self._random.choice(_BOND_LOTS if listing.bond_type else _BASKET_LOTS) * MILLION
        return sizes.min_quote + max(0, lot - sizes.min_quote) // sizes.increment * sizes.increment

    def _hit(self, listing: RepoListing, side: Side) -> None:
        depth = self.ledger.get(RepoDepth, listing.key)
        firms = [firm for firm in self._dealers if firm in self.ledger.simulated]
        if firms and depth and (lines := depth.against(side)):
            size = min(self._lot(listing), lines[0].size)
            order = SendRepoOrder(listing.market, listing.contract, side, lines[0].rate, size)
            if self._within_reach(listing, side, order.rate):
                self.stage.venue.submit(self._random.choice(firms), order)

    def _within_reach(self, listing: RepoListing, side: Side, rate: Decimal) -> bool:
        return (fair_rate(self.stage, listing) - float(rate)) * side.sign < fair_width(
            listing
        ) * 1.4

    def _notice(self, quote: RepoQuote) -> None:
        if quote.firm not in self.ledger.simulated and quote.status is QuoteStatus.LIVE:
            self._people[quote.key] = quote
        elif self._people:
            self._people.pop(quote.key, None)

    def _look_at(self, quote: RepoQuote) -> None:
        """A person's side is hit when it is the best, and near enough to fair."""
        if depth := self.ledger.get(RepoDepth, quote.contract.key_on(quote.market)):
            side = self._random.choice(list(Side))
            own, lines = quote.on(side.opposite), depth.against(side)
            if own and lines and own.rate == lines[0].rate:
                self._hit(find_contract(self.ledger, quote.market, quote.contract), side)

    def _pick(self) -> _Pitch:
        return self._random.choices(self._pitches, cum_weights=self._weights)[0]

    def _phase(self, listing: RepoListing) -> Phase:
        return self.ledger.table(MarketStatus)[listing.market].phase
