"""Lists a bond before its issue, and then issues or withdraws it (EBM 2.1)."""

from msgspec.structs import replace

from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import IssueBond, ListGreyBond, WithdrawBond
from terminal.protocol.supervision.notices import NoticeKind
from terminal.protocol.supervision.stoppages import Stoppage, StoppageKind
from terminal.protocol.trades import Statistics, Trade
from terminal.protocol.words import date_words
from terminal.rules.listings import listings
from terminal.rules.supervision.decisions import stands
from terminal.rules.supervision.grey_market import announced
from terminal.venue.ledger import Ledger
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers
from terminal.venue.trade_register import TradeRegister


class GreyMarket(OperatorDesk):
    def __init__(self, ledger: Ledger, register: TradeRegister) -> None:
        super().__init__(ledger)
        self._register = register

    def performers(self) -> Performers:
        return {
            ListGreyBond: self._list,
            IssueBond: lambda act: self._issue(act.isin, act.reason),
            WithdrawBond: self._withdraw,
        }

    def start_day(self) -> None:
        for instrument in list(self.ledger.all(Instrument)):
            settlement = instrument.first_settlement
            if instrument.grey and settlement and settlement <= self.ledger.day:
                self._issue(instrument.key, "its first settlement date has come")

    def _list(self, act: ListGreyBond) -> None:
        instrument, _ = announced(self.ledger, act)
        self._relist(instrument)
        text = (
            f"{instrument.name} ({act.isin}) trades on the grey market, and settles on"
            f" {date_words(act.first_settlement)} if it is issued: {act.reason}"
        )
        self.announce(NoticeKind.LISTING, text, isin=act.isin)

    def _issue(self, isin: str, why: str) -> None:
        instrument = replace(self.ledger.table(Instrument)[isin], grey=False)
        self._relist(instrument)
        for trade in self._trades(isin):
            self._register.revise(replace(trade, when_issued=False))
        self.announce(NoticeKind.LISTING, f"{instrument.name} has been issued: {why}", isin=isin)

    def _withdraw(self, act: WithdrawBond) -> None:
        ledger = self.ledger
        instrument = replace(ledger.table(Instrument)[act.isin], grey=False, withdrawn=ledger.day)
        for listing in self._relist(instrument):
            ledger.post(
                Stoppage(
                    kind=StoppageKind.WITHDRAWAL,
                    subject=listing.name,
                    market=listing.market,
                    isin=act.isin,
                    reason=act.reason,
                    since=ledger.now,
                )
            )
            ledger.post(Statistics(listing.market, act.isin))
        for trade in self._trades(act.isin):
            settled = replace(trade, when_issued=False)
            if stands(trade):
                self._register.cancel(
                    settled, f"Cancelled, as the bond was withdrawn: {act.reason}"
                )
            else:
                self._register.revise(settled)
        text = f"{instrument.name} is withdrawn, and every trade in it is cancelled: {act.reason}"
        self.announce(NoticeKind.LISTING, text, isin=act.isin)

    def _relist(self, instrument: Instrument) -> list[Listing]:
        ledger = self.ledger
        ledger.post(instrument)
        listed = [
            listing
            for rulebook in ledger.all(Rulebook)
            for listing in listings(rulebook, [instrument], ledger.day)
        ]
        for listing in listed:
            ledger.post(listing)
        return listed

    def _trades(self, isin: str) -> list[Trade]:
        return [trade for trade in self.ledger.all(Trade) if trade.isin == isin]
