"""Simulated providers show axes, and answer repo RFQs."""

from decimal import Decimal
from functools import partial

from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import InventoryStatus
from terminal.protocol.bondvision.rfq import AnswerRfq, PassRfq
from terminal.protocol.repo_rfq.axes import Axe, AxeSide, ShowAxe, axe_key
from terminal.protocol.repo_rfq.rfq import RepoLeg, RepoRfq
from terminal.protocol.rulebook import Action
from terminal.rules.repo.contracts import RepoListing
from terminal.rules.repo_rfq.parties import others_who
from terminal.simulation.crowd import Stage
from terminal.simulation.repo_rfq.desks import RepoClerks

_AXES_A_MARKET = 70
_SECONDS_PER_AXE = 0.5
_AXE_EDGE, _QUOTE_EDGE = (0.3, 0.9), (0.3, 1.5)
_SECONDS_TO_QUOTE = (1.5, 7)
_CHANCE_OF_PASSING = 0.08


class Providers(RepoClerks):
    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._axes: list[tuple[str, RepoListing, tuple[int, int]]] = []
        """Whose, in what, and the size of its bid and of its offer."""
        self.ledger.watch(RepoRfq, self._asked)

    def refresh(self) -> None:
        super().refresh()
        if not self._axes:
            for market in self.markets:
                self._choose_axes(market)
        for axe in self._axes:
            self._show(*axe)

    def step(self, seconds: float) -> None:
        if self._axes and self.happens(seconds, _SECONDS_PER_AXE):
            self._axes.append(self._axes.pop(0))
            self._show(*self._axes[-1])

    def _choose_axes(self, market: str) -> None:
        random, (providers, _) = self.random, self.firms(market, Action.AXE)
        for _ in range(_AXES_A_MARKET if providers else 0):
            if listing := self.some_contract(market):
                bid, ask = self.some_size(listing), self.some_size(listing)
                sizes = random.choice(((bid, ask), (bid, ask), (bid, 0), (0, ask)))
                self._axes.append((random.choice(providers), listing, sizes))

    def _show(self, firm: str, was: RepoListing, sizes: tuple[int, int]) -> None:
        """The dates of a term move each day, so the contract is looked up afresh."""
        if firm in self.ledger.simulated and (listing := self.listing(was.market, was.contract)):
            bid, ask = (
                AxeSide(self.rate_for(listing, side, self.random.uniform(*_AXE_EDGE)), size)
                if size
                else None
                for side, size in zip(Side, sizes, strict=True)
            )
            clients = tuple(others_who(self.ledger, listing.market, Action.REQUEST_QUOTE, firm))
            self.send(firm, ShowAxe(listing.market, listing.contract, clients, bid, ask))

    def _asked(self, rfq: RepoRfq) -> None:
        for dealer in rfq.dealers if rfq.is_open else ():
            thinking = self.random.uniform(*_SECONDS_TO_QUOTE)
            self.stage.agenda.after(thinking, partial(self._answer, rfq, dealer))

    def _answer(self, rfq: RepoRfq, dealer: str) -> None:
        rates = tuple(self._rate(rfq, dealer, leg) for leg in rfq.legs)
        priced = any(rate is not None for rate in rates)
        self.send(dealer, AnswerRfq(rfq.key, rates) if priced else PassRfq(rfq.key))

    def _rate(self, rfq: RepoRfq, dealer: str, leg: RepoLeg) -> Decimal | None:
        """It stands by its axe, up to the axe's size."""
        axe = self.ledger.get(Axe, axe_key(dealer, rfq.market, leg.contract))
        shown = axe.against(leg.side) if axe and axe.status is InventoryStatus.LIVE else None
        if shown and leg.size <= shown.size:
            return shown.rate
        listing = self.listing(rfq.market, leg.contract)
        if listing is None or self.random.random() < _CHANCE_OF_PASSING:
            return None
        return self.rate_for(listing, leg.side.opposite, self.random.uniform(*_QUOTE_EDGE))
