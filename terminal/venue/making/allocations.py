"""Makes each month's allocation, and keeps the spreads that say which bonds trade most (IT 21)."""

from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal

from terminal.protocol.base import listing_key
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.making.record import BondAllocation, MonthlySpreads, month_of
from terminal.protocol.making.terms import AllocationRules
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.spreads import SpreadSamples
from terminal.rules.making.allocation import allocate, eligible, most_traded
from terminal.rules.making.criteria import commitment_rules, makers_on
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger

_NO_SAMPLES = (Decimal(), 0)


class Allocations(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        self._samples = dict(ledger.table(SpreadSamples))
        ledger.watch(SpreadSamples, self._keep_spreads)

    def recover(self) -> None:
        self.start_day()

    def start_day(self) -> None:
        ledger, month = self.ledger, month_of(self.ledger.day)
        done = {each.market for each in ledger.all(BondAllocation) if each.month == month}
        for rulebook in ledger.all(Rulebook):
            rules = rulebook.commitments
            if rules and rules.allocation and rulebook.market not in done:
                self._allocate(rulebook.market, rules.allocation)

    def _allocate(self, market: str, rules: AllocationRules) -> None:
        ledger, first = self.ledger, self.ledger.day.replace(day=1)
        listed = (
            each
            for each in ledger.all(Instrument)
            if ledger.get(Listing, listing_key(market, each.bond.isin))
        )
        bonds = eligible(listed, rules, first)
        busy = most_traded(bonds, self._average_spreads(market, first))
        makers = [firm.code for firm in makers_on(ledger, market)]
        hands = allocate(bonds, busy, makers, rules, turn=first.year * 12 + first.month)
        for firm, isins in hands.items():
            tight = tuple(isin for isin in isins if isin in busy)
            ledger.post(BondAllocation(firm, market, month_of(first), tuple(isins), tight))

    def _average_spreads(self, market: str, first: date) -> dict[str, Decimal]:
        """Over the two months before."""
        kept = self.ledger.get(MonthlySpreads, market) or MonthlySpreads(market, {})
        totals: defaultdict[str, tuple[Decimal, int]] = defaultdict(lambda: _NO_SAMPLES)
        for _ in range(2):
            first = (first - timedelta(days=1)).replace(day=1)
            for isin, (total, count) in kept.months.get(month_of(first), {}).items():
                totals[isin] = (totals[isin][0] + total, totals[isin][1] + count)
        return {isin: total / count for isin, (total, count) in totals.items()}

    def _keep_spreads(self, samples: SpreadSamples) -> None:
        """The close empties the day's samples, so the ones before that are the whole day's."""
        ledger, market = self.ledger, samples.market
        day, self._samples[market] = self._samples.get(market), samples
        rules = commitment_rules(ledger, market)
        if samples.totals or not (day and rules and rules.allocation):
            return
        kept = ledger.get(MonthlySpreads, market) or MonthlySpreads(market, {})
        month = dict(kept.months.get(month_of(ledger.day), {}))
        for isin, (total, count) in day.totals.items():
            before = month.get(isin, _NO_SAMPLES)
            month[isin] = (before[0] + total, before[1] + count)
        months = kept.months | {month_of(ledger.day): month}
        ledger.post(MonthlySpreads(market, dict(sorted(months.items())[-2:])))
