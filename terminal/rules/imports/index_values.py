"""Imported index values, and how they join the simulated ones."""

import re
from datetime import date
from decimal import Decimal

from terminal.pricing.fixings import illustrative_fixings
from terminal.pricing.rounding import half_up
from terminal.protocol.bonds import Fixings
from terminal.protocol.day import TradingDay
from terminal.protocol.imports.reference import ImportIndexValues, IndexValues
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import counted
from terminal.rules.supervision.operator import check_operator

_FIRST_MONTH = "1996-01"
_HICP_RANGE, _EURIBOR_RANGE = (25, 1000), (-2, 15)
_STEP = Decimal("0.00001")


def check_import(records: Records, firm: str, command: ImportIndexValues) -> str:
    """Returns the import in words."""
    check_operator(records, firm)
    for month, value in command.hicp.items():
        check_hicp(month, value, records.table(TradingDay)[""].day)
    parts = [f"{counted(len(command.hicp), 'month')} of HICP"] if command.hicp else []
    if command.euribor is not None:
        check_euribor(command.euribor)
        parts.append(f"six-month Euribor at {command.euribor:f}%")
    if not parts:
        raise Refused(Reason.MALFORMED, "There is no index value to import", field="hicp")
    return f"Import {' and '.join(parts)}"


def check_hicp(month: str, value: Decimal, day: date) -> None:
    if not re.fullmatch(r"[0-9]{4}-(0[1-9]|1[0-2])", month):
        raise Refused(Reason.MALFORMED, f"{month[:24]!r} is not a month like 2026-09", field="hicp")
    if not _FIRST_MONTH <= month <= f"{day:%Y-%m}":
        cause = f"The HICP runs from {_FIRST_MONTH} to this month, so there is none for {month}"
        raise Refused(Reason.DATE, cause, field="hicp")
    _check_range(f"The HICP for {month}, an index level,", value, *_HICP_RANGE, "hicp")


def check_euribor(value: Decimal) -> None:
    _check_range("Euribor, in percent,", value, *_EURIBOR_RANGE, "euribor")


def fixings_with(imported: IndexValues, day: date) -> Fixings:
    """A month that was not imported follows the simulated path from the nearest one that was.

    Published series are rebased every ten years, so their level need not be the simulation's.
    """
    simulated = illustrative_fixings(day)
    hicp = simulated.hicp
    if anchors := {_number(month): month for month in imported.hicp if month in hicp}:
        hicp = {}
        for month, value in simulated.hicp.items():
            place = _number(month)
            nearest = anchors[min(anchors, key=lambda anchor: (abs(anchor - place), anchor))]
            hicp[month] = half_up(value * imported.hicp[nearest] / simulated.hicp[nearest], 2)
    euribor = simulated.euribor if imported.euribor is None else imported.euribor
    return Fixings(euribor=euribor, hicp=hicp | imported.hicp)


def _number(month: str) -> int:
    return int(month[:4]) * 12 + int(month[5:])


def _check_range(name: str, value: Decimal, lowest: int, highest: int, field: str) -> None:
    if not (value.is_finite() and lowest <= value <= highest):
        cause = f"{name} must be from {lowest} to {highest:,}, not {value}"
        raise Refused(Reason.MALFORMED, cause, field=field)
    if value != value.quantize(_STEP) or value.adjusted() < -30:
        raise Refused(Reason.MALFORMED, f"{name} has more than five decimals", field=field)
