"""Does an event fit a drill's pattern, such as `{ event = "order", size = ">= {size}" }`?"""

import operator
import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from decimal import Decimal, InvalidOperation
from typing import Any

from terminal.protocol.words import ROME
from terminal.rules.training.formulas import FormulaError, Names, fill
from terminal.rules.training.vocabulary import PLACING_KEYS

_COMPARISON = re.compile(r"(>=|<=|!=|>|<)\s*(.*)", re.DOTALL)
_SIGNS: dict[str, Callable[[Any, Any], bool]] = {
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    "<=": operator.le,
    ">": operator.gt,
    "<": operator.lt,
}


def fits(pattern: Mapping[str, Any], fields: Mapping[str, Any], names: Names) -> bool:
    """A pattern that needs a value not yet known fits nothing."""
    wanted = {key: value for key, value in pattern.items() if key not in PLACING_KEYS}
    try:
        return _fits(wanted, fields, names)
    except (FormulaError, InvalidOperation, TypeError, ValueError):
        return False


def comparisons(wanted: Any) -> list[tuple[str, Any]]:
    """`> 1 and <= 5` is two, and a plain value is one."""
    if not (isinstance(wanted, str) and _COMPARISON.match(wanted)):
        return [("=", wanted)]
    parts = [(_COMPARISON.match(part.strip()), part) for part in wanted.split(" and ")]
    return [(found[1], found[2].strip()) if found else ("=", part) for found, part in parts]


def _fits(wanted: Any, actual: Any, names: Names) -> bool:
    if isinstance(wanted, dict):
        return all(_fits(each, _part(actual, key), names) for key, each in wanted.items())
    if isinstance(wanted, list):
        return any(_fits(each, actual, names) for each in wanted)
    return all(_holds(actual, sign, fill(value, names)) for sign, value in comparisons(wanted))


def _part(whole: Any, key: str) -> Any:
    """Keys ignore case, since some are names that a trainee typed."""
    if isinstance(whole, list | tuple):
        whole = {str(index): each for index, each in enumerate(whole)}
    if not isinstance(whole, Mapping):
        return None
    return next((each for name, each in whole.items() if name.lower() == key.lower()), None)


def _holds(actual: Any, sign: str, wanted: Any) -> bool:
    if actual is None:
        return sign == "!="
    if isinstance(actual, datetime) and not isinstance(wanted, datetime):
        actual, wanted = actual.astimezone(ROME).time(), time.fromisoformat(str(wanted))
    elif isinstance(actual, int | float | Decimal) and not isinstance(actual, bool):
        actual, wanted = Decimal(str(actual)), Decimal(str(wanted))
    elif isinstance(actual, str | bool) or type(actual) is date:
        actual, wanted = str(actual).lower(), str(wanted).lower()
    return _SIGNS[sign](actual, wanted)
