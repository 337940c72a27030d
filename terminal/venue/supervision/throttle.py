"""Limits each participant's messages a second (EBM 4.1)."""

from terminal.protocol.base import Command
from terminal.protocol.directory import Participant
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refusal
from terminal.protocol.supervision.traffic import ThrottleRate


class Throttle:
    """A token bucket for each firm, which holds one second's messages.

    It guards the machine, so whoever receives the messages runs it on real seconds. On the
    venue's clock, a paused practice market would never refill it.
    """

    def __init__(self, records: Records) -> None:
        self._records = records
        self._buckets: dict[str, tuple[float, float]] = {}

    def admit(self, firm: str, command: Command, seconds: float) -> Refusal | None:
        """`seconds` is a monotonic clock."""
        if command.withdraws or self._records.table(Participant)[firm].operator:
            return None
        rate = (self._records.get(ThrottleRate, "") or ThrottleRate()).messages_per_second
        tokens, then = self._buckets.get(firm, (rate, seconds))
        tokens = min(rate, tokens + (seconds - then) * rate)
        if tokens < 1:
            cause = (
                f"You have sent more than {rate} messages in a second, so nothing was done with"
                " this one. Withdrawing is always allowed"
            )
            return Refusal(Reason.THROTTLE, cause)
        self._buckets[firm] = (tokens - 1, seconds)
        return None
