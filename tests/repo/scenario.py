"""A repo market that tests talk to in its own words, such as `10m @ 2.01`."""

from terminal.protocol.base import Side
from terminal.protocol.repo.book import (
    EnterRepoQuote,
    RateSide,
    RepoDepth,
    RepoOrderKind,
    RepoQuote,
    SendRepoOrder,
    repo_quote_key,
)
from terminal.protocol.repo.contracts import Contract, Form
from terminal.protocol.repo.credit import Ground, Match, RefuseMatch
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.trades import TradeKind
from terminal.protocol.words import size_words
from terminal.rules.repo.contracts import find_contract
from tests.scenario import Scenario, terms

MARKET = "italy-repo"
BTP, LONG_BTP, LINKER = "IT0005607970", "IT0005729931", "IT0005387052"
"""3.85 02/35, 4.00 10/36 and BTP€i 0.40 05/30."""
BOT = "IT0005689887"
"""It matures on 14 January 2027."""
M = 1_000_000


def contract(collateral=BTP, term="SN", form="classic", *dates):
    return Contract(collateral, Term(term), Form(form), *dates)


def rate_side(text):
    if text is None:
        return None
    side = terms(text)
    return RateSide(side.price, side.size, side.visible)


def quote(on, bid=None, ask=None, **flags):
    return EnterRepoQuote(MARKET, on, rate_side(bid), rate_side(ask), **flags)


def order(on, side, text, kind="fak"):
    wanted = terms(text)
    return SendRepoOrder(MARKET, on, Side(side), wanted.price, wanted.size, RepoOrderKind(kind))


def fills(outcome):
    return [f"{size_words(t.size)} @ {t.rate}" for t in outcome.of(RepoTrade) if not t.revision]


class Repo(Scenario):
    """MM12, MM13 and MM14 do not use the CCP. To buy is to give cash."""

    def __init__(self, on=None, market=MARKET, **options):
        super().__init__(market, **options)
        self.contract = on or contract()

    @property
    def depth(self):
        empty = RepoDepth(self.market, self.contract, (), ())
        return self.ledger.get(RepoDepth, empty.key) or empty

    @property
    def bids(self):
        return [_line_words(line) for line in self.depth.bids]

    @property
    def asks(self):
        return [_line_words(line) for line in self.depth.asks]

    def quote_of(self, firm):
        return self.ledger.get(RepoQuote, repo_quote_key(firm, self.market, self.contract))

    def quote(self, firm, bid=None, ask=None, **flags):
        return self.send(firm, quote(self.contract, bid, ask, **flags))

    def refuse(self, firm, outcome):
        return self.send(firm, RefuseMatch(outcome.last(Match).key, Ground.CREDIT_LINES))

    def deal(self, buyer="MM1", seller="MM2", text="10m @ 2"):
        """A trade as any way of trading concludes it."""
        listing, wanted = find_contract(self.ledger, self.market, self.contract), terms(text)
        trade = self.venue.repo.register.conclude(
            listing, TradeKind.RFQ, buyer, Side.BUY, seller, wanted.price, wanted.size
        )
        self.ledger.react()
        self._drain()
        return trade

    def latest(self, trade):
        return self.ledger.get(RepoTrade, trade.key)

    def _order(self, firm, side, text, kind):
        return self.send(firm, order(self.contract, side, text, kind))


def _line_words(line):
    marks = (line.firm, "CCP" * line.ccp_only)
    return " ".join(filter(None, (f"{size_words(line.size)} @ {line.rate}", *marks)))
