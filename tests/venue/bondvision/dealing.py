"""A scenario on BondVision, in which EU1 is the client unless a test says otherwise."""

from decimal import Decimal

from terminal.client.entry import parse_size
from terminal.protocol.base import Side
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.inventory import (
    AnswerExecutableOrder,
    ExecutableOrder,
    InventoryLine,
    InventorySide,
    SendExecutableOrder,
    ShowInventory,
)
from terminal.protocol.bondvision.results import RfqResult, result_key
from terminal.protocol.bondvision.rfq import (
    Acceptance,
    AcceptQuote,
    AnswerRfq,
    CancelRfq,
    ConfirmQuote,
    ExtendExecution,
    Leg,
    PassRfq,
    RequestQuotes,
    Rfq,
    RfqKind,
    RfqQuote,
    StartExecution,
    answer_key,
)
from terminal.protocol.records import Records
from terminal.protocol.trades import Trade
from tests.scenario import BUND, Scenario

BUND_2Y, BUND_5Y, BTP = "DE000BU25018", "DE000BU25067", "IT0005676504"
BONDS = {"bund": BUND, "bund2": BUND_2Y, "bund5": BUND_5Y, "btp": BTP}
DEALERS = ("MM1", "MM2", "MM3")
SWITCH = ("sell 10m bund5", "buy 5m bund")
BUTTERFLY = ("sell 10m bund2", "buy 9m bund5", "sell 2m bund")
LIST = ("buy 5m bund", "sell 2m btp", "buy 1m bund2")


def leg(text):
    """`buy 5m bund`, with a nickname or an ISIN."""
    side, size, bond = text.split()
    return Leg(BONDS.get(bond, bond), Side(side), parse_size(size))


def prices(text):
    """`99.50 101.20`, with `-` for a line left unquoted."""
    return tuple(None if word == "-" else Decimal(word) for word in text.split())


def shown(text):
    """`99.50`, or `99.50 1m 10m` with a size range."""
    price, *sizes = text.split()
    return InventorySide(Decimal(price), *map(parse_size, sizes))


class Dealing(Scenario):
    """Each step acts on the latest RFQ, acceptance or executable order."""

    def __init__(self, **options):
        super().__init__("bv-cash", **options)

    @property
    def rfq(self):
        return list(self.ledger.all(Rfq))[-1]

    @property
    def acceptance(self):
        return list(self.ledger.all(Acceptance))[-1]

    @property
    def order(self):
        return list(self.ledger.all(ExecutableOrder))[-1]

    @property
    def trades(self):
        return list(self.ledger.all(Trade))

    @property
    def mid(self):
        composite = self.ledger.get(BondVisionMid, self.isin)
        return composite and composite.mid

    def result(self, lot=1):
        return self.ledger.get(RfqResult, result_key(self.rfq.key, lot))

    def answer_of(self, dealer):
        return self.ledger.get(RfqQuote, answer_key(self.rfq.key, dealer))

    def known_to(self, firm):
        """The latest of each record that the firm has been sent."""
        records = Records()
        for record in self.heard[firm]:
            records.put(record)
        return records

    def ask(self, kind="outright", legs=("buy 5m bund",), dealers=DEALERS, by="EU1", **options):
        legs = tuple(map(leg, legs))
        return self.send(by, RequestQuotes(self.market, RfqKind(kind), legs, dealers, **options))

    def answer(self, dealer, text, seconds=None):
        return self.send(dealer, AnswerRfq(self.rfq.key, prices(text), seconds))

    def decline(self, dealer):
        return self.send(dealer, PassRfq(self.rfq.key))

    def start(self):
        return self.send("EU1", StartExecution(self.rfq.key))

    def extend(self):
        return self.send("EU1", ExtendExecution(self.rfq.key))

    def give_up(self):
        return self.send("EU1", CancelRfq(self.rfq.key))

    def accept(self, dealer, version=None, lot=None):
        quote = self.answer_of(dealer)
        version = version or (quote.version if quote else 1)
        return self.send("EU1", AcceptQuote(self.rfq.key, dealer, version, lot))

    def confirm(self, dealer, confirm=True):
        return self.send(dealer, ConfirmQuote(self.acceptance.key, confirm))

    def executing(self, kind="outright", legs=("buy 5m bund",), **quotes):
        """An RFQ in its execution phase, with `MM1="99.54"` and so on."""
        self.ask(kind, legs, tuple(dict.fromkeys((*DEALERS, *quotes))))
        for dealer, text in quotes.items():
            self.answer(dealer, text)
        return self.start()

    def show(self, dealer, bid=None, ask=None, to=("EU1",), bond="bund"):
        line = InventoryLine(BONDS[bond], to, bid and shown(bid), ask and shown(ask))
        return self.send(dealer, ShowInventory(self.market, (line,)))

    def make_mid(self, mid, bond="bund"):
        half = Decimal("0.02")
        for dealer in ("MM12", "MM13", "MM14"):
            self.show(dealer, str(Decimal(mid) - half), str(Decimal(mid) + half), ("EU6",), bond)

    def click(self, dealer, text, by="EU1"):
        """`buy 5m @ 99.54`."""
        side, size, _, price = text.split()
        terms = (Side(side), Decimal(price), parse_size(size))
        return self.send(by, SendExecutableOrder(self.market, self.isin, dealer, *terms))

    def take(self, dealer, accept=True):
        return self.send(dealer, AnswerExecutableOrder(self.order.key, accept))
