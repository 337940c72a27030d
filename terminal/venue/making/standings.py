"""The daily and monthly record, notices and demotion (EBM 4.11, AM 4.9, IT 22)."""

from collections import defaultdict

from msgspec.structs import replace

from terminal.protocol.bonds import BondType
from terminal.protocol.book import CancelQuote, Quote, QuoteStatus, quote_key
from terminal.protocol.directory import Participant
from terminal.protocol.making.acts import DemoteMaker, ReinstateMaker
from terminal.protocol.making.record import ALLOCATED, MonthRecord, Standing, month_of, standing_key
from terminal.protocol.making.terms import CommitmentRules
from terminal.protocol.making.today import Tally, TradingHours, maker_key
from terminal.protocol.rulebook import Role
from terminal.rules.making.acts import group_words
from terminal.rules.making.criteria import commitment_rules, makers_on
from terminal.rules.making.scoring import after_month, day_times, owed_listings, scores, with_day
from terminal.venue.ledger import Ledger
from terminal.venue.making.timekeeper import Timekeeper
from terminal.venue.order_books import OrderBooks
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers


class Standings(OperatorDesk):
    def __init__(self, ledger: Ledger, books: OrderBooks, timekeeper: Timekeeper) -> None:
        super().__init__(ledger)
        self._cancel = books.handlers()[CancelQuote]
        self._timekeeper = timekeeper
        self._trading: set[str] = set()
        """A venue that starts after the close has no day to record."""
        ledger.watch(TradingHours, self._follow_hours)

    def performers(self) -> Performers:
        return {DemoteMaker: self._demote, ReinstateMaker: self._reinstate}

    def recover(self) -> None:
        self._trading = {hours.market for hours in self.ledger.all(TradingHours) if not hours.over}

    def start_day(self) -> None:
        """Each maker is written to once, however many of its groups have news."""
        ledger = self.ledger
        news: defaultdict[str, list[str]] = defaultdict(list)
        for month in list(ledger.all(MonthRecord)):
            if month.month != month_of(ledger.day):
                if rules := commitment_rules(ledger, month.market):
                    news[month.firm] += self._judge(month, rules)
                ledger.post(replace(month, judged=True))
        for firm, lines in news.items():
            if lines:
                self.tell(firm, " ".join(lines))

    def _follow_hours(self, hours: TradingHours) -> None:
        if not hours.over:
            self._trading.add(hours.market)
        elif hours.market in self._trading:
            self._trading.remove(hours.market)
            self._record_day(hours)

    def _record_day(self, hours: TradingHours) -> None:
        ledger, market = self.ledger, hours.market
        if (rules := commitment_rules(ledger, market)) is None:
            return
        self._timekeeper.settle(market)
        for firm in makers_on(ledger, market):
            times = day_times(ledger, firm.code, hours, hours.closes)
            groups = scores(ledger, firm.code, market, rules, times)
            tally = ledger.get(Tally, maker_key(firm.code, market))
            new = MonthRecord(firm.code, market, month_of(ledger.day))
            month = ledger.get(MonthRecord, new.key) or new
            illustrative = tally is not None and tally.illustrative
            ledger.post(with_day(month, ledger.day, times, groups, illustrative))

    def _judge(self, month: MonthRecord, rules: CommitmentRules) -> list[str]:
        """Returns what the maker must be told."""
        ledger, firm, market = self.ledger, month.firm, month.market
        noticed, demotable, cleared = [], [], []
        for group, score in scores(ledger, firm, market, rules, month.bonds).items():
            old = ledger.get(Standing, standing_key(firm, market, group))
            old = old or Standing(firm, market, group)
            if old.demoted:
                continue
            ledger.post(new := after_month(old, month.month, score, rules))
            where = group_words(ledger, market, group)
            if new.notice and not old.notice:
                noticed.append(where)
            elif new.demotable and not old.demotable:
                demotable.append(where)
            elif old.notice and not new.notice:
                cleared.append(where)
        more = rules.months_to_demotion
        sentences = (
            (noticed, f"Notice of breach in {{}}: {more} more failing months allow demotion"),
            (demotable, f"You may be demoted in {{}}: {more} failing months followed the notice"),
            (cleared, "The notice in {} is cleared"),
        )
        return [
            f"{text.format(', '.join(places))} ({rules.article})."
            for places, text in sentences
            if places
        ]

    def _demote(self, act: DemoteMaker) -> None:
        ledger = self.ledger
        rules = commitment_rules(ledger, act.market)
        assert rules is not None
        for listing in owed_listings(ledger, act.firm, act.market):
            quote = ledger.get(Quote, quote_key(act.firm, act.market, listing.isin))
            covered = act.group in (ALLOCATED, listing.bond_type)
            if covered and quote and quote.status is not QuoteStatus.ENDED:
                self._cancel(act.firm, CancelQuote(act.market, listing.isin))
        standing = ledger.table(Standing)[standing_key(act.firm, act.market, act.group)]
        ledger.post(replace(standing, demoted=ledger.day))
        self._give_role(act, Role(rules.demoted_to))

    def _reinstate(self, act: ReinstateMaker) -> None:
        old = self.ledger.table(Standing)[standing_key(act.firm, act.market, act.group)]
        self.ledger.post(
            Standing(act.firm, act.market, act.group, old.months, illustrative=old.illustrative)
        )
        self._give_role(act, Role.MARKET_MAKER)

    def _give_role(self, act: DemoteMaker | ReinstateMaker, role: Role) -> None:
        firm, market = self.ledger.table(Participant)[act.firm], act.market
        if act.group == ALLOCATED:
            firm = replace(firm, roles=firm.roles | {market: role})
        else:
            classes = firm.class_roles.get(market, {}) | {BondType(act.group): role}
            firm = replace(firm, class_roles=firm.class_roles | {market: classes})
        self.ledger.post(firm)
        where = group_words(self.ledger, market, act.group)
        self.tell(act.firm, f"You are now a {role.label} in {where}: {act.reason}")
