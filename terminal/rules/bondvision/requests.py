"""May this client send this request for quotes? (BV 4.4.6, 4.6.1)"""

from collections import Counter
from contextlib import AbstractContextManager
from datetime import date

from terminal.pricing.calendars import add_business_days, is_business_day
from terminal.protocol.base import Side
from terminal.protocol.bondvision.rfq import AutoExecution, RequestQuotes, RfqKind
from terminal.protocol.bondvision.terms import RfqRules
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from terminal.protocol.words import counted, date_words
from terminal.rules.bondvision.market import about, article, rfq_rules
from terminal.rules.permissions import permit
from terminal.rules.terms import check_size

LEG_COUNTS = {RfqKind.OUTRIGHT: 1, RfqKind.SWITCH: 2, RfqKind.BUTTERFLY: 3}
WIDEST_TOLERANCE_BP = 100


def check_request(records: Records, firm: str, request: RequestQuotes) -> list[Listing]:
    rules = rfq_rules(records, request.market)
    rule = article(records, request.market, "rfq")
    if cause := _wrong_count(request, rules):
        raise Refused(Reason.MALFORMED, cause, field="legs", rule=rule)
    listings = []
    for index, leg in enumerate(request.legs):
        with about_leg(request.kind, index, f"legs[{index}].{{}}"):
            listing = permit(records, firm, Action.REQUEST_QUOTE, request.market, leg.isin)
            check_size(records, listing, leg.size, listing.sizes.min_trade)
        listings.append(listing)
    if cause := _wrong_shape(request, listings):
        raise Refused(Reason.MALFORMED, cause, field="legs", rule=rule)
    check_dealers(records, request.market, request.dealers)
    for dealer in request.dealers:
        with about(f"{dealer} cannot be asked", "dealers"):
            for leg in request.legs:
                permit(records, dealer, Action.ANSWER_REQUEST, request.market, leg.isin)
    if request.settlement_date:
        check_settlement(records, request.settlement_date, listings, rules)
    if request.auto:
        _check_auto(request.auto, len(request.dealers))
    return listings


def about_leg(kind: RfqKind, index: int, field: str) -> AbstractContextManager[None]:
    noun = "Line" if kind is RfqKind.LIST else "Leg"
    return about("" if kind is RfqKind.OUTRIGHT else f"{noun} {index + 1}", field)


def life_seconds(rules: RfqRules, kind: RfqKind) -> int:
    return {
        RfqKind.OUTRIGHT: rules.outright_seconds,
        RfqKind.SWITCH: rules.switch_seconds,
        RfqKind.BUTTERFLY: rules.butterfly_seconds,
        RfqKind.LIST: rules.list_seconds,
    }[kind]


def _wrong_count(request: RequestQuotes, rules: RfqRules) -> str:
    count = len(request.legs)
    if request.kind is RfqKind.LIST:
        fits = 1 <= count <= rules.max_list_legs
        return "" if fits else f"A list has from 1 to {rules.max_list_legs} lines, not {count}"
    needed = LEG_COUNTS[request.kind]
    kind = "An outright" if request.kind is RfqKind.OUTRIGHT else f"A {request.kind}"
    return "" if count == needed else f"{kind} has {counted(needed, 'leg')}, not {count}"


def _wrong_shape(request: RequestQuotes, listings: list[Listing]) -> str:
    kind, sides = request.kind, {leg.side for leg in request.legs}
    if kind is RfqKind.SWITCH and sides != set(Side):
        return "A switch buys one leg and sells the other"
    if kind is RfqKind.BUTTERFLY and sides != set(Side):
        return "A butterfly has two legs on one side and one on the other"
    most, times = Counter(listings).most_common(1)[0]
    if kind is not RfqKind.SWITCH and times > 1:
        return f"The bonds of a {kind} must all differ, and {most.name} is there {times} times"
    currencies = sorted({listing.currency for listing in listings})
    if kind is not RfqKind.LIST and len(currencies) > 1:
        return f"The legs of a {kind} must share a currency, not {' and '.join(currencies)}"
    return ""


def check_dealers(records: Records, market: str, dealers: tuple[str, ...]) -> None:
    rules, cause = rfq_rules(records, market), ""
    if not dealers:
        cause = "Choose at least one dealer"
    elif len(dealers) > rules.max_dealers:
        cause = f"At most {counted(rules.max_dealers, 'dealer')} may be asked, not {len(dealers)}"
    elif len(set(dealers)) < len(dealers):
        cause = f"Dealer {Counter(dealers).most_common(1)[0][0]} is named more than once"
    if cause:
        rule = article(records, market, "rfq")
        raise Refused(Reason.MALFORMED, cause, field="dealers", rule=rule)


def check_settlement(records: Records, day: date, listings: list[Listing], rules: RfqRules) -> None:
    today = records.table(TradingDay)[""].day
    calendar = records.table(Rulebook)[listings[0].market].settlement_calendar
    latest = add_business_days(calendar, today, rules.max_settlement_days)
    cause = ""
    if not today <= day <= latest:
        cause = f"must be from {date_words(today)} to {date_words(latest)}"
    elif not is_business_day(calendar, day):
        cause = f"is not a {calendar} business day"
    for listing in listings:
        bond = records.table(Instrument)[listing.isin].bond
        if not cause and day >= bond.maturity:
            cause = f"is not before {listing.name} matures on {date_words(bond.maturity)}"
        if not cause and bond.accrual_start and day < bond.accrual_start:
            cause = f"is before {listing.name} is issued on {date_words(bond.accrual_start)}"
    if cause:
        message = f"Settlement date {date_words(day)} {cause}"
        raise Refused(Reason.DATE, message, field="settlement_date")


def _check_auto(auto: AutoExecution, asked: int) -> None:
    if not 1 <= auto.min_quotes <= asked:
        cause = (
            f"Auto-execution cannot wait for {counted(auto.min_quotes, 'quote')}:"
            f" choose from 1 to the {counted(asked, 'dealer')} asked"
        )
        raise Refused(Reason.MALFORMED, cause, field="auto.min_quotes")
    if not (auto.tolerance_bp.is_finite() and 0 <= auto.tolerance_bp <= WIDEST_TOLERANCE_BP):
        cause = f"The tolerance to mid must be from 0 to {WIDEST_TOLERANCE_BP} basis points"
        raise Refused(Reason.PRICE, cause, field="auto.tolerance_bp")
