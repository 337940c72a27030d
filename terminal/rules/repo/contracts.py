"""Is this a contract that the market trades, and may this firm trade it now? (IT 28, 37; BV 4.2)"""

from datetime import date, timedelta
from decimal import Decimal
from typing import NamedTuple

from terminal.pricing.calendars import is_business_day
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Participant
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.contracts import CollateralKind, Contract, Form, TermDates, term_key
from terminal.protocol.repo.terms import Basket, RepoRules, Term
from terminal.protocol.rulebook import Action, Rulebook, Sizes
from terminal.protocol.supervision.stoppages import Stoppage, scope_key
from terminal.protocol.words import date_words, day_words, moment_words
from terminal.rules.listings import sizes_for
from terminal.rules.permissions import check_phase, find_participant, find_role, find_rulebook
from terminal.rules.supervision.stoppages import suspension
from terminal.rules.terms import field_label, on_tick

_LATEST_END = timedelta(days=380)


class RepoListing(NamedTuple):
    """A contract on one market, with today's dates and terms. `name` is the whole contract's."""

    market: str
    contract: Contract
    name: str
    collateral_name: str
    kind: CollateralKind
    bond_type: BondType | None
    start: date
    end: date
    currency: str
    tick: Decimal
    sizes: Sizes
    ccp_eligible: bool

    @property
    def key(self) -> str:
        return self.contract.key_on(self.market)

    @property
    def isin(self) -> str:
        """For a basket, its code."""
        return self.contract.collateral

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def decimals(self) -> int:
        return max(0, -int(self.tick.as_tuple().exponent))


def permit_repo(
    records: Records, firm: str, action: Action, market: str, contract: Contract
) -> RepoListing:
    """Returns the contract to act on, or raises `Refused` with the reason."""
    repo_rules(records, market)
    rulebook = records.table(Rulebook)[market]
    role = find_role(find_participant(records, firm), action, rulebook)
    listing = find_contract(records, market, contract)
    if stop := suspension(records, firm) or repo_stoppage(records, listing):
        rule = rulebook.article("controls")
        raise Refused(Reason.SUSPENDED, stop.words, rule=rule, until=stop.until)
    check_phase(records, rulebook, role, action)
    if (term := past_cut_off(records, listing)) and term.cut_off:
        what = f"starting {day_words(term.start)}" if contract.start else f"in {term.term}"
        cause = f"Trading {what} ended at its cut-off, {moment_words(term.cut_off, today(records))}"
        raise Refused(
            Reason.PHASE, cause, field="contract.term", rule=rulebook.article("contracts")
        )
    return listing


def find_contract(records: Records, market: str, contract: Contract) -> RepoListing:
    """Asks nothing of the firm, the phase or the cut-off."""
    rules, rulebook = repo_rules(records, market), records.table(Rulebook)[market]
    start, end = _dates(records, rulebook, contract)
    code, bond_type = contract.collateral, None
    if basket := rules.baskets.get(code):
        name, eligible = basket.name, basket.ccp_eligible
        kind = CollateralKind.TRI_PARTY if basket.tri_party else CollateralKind.GC
        if basket.tri_party and contract.form is Form.BUY_SELL_BACK:
            cause = f"{name} is a tri-party basket, which trades only as classic repo"
            rule = rulebook.article("contracts")
            raise Refused(Reason.MALFORMED, cause, field="contract.form", rule=rule)
    else:
        instrument = find_collateral(records, rulebook, code, start, end)
        name, kind, bond_type = instrument.name, CollateralKind.SPECIFIC, instrument.bond.type
        eligible = bond_type in rulebook.clearing.classes
    term = f"{day_words(start)}–{date_words(end)}" if contract.start else contract.term.value
    return RepoListing(
        market=market,
        contract=contract,
        name=f"{name} {term}" + ("" if contract.form is Form.CLASSIC else " buy/sell-back"),
        collateral_name=name,
        kind=kind,
        bond_type=bond_type,
        start=start,
        end=end,
        currency=rulebook.currencies[0],
        tick=rulebook.ticks.standard,
        sizes=sizes_for(rulebook, code),
        ccp_eligible=eligible,
    )


def repo_rules(records: Records, market: str) -> RepoRules:
    rulebook = find_rulebook(records, market)
    if rulebook.repo is None:
        raise Refused(Reason.UNKNOWN, f"{rulebook.name} is not a repo market", field="market")
    return rulebook.repo


def repo_markets(records: Records) -> dict[str, RepoRules]:
    return {each.market: each.repo for each in records.all(Rulebook) if each.repo}


def collateral_bonds(records: Records, market: str) -> list[Instrument]:
    """The bonds that the market takes today, for a short enough term, by class and maturity."""
    rulebook, day = records.table(Rulebook)[market], today(records)
    found = [each for each in records.all(Instrument) if not _fault(rulebook, each, day, day)]
    return sorted(found, key=lambda e: (rulebook.classes.index(e.bond.type), e.bond.maturity))


def find_collateral(
    records: Records,
    rulebook: Rulebook,
    isin: str,
    start: date,
    end: date,
    field: str = "contract.collateral",
) -> Instrument:
    if (instrument := records.get(Instrument, isin)) is None:
        baskets = ", ".join(repo_rules(records, rulebook.market).baskets)
        cause = f"{isin!r} is neither a bond of this venue nor one of the baskets {baskets}"
        raise Refused(Reason.UNKNOWN, cause, field=field)
    if fault := _fault(rulebook, instrument, start, end):
        cause = f"{instrument.name} {fault[1]}"
        raise Refused(fault[0], cause, field=field, rule=rulebook.article("contracts"))
    return instrument


def in_basket(basket: Basket, bond: Bond, start: date) -> bool:
    latest = (start.year + (basket.max_years or 999), start.month, start.day)
    return bond.type in basket.classes and bond.maturity.timetuple()[:3] <= latest


def check_rate(records: Records, listing: RepoListing, rate: Decimal, field: str = "rate") -> None:
    """Zero and negative rates are as good as any."""
    rules = repo_rules(records, listing.market)
    if not (rate.is_finite() and rules.lowest_rate <= rate <= rules.highest_rate):
        cause = f"must be from {rules.lowest_rate}% to {rules.highest_rate}%"
    elif rate != on_tick(rate, listing.tick):
        cause = f"is not a multiple of the tick, {listing.tick}"
    else:
        return
    raise Refused(Reason.PRICE, f"{field_label(field)} {str(rate)[:24]} {cause}", field=field)


def uses_ccp(records: Records, market: str, firm: str) -> bool:
    participant = records.table(Participant)[firm]
    return participant.ccp_member and market not in participant.bilateral_on


def clears(records: Records, listing: RepoListing, *firms: str) -> bool:
    return listing.ccp_eligible and all(uses_ccp(records, listing.market, each) for each in firms)


def repo_stoppage(records: Records, listing: RepoListing) -> Stoppage | None:
    """The widest suspension in force: of the market, the class or the bond."""
    if stoppages := records.table(Stoppage):
        market, code = listing.market, listing.contract.collateral
        for key in (
            scope_key(market),
            scope_key(market, listing.bond_type),
            scope_key(market, isin=code),
        ):
            if (found := stoppages.get(key)) and found.active:
                return found
    return None


def past_cut_off(records: Records, listing: RepoListing) -> TermDates | None:
    """The term whose cut-off stops it. Broken dates follow a term that starts on the same day."""
    if listing.contract.term is not Term.BROKEN:
        term = records.table(TermDates)[term_key(listing.market, listing.contract.term)]
        return None if term.open else term
    ended = (each for each in records.all(TermDates) if not each.open)
    return next((e for e in ended if (e.market, e.start) == (listing.market, listing.start)), None)


def today(records: Records) -> date:
    return records.table(TradingDay)[""].day


def _fault(
    rulebook: Rulebook, instrument: Instrument, start: date, end: date
) -> tuple[Reason, str] | None:
    bond = instrument.bond
    if bond.type not in rulebook.classes or bond.currency not in rulebook.currencies:
        takes = f"{', '.join(rulebook.classes)} in {', '.join(rulebook.currencies)}"
        return Reason.UNKNOWN, f"is not eligible on {rulebook.name}, which takes {takes}"
    issued = max(bond.accrual_start or date.min, instrument.first_settlement or date.min)
    if instrument.grey or instrument.withdrawn or start < issued:
        return Reason.DATE, f"has not been issued by the start, {date_words(start)}"
    if end >= bond.maturity:
        matures, ends = date_words(bond.maturity), date_words(end)
        return Reason.DATE, f"matures on {matures}: the repo must end before then, not on {ends}"
    return None


def _dates(records: Records, rulebook: Rulebook, contract: Contract) -> tuple[date, date]:
    start, end = contract.start, contract.end
    if contract.term is not Term.BROKEN:
        if start or end:
            cause = f"{contract.term} has its own dates: for others, the term is broken"
        elif term := records.get(TermDates, term_key(rulebook.market, contract.term)):
            return term.start, term.end
        else:
            cause = f"{rulebook.name} has no {contract.term} term"
        raise Refused(Reason.DATE, cause, field="contract.term")
    if start is None or end is None:
        raise Refused(Reason.DATE, "Broken dates need a start and an end", field="contract.start")
    first = today(records)
    for name, day, earliest in (("start", start, first), ("end", end, start)):
        if day < earliest or (name == "end" and end == start):
            cause = "is before today" if name == "start" else "must be after the start"
        elif day > first + _LATEST_END:
            cause = f"is more than {_LATEST_END.days} days away"
        elif not is_business_day(rulebook.settlement_calendar, day):
            cause = f"is not a {rulebook.settlement_calendar} business day"
        else:
            continue
        cause = f"The {name}, {date_words(day)}, {cause}"
        raise Refused(Reason.DATE, cause, field=f"contract.{name}")
    return start, end
