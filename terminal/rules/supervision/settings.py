"""The thresholds and choices that the operator may change during the day (BV 2.1)."""

from datetime import datetime
from decimal import Decimal

from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import SetMethod, SetThresholds, SetThrottle
from terminal.protocol.supervision.stoppages import Thresholds
from terminal.protocol.words import size_words
from terminal.rules.listings import sizes_for
from terminal.rules.permissions import find_rulebook
from terminal.rules.supervision.cancellation import selected_method
from terminal.rules.supervision.scopes import scope_words, scopes_of
from terminal.rules.supervision.thresholds import percent_words

THRESHOLD_NAMES = {
    "static": "static breaker",
    "dynamic": "dynamic breaker",
    "price_limit": "price limit",
}
_STEP = Decimal("0.01")
_FEWEST_MESSAGES, _MOST_MESSAGES = 5, 100_000


def set_thresholds(records: Records, act: SetThresholds, now: datetime) -> str:
    scopes = scopes_of(records, act)
    if not scopes:
        cause = "That market's rulebook has no controls on prices: it takes only a size limit"
        raise Refused(Reason.STATE, cause, field="market")
    for field, name in THRESHOLD_NAMES.items():
        if (percent := getattr(act, field)) is None:
            continue
        if not (percent.is_finite() and _STEP <= percent <= 100) or percent % _STEP:
            cause = f"The {name} must be from 0.01 to 100 percent, in steps of 0.01"
            raise Refused(Reason.MALFORMED, f"{cause}, not {str(percent)[:24]}", field=field)
    if act.size_limit is not None:
        for scope in scopes:
            sizes = sizes_for(records.table(Rulebook)[scope.market], scope.isin)
            if act.size_limit < (least := max(sizes.min_quote, sizes.min_one_sided_quote)):
                cause = f"The size limit for {scope.subject} must be at least {size_words(least)}"
                raise Refused(Reason.SIZE, f"{cause}, the minimum quote", field="size_limit")
    if changes := threshold_words(act):
        return f"Set thresholds for {scope_words(records, act)}: {changes}"
    if not any((own := records.get(Thresholds, scope.key)) and own.in_force for scope in scopes):
        raise Refused(Reason.MALFORMED, "Give at least one threshold", field="static")
    return f"Remove the operator's thresholds for {scope_words(records, act)}"


def threshold_words(change: SetThresholds | Thresholds) -> str:
    given = {name: getattr(change, field) for field, name in THRESHOLD_NAMES.items()}
    words = [f"{name} {percent_words(each)}" for name, each in given.items() if each]
    if change.size_limit:
        words.append(f"size limit {size_words(change.size_limit)}")
    return ", ".join(words)


def set_throttle(records: Records, act: SetThrottle, now: datetime) -> str:
    if not _FEWEST_MESSAGES <= act.messages_per_second <= _MOST_MESSAGES:
        cause = f"The throttle must be from {_FEWEST_MESSAGES} to {_MOST_MESSAGES:,} a second"
        raise Refused(Reason.MALFORMED, cause, field="messages_per_second")
    return f"Allow each participant {act.messages_per_second:,} messages a second"


def set_method(records: Records, act: SetMethod, now: datetime) -> str:
    rulebook = find_rulebook(records, act.market)
    methods = rulebook.cancellation.methods if rulebook.cancellation else ()
    if act.method not in methods:
        cause = f"{rulebook.name} allows {', '.join(methods) or 'no method'}, not {act.method}"
        raise Refused(Reason.STATE, cause, field="method")
    if act.method == selected_method(records, act.market):
        raise Refused(Reason.STATE, f"{rulebook.name} already uses {act.method}", field="method")
    return f"Find fair value on {rulebook.name} by {act.method}"
