"""Alerts on a bond's price or yield. Each fires once."""

from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from typing import Annotated

from msgspec import Meta, Struct
from msgspec.structs import replace

from terminal.client.risk.marks import MARKET_DATA, Marks, Source, isins_of
from terminal.protocol.refusals import Reason, Refused

_MOST_ALERTS = 200


class Watched(StrEnum):
    PRICE = "price"
    YIELD = "yield"


_RANGES = {Watched.PRICE: (1, 1000), Watched.YIELD: (-20, 50)}


class Alert(Struct, frozen=True, omit_defaults=True):
    """It fires at `level` or beyond."""

    isin: str
    watched: Watched
    above: bool
    level: Decimal
    fired_at: Annotated[datetime, Meta(tz=True)] | None = None
    fired_on: Decimal | None = None
    seen: bool = False

    def __post_init__(self) -> None:
        if not self.level.is_finite():
            raise ValueError("the level is not a number")

    @property
    def key(self) -> str:
        return f"alert/{self.isin}/{self.watched}/{self.above}/{self.level.normalize()}"

    @property
    def words(self) -> str:
        unit = "%" if self.watched is Watched.YIELD else ""
        return f"{self.watched} at or {'above' if self.above else 'below'} {self.level:f}{unit}"

    def met_by(self, figure: Decimal | None) -> bool:
        return figure is not None and (figure >= self.level if self.above else figure <= self.level)


class Alerts:
    def __init__(self, marks: Marks, saved: list[Alert]) -> None:
        self._marks = marks
        self._changes = marks.view.watch(*MARKET_DATA)
        self.all = {alert.key: alert for alert in saved}

    def figure(self, isin: str, watched: Watched) -> Decimal | None:
        """At the bond's mark, if that is today's. A yield has the three decimals on screen."""
        mark = self._marks.of(isin)
        if mark is None or mark.source is Source.LAST_CLOSE:
            return None
        if watched is Watched.PRICE:
            return mark.price
        percent = self._marks.yield_now(isin)
        return None if percent is None else Decimal(f"{percent:.3f}")

    def add(self, alert: Alert) -> None:
        """One that has fired is set again."""
        lowest, highest = _RANGES[alert.watched]
        old, figure = self.all.get(alert.key), self.figure(alert.isin, alert.watched)
        if not lowest <= alert.level <= highest:
            cause = f"A {alert.watched} must be from {lowest} to {highest:,}"
        elif old and old.fired_at is None:
            cause = "That alert is already set"
        elif alert.met_by(figure):
            cause = f"The {alert.watched} is already {figure}, so the alert would fire at once"
        elif old is None and len(self.all) >= _MOST_ALERTS:
            cause = f"There are already {_MOST_ALERTS} alerts: delete one first"
        else:
            self.all[alert.key] = Alert(alert.isin, alert.watched, alert.above, alert.level)
            return
        raise Refused(Reason.PRICE, cause, field="level")

    def fire(self, now: datetime) -> list[Alert]:
        """Returns those that the market has met since the last call."""
        keys = self._changes.take()
        if not self.all or keys == set():
            return []
        moved, fired = None if keys is None else isins_of(keys), []
        for key, alert in self.all.items():
            if alert.fired_at is None and (moved is None or alert.isin in moved):
                figure = self.figure(alert.isin, alert.watched)
                if alert.met_by(figure):
                    self.all[key] = replace(alert, fired_at=now, fired_on=figure)
                    fired.append(self.all[key])
        return fired
