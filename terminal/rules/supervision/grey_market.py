"""Bonds that trade between their announcement and their issue (EBM 2.1)."""

from datetime import datetime, timedelta
from decimal import Decimal

from stdnum import isin as isin_number

from terminal.pricing.calendars import calendar_of, is_business_day
from terminal.pricing.valuation import Valuation
from terminal.protocol.bonds import Bond
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import IssueBond, ListGreyBond, WithdrawBond
from terminal.protocol.trades import Trade
from terminal.protocol.words import counted, date_words
from terminal.rules.listings import bond_name, listings
from terminal.rules.supervision.decisions import stands

_LONGEST_WAIT = timedelta(days=60)
_SHORTEST_LIFE, _LONGEST_LIFE = timedelta(days=28), timedelta(days=100 * 366)
_COUPON_STEP, _HIGHEST_COUPON = Decimal("0.00001"), 25


def list_grey_bond(records: Records, act: ListGreyBond, now: datetime) -> str:
    instrument, listed = announced(records, act)
    names = ", ".join(records.table(Rulebook)[listing.market].name for listing in listed)
    settles = date_words(act.first_settlement)
    return f"List {instrument.name} ({act.isin}) on {names}, when issued, to settle on {settles}"


def issue_bond(records: Records, act: IssueBond, now: datetime) -> str:
    return f"Declare {_grey(records, act.isin).name} issued"


def withdraw_bond(records: Records, act: WithdrawBond, now: datetime) -> str:
    name = _grey(records, act.isin).name
    trades = sum(trade.isin == act.isin and stands(trade) for trade in records.all(Trade))
    return f"Withdraw {name}, and cancel its {counted(trades, 'trade')}"


def announced(records: Records, act: ListGreyBond) -> tuple[Instrument, list[Listing]]:
    """The bond and its listings, once its terms are known to be ones that can be valued."""
    today = records.table(TradingDay)[""]
    if not isin_number.is_valid(act.isin) or act.isin != isin_number.compact(act.isin):
        cause = f"ISIN {act.isin!r} is not valid: its length, letters or check digit are wrong"
        raise Refused(Reason.MALFORMED, cause, field="isin")
    if (known := records.get(Instrument, act.isin)) and (known.withdrawn or today.day) >= today.day:
        raise Refused(Reason.STATE, f"ISIN {act.isin} is already {known.name}", field="isin")
    bond = _bond(act, today)
    instrument = Instrument(bond, bond_name(bond), act.first_settlement, grey=True)
    listed = [
        listing
        for rulebook in records.all(Rulebook)
        for listing in listings(rulebook, [instrument], today.day)
    ]
    if not listed:
        cause = f"No market lists a {act.bond_type} in {act.currency!r}"
        raise Refused(Reason.UNKNOWN, cause, field="currency")
    return instrument, listed


def _bond(act: ListGreyBond, today: TradingDay) -> Bond:
    if not act.issuer.strip():
        raise Refused(Reason.MALFORMED, "The issuer is blank", field="issuer")
    coupon, settlement = act.coupon, act.first_settlement
    if not (coupon.is_finite() and 0 <= coupon <= _HIGHEST_COUPON) or coupon % _COUPON_STEP:
        cause = f"The coupon must be from 0 to {_HIGHEST_COUPON} percent, to five decimals at most"
        raise Refused(Reason.MALFORMED, cause, field="coupon")
    bond = Bond(
        isin=act.isin,
        type=act.bond_type,
        issuer=act.issuer.strip(),
        currency=act.currency,
        coupon=coupon.quantize(_COUPON_STEP).normalize() + 0,
        maturity=act.maturity,
        accrual_start=settlement,
    )
    if not today.day < settlement <= today.day + _LONGEST_WAIT or not is_business_day(
        calendar_of(bond), settlement
    ):
        cause = f"First settlement must be a business day in the next {_LONGEST_WAIT.days} days"
        raise Refused(Reason.DATE, cause, field="first_settlement")
    if not _SHORTEST_LIFE <= act.maturity - settlement <= _LONGEST_LIFE:
        cause = "Maturity must be from four weeks to 100 years after first settlement"
        raise Refused(Reason.DATE, cause, field="maturity")
    try:
        Valuation(bond, settlement, today.fixings)
    except PlainError as error:
        raise Refused(Reason.MALFORMED, str(error).rstrip("."), field="coupon") from None
    return bond


def _grey(records: Records, isin: str) -> Instrument:
    instrument = records.get(Instrument, isin)
    if instrument is None:
        raise Refused(Reason.UNKNOWN, f"ISIN {isin!r} is not a bond of this venue", field="isin")
    if not instrument.grey:
        state = "was withdrawn" if instrument.withdrawn else "has been issued"
        cause = f"{instrument.name} is not on the grey market: it {state}"
        raise Refused(Reason.STATE, cause, field="isin")
    return instrument
