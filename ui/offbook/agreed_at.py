"""The field for the time at which a reported trade was agreed."""

from datetime import datetime

from terminal.client.entry import parse_day, parse_time
from terminal.protocol.refusals import Refused
from terminal.protocol.words import ROME, clock_words, countdown_words
from terminal.rules.offbook.registration import registration_rules, report_due
from ui.kit.context import Context
from ui.kit.fields import Field

_URGENT_SECONDS = 120


class AgreedAt(Field):
    def __init__(self, context: Context) -> None:
        super().__init__("Agreed at", "hh:mm:ss", characters=8)
        self._context = context
        self.setToolTip("Rome time. For an earlier day, type it like 2026-12-18 17:20")

    def show_now(self) -> None:
        self.setText(clock_words(self._context.session.now()))

    def value(self) -> datetime:
        day, _, wall_time = self.text().strip().rpartition(" ")
        today = self._context.session.now().astimezone(ROME).date()
        return datetime.combine(
            parse_day(day, self.name) if day else today, parse_time(wall_time, self.name), ROME
        )

    def time_left(self, market: str) -> tuple[str, str]:
        """To report it, in words, with their tone."""
        view, now = self._context.view, self._context.session.now()
        try:
            if not market or (agreed_at := self.value()) > now:
                return "", "muted"
            left = (report_due(view, market, agreed_at) - now).total_seconds()
            flags = registration_rules(view, market).late_report == "flag"
        except Refused:
            return "", "muted"
        if left < 0:
            return ("It will be flagged late", "warning") if flags else ("Too late", "bad")
        tone = "warning" if left < _URGENT_SECONDS else "muted"
        return f"{countdown_words(left)} left to report", tone
