"""Each maker's share of the trading hours in each bond that it quoted, over the days replayed."""

from collections import defaultdict

from msgspec import Struct

from terminal.protocol.making.today import Tally, TradingHours, maker_key
from terminal.protocol.rulebook import Rulebook
from terminal.rules.making.criteria import makers_on
from terminal.rules.making.hours import reaches, share
from terminal.rules.making.scoring import Times, added, day_times
from terminal.venue.ledger import Ledger


class ReportLine(Struct, frozen=True):
    participant: str
    market: str
    isin: str
    share: float
    met: bool
    earned_seconds: float
    due_seconds: float


class CommitmentsReport:
    """Give it a new venue's ledger. It follows each close, since a day's records do not last."""

    def __init__(self, ledger: Ledger) -> None:
        self._ledger = ledger
        self._times: defaultdict[tuple[str, str], Times] = defaultdict(dict)
        self._quoted: set[tuple[str, str, str]] = set()
        self._trading = {hours.market for hours in ledger.all(TradingHours) if not hours.over}
        ledger.watch(TradingHours, self._follow_hours)

    def lines(self) -> list[ReportLine]:
        """A day that has opened counts in full, with what was earned by the venue's time."""
        ledger, lines = self._ledger, []
        for hours in ledger.all(TradingHours):
            if hours.market in self._trading:
                self._add_day(hours)
        for firm, market, isin in sorted(self._quoted):
            rules = ledger.table(Rulebook)[market].commitments
            if rules and (times := self._times[firm, market].get(isin)):
                met = reaches(*times, rules.time_percent)
                lines.append(ReportLine(firm, market, isin, share(*times), met, *times))
        return lines

    def _follow_hours(self, hours: TradingHours) -> None:
        if not hours.over:
            self._trading.add(hours.market)
        elif hours.market in self._trading:
            self._add_day(hours)

    def _add_day(self, hours: TradingHours) -> None:
        ledger, market = self._ledger, hours.market
        self._trading.remove(market)
        if ledger.now <= hours.opens:
            return
        for firm in (maker.code for maker in makers_on(ledger, market)):
            today = day_times(ledger, firm, hours, ledger.now)
            self._times[firm, market] = added(self._times[firm, market], today)
            if tally := ledger.get(Tally, maker_key(firm, market)):
                self._quoted.update((firm, market, isin) for isin in tally.bonds)
