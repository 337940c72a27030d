"""Simulated firms make mistakes, and ask for them to be undone.

They do so more often while a person could decide the case, or be polled in it.
"""

from decimal import Decimal

from terminal.protocol.base import Side, listing_key
from terminal.protocol.book import (
    EnterQuote,
    Quote,
    QuoteSide,
    QuoteStatus,
    ResumeQuote,
    SendOrder,
    SuspendQuote,
    quote_key,
)
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Role
from terminal.protocol.supervision.cases import Ground, RequestAmendment, RequestCancellation
from terminal.protocol.trades import Trade, TradeKind
from terminal.rules.supervision.thresholds import thresholds
from terminal.rules.terms import on_tick
from terminal.simulation.crowd import Stage
from terminal.simulation.supervision.clerks import Clerks

_SECONDS_PER_MISHAP = 1500
_SECONDS_PER_MISHAP_WITH_AN_OPERATOR = 600
_SECONDS_PER_DOUBT_WITH_A_DEALER = 900
_SECONDS_TO_NOTICE = (3, 12)
_SPREADS_AWAY = (4, 16)
_SHARE_OF_THE_BREAKER = 0.3
_CHANCE_OF_ASKING_TO_AMEND = 0.2
_CHANCE_OF_DOUBTING_A_PERSON = 0.02
_LOSS_WORTH_A_DISPUTE_IN_SPREADS = 5
_CLIENT_TRADES = (TradeKind.RFQ, TradeKind.CLICK_TO_TRADE)


class Mishaps(Clerks):
    unsolicited = True

    def __init__(self, stage: Stage) -> None:
        super().__init__(stage)
        self._last = self.ledger.now
        self._slip_due = self._doubt_due = self._attended = False
        self.ledger.watch(Trade, self._notice)

    def step(self, seconds: float) -> None:
        """Time that is skipped has no steps, so a new operator is not met by a heap of cases."""
        attended = self.operator not in self.ledger.simulated
        if attended:
            self._slip_due |= not self._attended
            self._draw(seconds / _SECONDS_PER_MISHAP_WITH_AN_OPERATOR)
        self._attended = attended
        if self.random.random() < seconds / _SECONDS_PER_DOUBT_WITH_A_DEALER:
            # A refused request on BondVision always leads to a poll.
            self._doubt_due |= any(
                Role.DEALER in firm.roles.values() and firm.code not in self.ledger.simulated
                for firm in self.ledger.all(Participant)
            )

    def _draw(self, chance: float) -> None:
        self._slip_due |= self.random.random() < chance
        self._doubt_due |= self.random.random() < chance

    def _notice(self, trade: Trade) -> None:
        simulated = [firm for firm in trade.parties if firm in self.ledger.simulated]
        if trade.revision or self.resting or not simulated:
            return
        self._draw((trade.at - self._last).total_seconds() / _SECONDS_PER_MISHAP)
        self._last = trade.at
        if len(simulated) == 1:
            self._review_with_a_person(trade, simulated[0])
        elif self._doubt_due and trade.kind in _CLIENT_TRADES:
            self._doubt_due = False
            self._ask(self.random.choice(simulated), trade, self.random.choice(list(Ground)))
        elif self._slip_due and trade.kind is TradeKind.BOOK:
            self._slip_due = False
            self.stage.agenda.after(1, lambda: self._slip(trade))

    def _review_with_a_person(self, trade: Trade, firm: str) -> None:
        listing = self.ledger.table(Listing)[listing_key(trade.market, trade.isin)]
        loss = (float(trade.price) - self.stage.prices.price(listing)) * trade.side_of(firm).sign
        if loss > _LOSS_WORTH_A_DISPUTE_IN_SPREADS * self.spread(listing):
            self._ask(firm, trade, Ground.WRONG_PRICE)
        elif self.random.random() < _CHANCE_OF_DOUBTING_A_PERSON:
            self._ask(firm, trade, self.random.choice((Ground.WRONG_SIZE, Ground.WRONG_SIDE)))

    def _ask(self, firm: str, trade: Trade, ground: Ground) -> None:
        self.send_soon(firm, RequestCancellation(trade.trade_id, ground), _SECONDS_TO_NOTICE)

    def _slip(self, earlier: Trade) -> None:
        """The makers step away for an instant, and a careless order meets the one wide quote."""
        ledger, submit = self.ledger, self.stage.venue.submit
        market, isin, side = earlier.market, earlier.isin, earlier.aggressor
        taker = earlier.buyer if side is Side.BUY else earlier.seller
        listing = ledger.get(Listing, listing_key(market, isin))
        quotes = (ledger.get(Quote, quote_key(f, market, isin)) for f in ledger.table(Participant))
        live = [quote.firm for quote in quotes if quote and quote.status is QuoteStatus.LIVE]
        if not (listing and live and taker not in live and ledger.simulated >= {taker, *live}):
            self._slip_due = True
            return
        maker, *others = live
        fair, size = self.stage.prices.price(listing), listing.sizes.min_quote
        away = self.random.uniform(*_SPREADS_AWAY) * self.spread(listing)
        if limits := thresholds(ledger, listing):
            room = fair * float(min(limits.static, limits.dynamic)) / 100
            away = min(away, _SHARE_OF_THE_BREAKER * room)
        bid, ask = (on_tick(Decimal(fair + sign * away), listing.tick) for sign in (-1, 1))
        for firm in others:
            submit(firm, SuspendQuote(market, isin))
        before = len(ledger.table(Trade))
        if not submit(maker, EnterQuote(market, isin, QuoteSide(bid, size), QuoteSide(ask, size))):
            submit(taker, SendOrder(market, isin, side, ask if side is Side.BUY else bid, size))
        for firm in others:
            submit(firm, ResumeQuote(market, isin))
        if len(ledger.table(Trade)) > before:
            self._regret(taker, list(ledger.all(Trade))[before], earlier.price)

    def _regret(self, firm: str, trade: Trade, meant: Decimal) -> None:
        if self.random.random() < _CHANCE_OF_ASKING_TO_AMEND:
            self.send_soon(firm, RequestAmendment(trade.trade_id, meant), _SECONDS_TO_NOTICE)
        else:
            self._ask(firm, trade, Ground.WRONG_PRICE)
