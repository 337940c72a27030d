"""A maker need not quote on a bank holiday of the country where it does business."""

from datetime import date

import QuantLib as ql

_CALENDARS = {
    "AT": ql.Austria(),
    "CH": ql.Switzerland(),
    "DE": ql.Germany(ql.Germany.Settlement),
    "DK": ql.Denmark(),
    "FI": ql.Finland(),
    "FR": ql.France(),
    "GB": ql.UnitedKingdom(),
    "IT": ql.Italy(),
    "NO": ql.Norway(),
    "SE": ql.Sweden(),
}


def is_bank_holiday(country: str, day: date) -> bool:
    """For a country with no calendar here, the operator grants each holiday as an exemption."""
    calendar = _CALENDARS.get(country)
    return calendar is not None and bool(calendar.isHoliday(ql.Date(day.day, day.month, day.year)))
