"""A scenario in which trades are disputed and the operator acts."""

from datetime import date
from decimal import Decimal

from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Instrument
from terminal.protocol.records import Records
from terminal.protocol.supervision.acts import DecideCase
from terminal.protocol.supervision.cases import (
    AnswerCase,
    AnswerPoll,
    Case,
    Poll,
    RequestAmendment,
    RequestCancellation,
)
from terminal.protocol.supervision.notices import Message, Notice
from terminal.protocol.trades import Statistics, Trade
from terminal.rules.supervision.stoppages import stoppage
from tests.scenario import BUND, Scenario, reference
from tests.venue.bondvision.dealing import Dealing

PUBLISHED_POLL = "108.60/109.60 108.50/109.65 107.90/109.50 108.25/109.30 108.30/109.20"
GREY = "IT0009999993"
GREY_TERMS = {
    "isin": GREY,
    "bond_type": BondType.BTP,
    "issuer": "Italy",
    "coupon": Decimal("3.5"),
    "maturity": date(2037, 2, 1),
    "first_settlement": date(2027, 1, 4),
}


def with_bonds(*isins):
    """The reference records with only these bonds, since a day starts faster with few."""
    return [each for each in reference() if not isinstance(each, Instrument) or each.key in isins]


class Supervised(Scenario):
    """Each step acts on the latest trade or case. PT1 takes MM1's price unless a test says not."""

    def __init__(self, market="ebm", isin=BUND, **options):
        super().__init__(market, isin, **{"records": with_bonds(isin, BUND), **options})
        self.heard.clear()

    @property
    def trade(self):
        return list(self.ledger.all(Trade))[-1]

    @property
    def case(self):
        return list(self.ledger.all(Case))[-1]

    @property
    def polls(self):
        return [poll for poll in self.ledger.all(Poll) if poll.case_id == self.case.key]

    @property
    def band(self):
        band = self.case.finding.band
        return band and f"{band.low}-{band.high}"

    @property
    def stop(self):
        return stoppage(self.ledger, self.listing)

    def deal(self, price, side="sell", taker="PT1", maker="MM1"):
        terms = f"{self.listing.sizes.min_quote // 10**6} @ {price}"
        if side == "sell":
            self.quote(maker, bid=terms)
            return self.sell(taker, terms).trades[0]
        self.quote(maker, ask=terms)
        return self.buy(taker, terms).trades[0]

    def deal_with_client(self, price, side="sell"):
        """EU1 trades with MM1 on BondVision."""
        dealing = self.on_bondvision()
        dealing.show("MM1", **{"bid" if side == "sell" else "ask": price})
        dealing.click("MM1", f"{side} 5m @ {price}")
        return dealing.take("MM1").trades[0]

    def on_bondvision(self):
        """The same venue and bond, as the dealers see them."""
        dealing = object.__new__(Dealing)
        vars(dealing).update(vars(self), market="bv-cash")
        return dealing

    def closed_yesterday_at(self, price):
        self.ledger.post(Statistics(self.market, self.isin, reference=Decimal(price)))

    def act(self, kind, *terms, by="OPS", reason="A test", **options):
        return self.send(by, kind(*terms, reason=reason, **options))

    def ask(self, firm="PT1", **options):
        self.send(firm, RequestCancellation(self.trade.key, **options))
        return self.case

    def ask_for(self, price, firm="PT1"):
        return self.send(firm, RequestAmendment(self.trade.key, Decimal(price)))

    def agree(self, agree=True):
        return self.send(self.case.counterparty, AnswerCase(self.case.key, agree))

    def refuse(self):
        return self.agree(False)

    def dispute(self, firm="PT1", answers=""):
        """Asks, is refused, and has the dealers answer with `bid/ask` or a price each."""
        self.ask(firm)
        self.refuse()
        for poll, text in zip(self.polls, answers.split(), strict=False):
            self.answer(poll, text)
        return self.case

    def answer(self, poll, text):
        prices = [Decimal(price) for price in text.split("/")]
        terms = dict(zip(("bid", "ask") if "/" in text else ("price",), prices, strict=True))
        return self.send(poll.firm, AnswerPoll(poll.key, **terms))

    def decide(self, grant):
        return self.act(DecideCase, self.case.key, grant)

    def known_to(self, firm):
        """The latest of each record that the firm has been sent."""
        records = Records()
        for record in self.heard[firm]:
            records.put(record)
        return records

    def notices(self, firm="EU6"):
        return [notice.text for notice in self.known_to(firm).all(Notice)]

    def messages(self, firm):
        return [message.text for message in self.known_to(firm).all(Message)]
