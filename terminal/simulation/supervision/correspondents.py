"""Simulated firms acknowledge a person's messages, and now and then write first."""

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.supervision.notices import Message, ReadMessages, SendMessage
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.trades import Statistics
from terminal.simulation.crowd import Stage
from terminal.simulation.supervision.clerks import Clerks

_SECONDS_TO_READ = (1, 3)
_SECONDS_TO_REPLY = (3, 8)
_SECONDS_PER_GREETING = 1800
_FROM_A_DESK = (
    "Noted, thanks. This desk is simulated, so it acts on quotes and requests, not words."
)
_FROM_THE_OPERATOR = (
    "Noted. The operator is simulated: it decides cancellation requests and ends halts by itself."
    " For anything else, take the {code} seat."
)


class Correspondents(Clerks):
    unsolicited = True

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self.ledger.watch(Message, self._read)
        self.ledger.watch(Stoppage, self._ask_after)

    def step(self, seconds: float) -> None:
        if self.random.random() < seconds / _SECONDS_PER_GREETING:
            for firm in self.ledger.all(Participant):
                if firm.code not in self.ledger.simulated and not firm.operator:
                    self._show_interest(firm)

    def _read(self, message: Message) -> None:
        if message.read:
            return
        self.send_soon(message.to, ReadMessages(message.sender), _SECONDS_TO_READ)
        if not message.automatic and message.sender not in self.ledger.simulated:
            operator = message.to == self.operator
            text = _FROM_THE_OPERATOR.format(code=message.to) if operator else _FROM_A_DESK
            self.send_soon(message.to, SendMessage(message.sender, text), _SECONDS_TO_REPLY)

    def _ask_after(self, stop: Stoppage) -> None:
        if stop.firm and stop.active and self.operator not in self.ledger.simulated:
            text = "We see that we are suspended. What do you need from us? (Simulated)"
            self.send_soon(stop.firm, SendMessage(self.operator, text), _SECONDS_TO_REPLY)

    def _show_interest(self, person: Participant) -> None:
        """The writer is drawn by lot, so that it says nothing about who has traded."""
        traded = [s for s in self.ledger.all(Statistics) if s.today and person.role(s.market)]
        if not traded:
            return
        busy = self.random.choice(traded)
        listing = self.ledger.get(Listing, listing_key(busy.market, busy.isin))
        writers = [firm.code for firm in self.ledger.all(Participant) if firm.role(busy.market)]
        if listing:
            leaning = self.random.choice(("buyers", "sellers"))
            text = f"We are better {leaning} of {listing.name} today, in size. (Simulated)"
            self.send_soon(
                self.random.choice(writers), SendMessage(person.code, text), _SECONDS_TO_READ
            )
