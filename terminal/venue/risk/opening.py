"""Adds each day's trades to the opening positions, as the ledger forgets them.

A trade can be cancelled or amended only while the ledger holds it, so what is added is final.
"""

from collections import defaultdict

from terminal.protocol.risk.opening import Holding, OpeningPositions, SetOpeningPositions
from terminal.protocol.trades import Trade
from terminal.rules.risk.holdings import FLAT, Accounts, in_time_order
from terminal.rules.risk.opening import check_opening, listings_of
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.trade_register import TradeRegister


class OpeningDesk(Desk):
    def __init__(self, ledger: Ledger, register: TradeRegister) -> None:
        super().__init__(ledger)
        self._accounts = Accounts(ledger, register.valuations)
        self._trades = dict(ledger.table(Trade))
        ledger.watch(Trade, self._note)

    def handlers(self) -> Handlers:
        return {SetOpeningPositions: self._set}

    def start_day(self) -> None:
        changed: defaultdict[str, dict[str, Holding]] = defaultdict(dict)
        forgotten = self._trades.keys() - self.ledger.table(Trade).keys()
        for trade in in_time_order(map(self._trades.pop, forgotten)):
            for firm in trade.parties:
                holding = changed[firm].get(trade.isin) or self._of(firm).get(trade.isin, FLAT)
                changed[firm][trade.isin] = self._accounts.after(holding, firm, [trade])
        for firm, holdings in changed.items():
            self._post(firm, holdings)

    def _note(self, trade: Trade) -> None:
        self._trades[trade.key] = trade

    def _set(self, firm: str, command: SetOpeningPositions) -> None:
        check_opening(self.ledger, firm, command)
        holdings = {}
        for line in command.lines:
            holdings[line.isin] = FLAT
            if line.nominal and line.average_price:
                settlement = listings_of(self.ledger, line.isin)[0].settlement_date
                holdings[line.isin] = self._accounts.opened(
                    line.isin, line.nominal, line.average_price, settlement
                )
        self._post(firm, holdings)

    def _of(self, firm: str) -> dict[str, Holding]:
        opening = self.ledger.get(OpeningPositions, firm)
        return opening.holdings if opening else {}

    def _post(self, firm: str, changed: dict[str, Holding]) -> None:
        holdings = {
            isin: holding
            for isin, holding in (self._of(firm) | changed).items()
            if holding.nominal or holding.realised or holding.interest
        }
        self.ledger.post(OpeningPositions(firm, holdings))
