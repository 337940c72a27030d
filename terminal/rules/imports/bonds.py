"""Which bonds a venue can take. The reader skips the others, and the venue refuses them."""

from collections.abc import Iterable
from datetime import date, timedelta
from decimal import Decimal

from stdnum import isin as isin_number

from terminal.pricing.conventions import CONVENTIONS
from terminal.pricing.terms import check_terms
from terminal.pricing.valuation import Valuation
from terminal.protocol.bonds import Bond, BondType, Fixings
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument
from terminal.protocol.errors import PlainError
from terminal.protocol.imports.reference import ImportBonds
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.words import counted, date_words
from terminal.rules.supervision.operator import check_operator

MOST_BONDS = 5000
"""On one venue, matured ones aside."""
LONGEST_ISSUER = 60

_COUPON_STEP, _HIGHEST_COUPON, _LOWEST_SPREAD = Decimal("0.000001"), 25, -2
_LONGEST_LIFE, _LONGEST_WAIT = timedelta(days=101 * 366), timedelta(days=60)


def check_import(records: Records, firm: str, command: ImportBonds) -> str:
    """Returns the import in words."""
    check_operator(records, firm)
    if not command.bonds:
        raise Refused(Reason.MALFORMED, "There is no bond to import", field="bonds")
    if len(command.bonds) > (room := room_for_bonds(records)):
        cause = f"A venue holds {MOST_BONDS:,} bonds, so there is room for {room:,} more"
        raise Refused(Reason.STATE, cause, field="bonds")
    today, seen = records.table(TradingDay)[""], set()
    for place, bond in enumerate(command.bonds):
        try:
            if bond.isin in seen:
                raise PlainError("It is given twice")
            seen.add(bond.isin)
            check_new(records, bond)
            check_bond(bond, records.all(Rulebook), today.day, today.fixings)
        except PlainError as error:
            cause = f"Bond {bond.isin[:24]!r}: {error}"
            raise Refused(Reason.MALFORMED, cause, field=f"bonds[{place}]") from None
    return f"Import {counted(len(command.bonds), 'bond')}"


def room_for_bonds(records: Records) -> int:
    day = records.table(TradingDay)[""].day
    return max(0, MOST_BONDS - sum(each.bond.maturity > day for each in records.all(Instrument)))


def check_new(records: Records, bond: Bond) -> None:
    """Quotes and trades rest on a bond's terms, so an import never changes them."""
    if known := records.get(Instrument, bond.isin):
        raise PlainError(other_terms(records, bond) or f"The venue already has it, as {known.name}")


def other_terms(records: Records, bond: Bond) -> str:
    """Says so if the venue knows this ISIN as a different bond."""
    known = records.get(Instrument, bond.isin)
    old = known.bond if known else bond
    if (old.type, old.coupon, old.maturity) == (bond.type, bond.coupon, bond.maturity):
        return ""
    terms = f"{old.type} {old.coupon}% of {date_words(old.maturity)}"
    return f"The venue has it on other terms, which stay: {terms}"


def check_isin(isin: str) -> None:
    if not (isin.isascii() and isin_number.is_valid(isin) and isin == isin_number.compact(isin)):
        raise PlainError("The ISIN is not valid: its length, letters or check digit are wrong")


def check_bond(bond: Bond, rulebooks: Iterable[Rulebook], day: date, fixings: Fixings) -> None:
    """Refuses a bond that no market lists, or that could not be valued."""
    check_isin(bond.isin)
    if len(bond.issuer) > LONGEST_ISSUER or not bond.issuer.isprintable():
        raise PlainError(f"The issuer must be one line of at most {LONGEST_ISSUER} characters")
    if not any(
        bond.type in each.classes and bond.currency in each.currencies for each in rulebooks
    ):
        raise PlainError(f"No market lists a {bond.type} in {bond.currency[:24]}")
    coupon, lowest = bond.coupon, _LOWEST_SPREAD if bond.type is BondType.CCTEU else 0
    if not (coupon.is_finite() and lowest <= coupon <= _HIGHEST_COUPON):
        raise PlainError(f"The coupon must be from {lowest} to {_HIGHEST_COUPON}%, not {coupon}")
    if coupon != coupon.quantize(_COUPON_STEP):
        raise PlainError(f"The coupon {coupon} has more than six decimals")
    if bond.maturity <= day:
        raise PlainError(f"It matured on {date_words(bond.maturity)}")
    if bond.maturity - day > _LONGEST_LIFE:
        raise PlainError(f"The maturity {date_words(bond.maturity)} is over 100 years away")
    if bond.accrual_start and bond.accrual_start - day > _LONGEST_WAIT:
        raise PlainError(f"It is not issued until {date_words(bond.accrual_start)}")
    try:
        check_terms(bond)
        if CONVENTIONS[bond.type].indexed:
            Valuation(bond, max(day, bond.accrual_start or day), fixings)
    except PlainError as error:
        raise PlainError(str(error).rstrip(".")) from None
