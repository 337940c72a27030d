"""A maker need not quote on a bank holiday of the country where it does business."""

from datetime import date, timedelta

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
    "US": ql.UnitedStates(ql.UnitedStates.Settlement),
}

# QuantLib lacks these. Each has TARGET's holidays, these days and months, and these days after
# Easter Monday. Regional holidays are left to the operator.
_ASCENSION, _WHIT_MONDAY, _CORPUS_CHRISTI = 38, 49, 59
_OWN = {
    "BE": ("21/07 15/08 01/11 11/11", (_ASCENSION, _WHIT_MONDAY)),
    "ES": ("06/01 15/08 12/10 01/11 06/12 08/12", ()),
    "LU": ("09/05 23/06 15/08 01/11", (_ASCENSION, _WHIT_MONDAY)),
    "NL": ("27/04", (_ASCENSION, _WHIT_MONDAY)),
    "PT": ("25/04 10/06 15/08 05/10 01/11 01/12 08/12", (_CORPUS_CHRISTI,)),
}


def is_bank_holiday(country: str, day: date) -> bool:
    """For a country with no calendar here, the operator grants each holiday as an exemption."""
    if country in _OWN:
        fixed, movable = _OWN[country]
        easter = any(_is_easter_monday(day - timedelta(days)) for days in movable)
        return easter or f"{day:%d/%m}" in fixed.split() or _closed(ql.TARGET(), day)
    return country in _CALENDARS and _closed(_CALENDARS[country], day)


def _is_easter_monday(day: date) -> bool:
    return day.weekday() == 0 and day.month in (3, 4) and _closed(ql.TARGET(), day)


def _closed(calendar: ql.Calendar, day: date) -> bool:
    return bool(calendar.isHoliday(ql.Date(day.day, day.month, day.year)))
