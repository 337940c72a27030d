"""Reads a scenario's commitments, and puts a quote sheet in front of its venue."""

from decimal import Decimal

from terminal.client.making.commitments import commitments
from terminal.client.making.editing import Editor
from terminal.client.making.pricer import Pricer
from terminal.client.making.quoter import Quoter
from terminal.client.making.sheet import Sheet
from terminal.client.sent import Sent
from terminal.client.view import MarketView
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.making.record import MonthRecord, month_key, month_of
from terminal.protocol.making.today import TradingHours
from terminal.protocol.wire import Result
from terminal.rules.making.scoring import day_times
from terminal.venue.audience import snapshot

DAY_SECONDS = 34_200


def quote_well(venue, firm="MM1"):
    size = "20m" if venue.market == "denmark" else "10m"
    return venue.quote(firm, f"{size} @ 99.50", f"{size} @ 99.54")


def times(venue, firm="MM1"):
    """Seconds earned and due today."""
    hours = venue.ledger.table(TradingHours)[venue.market]
    return day_times(venue.ledger, firm, hours, venue.now)[venue.isin]


def commitment(venue, firm="MM1"):
    key = venue.listing.key
    return commitments(venue.ledger, firm, venue.now, [key])[key]


def month(venue, firm="MM1"):
    return venue.ledger.get(MonthRecord, month_key(firm, venue.market, month_of(venue.ledger.day)))


def act(venue, kind, *terms, **named):
    return venue.send("OPS", kind(*terms, **named, reason="A test"))


class Maker:
    """MM1's sheet. Its commands wait on the wire until `deliver`, so that a test can race them."""

    def __init__(self, venue, vet=lambda _: []):
        self.venue, self.view = venue, MarketView()
        self.view.replace_all(snapshot(venue.ledger, venue.ledger.table(Participant)["MM1"]))
        self._heard = len(venue.heard["MM1"])
        self.pricer = Pricer(self.view, "MM1")
        self.editor, self.sheet = Editor(self.pricer), Sheet(self.pricer, vet)
        self.quoter = Quoter(self.sheet, self._send, lambda _, size: Decimal(size) / 1000)
        self.key, self.seconds = venue.listing.key, 0.0
        self.wire, self.commands, self.trips = [], [], []

    @property
    def row(self):
        return self.sheet.rows[self.key]

    @property
    def on(self):
        return self.key in self.sheet.runs

    @property
    def note(self):
        return self.sheet.notes.get(self.key)

    @property
    def showing(self):
        """`5 99.48 / 99.56 5`, as the venue has it."""
        quote = self.venue.quote_of("MM1")
        if quote is None or quote.status != "live":
            return None
        bid = f"{quote.bid.size / 1e6:g} {quote.bid.price}" if quote.bid else "-"
        ask = f"{quote.ask.price} {quote.ask.size / 1e6:g}" if quote.ask else "-"
        return f"{bid} / {ask}"

    def start(self, *keys):
        self.listen()
        listings = [self.view.table(Listing)[key] for key in keys or [self.key]]
        rows = [self.sheet.rows.get(each.key) or self.editor.new_row(each) for each in listings]
        self.sheet.commit(self.sheet.propose(rows, start=True))
        self.run()

    def change(self, edit, *terms):
        """Confirms whatever it is asked, and returns the doubts."""
        self.listen()
        change = self.sheet.propose([getattr(self.editor, edit)(self.row, *terms)])
        self.sheet.commit(change)
        self.run()
        return change.doubts

    def listen(self):
        heard = self.venue.heard["MM1"]
        self.view.apply(heard[self._heard :])
        self._heard = len(heard)

    def tick(self, seconds=0.25, trouble=""):
        self.seconds += seconds
        self.trips += filter(None, [self.quoter.tick(self.seconds, trouble)])

    def deliver(self):
        while self.wire:
            sent = self.wire.pop(0)
            outcome = self.venue.send("MM1", sent.command)
            sent.settle(Result("", None, tuple(r for r in outcome.records if not r.public)))

    def run(self, seconds=1):
        for _ in range(int(seconds * 4)):
            self.listen()
            self.tick()
            self.deliver()

    def _send(self, command):
        self.commands.append(command)
        self.wire.append(Sent(command, "", self.venue.now))
        return self.wire[-1]
