"""Simulated requesters send repo RFQs, mostly where a person could answer, and take the best."""

from functools import partial

from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import AcceptQuote, CancelRfq, RfqQuote
from terminal.protocol.directory import Participant
from terminal.protocol.repo_rfq.axes import Axe
from terminal.protocol.repo_rfq.rfq import RepoLeg, RepoRfq, RequestRepoQuotes
from terminal.protocol.rulebook import Action, Role
from terminal.rules.bondvision import competition
from terminal.rules.repo.contracts import repo_rules
from terminal.simulation.crowd import Stage
from terminal.simulation.repo_rfq.desks import RepoClerks

_SECONDS_PER_RFQ, _SECONDS_PER_LOOK_AT_AXES = 45, 120
_CHANCE_OF_ASKING_A_PROVIDER, _CHANCE_OF_ASKING_A_DEALER = 0.9, 0.12
"""A person who is also a Dealer has other markets to watch."""
_KEENER = 4
"""How much more a client trades where a person would clear it."""
_LINES = (1, 1, 1, 2, 3, 4)
_RIVALS = 3
_SECONDS_TO_DECIDE, _SECONDS_OF_PATIENCE = (2, 6), 90
_WORST_EDGE = -2.5


class Requesters(RepoClerks):
    unsolicited = True

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.ledger.watch(RfqQuote, self._quoted)

    def step(self, seconds: float) -> None:
        if self.happens(seconds, _SECONDS_PER_RFQ):
            self.ask(self.random.choice(self.markets))
        if self.happens(seconds, _SECONDS_PER_LOOK_AT_AXES):
            self.ask_about_an_axe()

    def ask(self, market: str) -> None:
        random, clients = self.random, self._clients(market)
        if repo_rules(self.ledger, market).agent_seconds:
            clients += [firm for firm in clients if self._cleared_by_a_person(firm)] * _KEENER
        client = random.choice(clients or [""])
        simulated, people = self.firms(market, Action.ANSWER_REQUEST, but=client)
        chances = {False: _CHANCE_OF_ASKING_A_PROVIDER, True: _CHANCE_OF_ASKING_A_DEALER}
        dealers = [firm for firm in people if random.random() < chances[self._is_dealer(firm)]]
        dealers = dealers[:_RIVALS] + random.sample(simulated, min(_RIVALS, len(simulated)))
        listings = dict.fromkeys(self.some_contract(market) for _ in range(random.choice(_LINES)))
        side = random.choice(list(Side))
        legs = tuple(
            RepoLeg(each.contract, side, self.some_size(each)) for each in listings if each
        )
        self._send(client, RequestRepoQuotes(market, legs, tuple(dealers)))

    def ask_about_an_axe(self) -> None:
        """A person's, where its rate would do."""
        choices = [
            (client, axe, RepoLeg(axe.contract, side, shown.size))
            for axe in self.ledger.all(Axe)
            if axe.dealer not in self.ledger.simulated
            and (listing := self.listing(axe.market, axe.contract))
            for side in Side
            if (shown := axe.against(side)) and self.edge(listing, side, shown.rate) >= _WORST_EDGE
            for client in self._clients(axe.market)
            if axe.is_for(client)
        ]
        if choices:
            client, axe, leg = self.random.choice(choices)
            others, _ = self.firms(axe.market, Action.ANSWER_REQUEST, but=client)
            dealers = (axe.dealer, *self.random.sample(others, min(1, len(others))))
            self._send(client, RequestRepoQuotes(axe.market, (leg,), dealers))

    def _clients(self, market: str) -> list[str]:
        simulated, _ = self.firms(market, Action.REQUEST_QUOTE)
        return [firm for firm in simulated if not self._is_dealer(firm)]

    def _send(self, client: str, request: RequestRepoQuotes) -> None:
        if client and not self.stage.venue.submit(client, request):
            key = next(reversed(self.ledger.table(RepoRfq)))
            self.stage.agenda.after(_SECONDS_OF_PATIENCE, partial(self._decide, key))

    def _cleared_by_a_person(self, firm: str) -> bool:
        agent = self.ledger.table(Participant)[firm].agent_member
        return bool(agent) and agent not in self.ledger.simulated

    def _is_dealer(self, firm: str) -> bool:
        return Role.DEALER in self.ledger.table(Participant)[firm].roles.values()

    def _quoted(self, quote: RfqQuote) -> None:
        """It waits for everyone that it asked, until its patience ends."""
        rfq = self.ledger.get(RepoRfq, quote.rfq_id)
        if (
            rfq
            and rfq.is_open
            and all(competition.quote_of(self.ledger, rfq, d) for d in rfq.dealers)
        ):
            self.stage.agenda.after(
                self.random.uniform(*_SECONDS_TO_DECIDE), partial(self._decide, rfq.key)
            )

    def _decide(self, key: str) -> None:
        if (rfq := self.ledger.get(RepoRfq, key)) is None or not rfq.is_open:
            return
        for lot in competition.open_lots(self.ledger, rfq):
            leg, quotes = rfq.legs[lot - 1], competition.competing(self.ledger, rfq, lot)
            quote, listing = (
                quotes[0].quote if quotes else None,
                self.listing(rfq.market, leg.contract),
            )
            if (
                quote
                and listing
                and self.edge(listing, leg.side, quotes[0].prices[0]) >= _WORST_EDGE
            ):
                self.send(rfq.client, AcceptQuote(key, quote.dealer, quote.version, lot))
        self.send(rfq.client, CancelRfq(key))
