"""Price and yield alerts: setting them, and being told."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from msgspec.structs import replace

from terminal.client.risk.alerts import Alert, Alerts, Watched
from terminal.client.risk.marks import Marks
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Refused
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Verb, Waiting
from ui.kit.fields import NumberField
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.widgets import Line, toolbar
from ui.risk.bond_field import BondField
from ui.risk.desk import RiskDesk
from ui.risk.figures import signed

_RECOUNT_SECONDS = 0.25


class AlertWatch(Service):
    """A fired alert waits in the inbox until it is seen, even across a restart."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._key = f"alerts/{context.firm}"
        self.alerts = Alerts(Marks(context.view), context.settings.get(self._key, list[Alert], []))
        self.version = 0
        self._waiting: list[Waiting] = []
        self._changed()

    def tick(self) -> None:
        if self.context.live and (fired := self.alerts.fire(self.context.session.now())):
            for alert in fired:
                self.context.shell.announce(f"Alert: {self._words(alert)}", "warning")
            self._changed()

    def waiting(self) -> Iterable[Waiting]:
        return self._waiting

    def add(self, alert: Alert) -> None:
        self.alerts.add(alert)
        self._changed()

    def delete(self, key: str) -> None:
        self.alerts.all.pop(key, None)
        self._changed()

    def see(self, key: str) -> None:
        if (alert := self.alerts.all.get(key)) and alert.fired_at:
            self.alerts.all[key] = replace(alert, seen=True)
            self._changed()

    def _words(self, alert: Alert) -> str:
        return f"{self.context.bond_name(alert.isin)} {alert.words}: {alert.fired_on}"

    def _changed(self) -> None:
        self.version += 1
        self.context.settings.put(self._key, list(self.alerts.all.values()) or None)
        self._waiting = [
            Waiting(
                key,
                "Alert",
                self._words(alert),
                None,
                "alerts",
                (Answer("Seen", partial(self.see, key)),),
            )
            for key, alert in self.alerts.all.items()
            if alert.fired_at and not alert.seen
        ]


class AlertRow(NamedTuple):
    alert: Alert
    now: Decimal | None


class AlertsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._watch, self._desk = context.service(AlertWatch), context.service(RiskDesk)
        self._rows: dict[str, AlertRow] = {}
        self._counted, self._due = -1, 0.0
        self.going, self.problem = Line(tone="muted"), Line(tone="bad")
        self.bond = BondField(self._desk.marks)
        self.watched = Choice("Price or yield", {each: each.capitalize() for each in Watched})
        self.above = Choice("Direction", {True: "Above", False: "Below"})
        self.level = NumberField("Level", Decimal("0.001"), "level")
        self.level.submitted.connect(self._add)
        self.level.textEdited.connect(lambda: self.problem.say(""))
        self.bond.chosen.connect(self.level.take_focus)
        self.add = Button("Add", self._add, look="solid")
        self.delete = Button("Delete", self._delete)
        empty = (
            "No alerts. Choose a bond and a level above, and you are told when its mid is there."
        )
        self.grid = Grid(
            context, "alerts", _columns(context), ComputedRows(lambda: self._rows), empty
        )
        self.grid.subjects = lambda row: (row, *filter(None, [self._desk.listing(row.alert.isin)]))
        self.grid.picked.connect(self._pick)
        self.stack(
            toolbar(self.bond, self.watched, self.above, self.level, self.add, None, self.delete),
            self.grid,
            toolbar(self.going, self.problem, None),
        )

    def follow(self) -> None:
        """A level that is being typed belongs to the bond beside it."""
        if (listing := self.context.listing) and self.level.blank:
            self.bond.show_bond(listing.isin)

    def refresh(self) -> None:
        alerts, now = self._watch.alerts, self.context.monotonic()
        if self._counted != self._watch.version or now >= self._due:
            self._counted, self._due = self._watch.version, now + _RECOUNT_SECONDS
            self._rows = {
                key: AlertRow(alert, alerts.figure(alert.isin, alert.watched))
                for key, alert in alerts.all.items()
            }
            price, percent = (alerts.figure(self.bond.isin, each) for each in Watched)
            self.going.say(f"Now {price:.3f} · {percent}%" if price and percent is not None else "")
        self.grid.refresh()
        allow(self.delete, self.grid.selectionModel().hasSelection(), "Select an alert first")

    def reveal(self, key: str) -> None:
        self.refresh()
        self.grid.select(key)
        if row := self.grid.current:
            self._pick(row)

    def take_focus(self) -> None:
        (self.level if self.bond.isin else self.bond).take_focus()

    def _pick(self, row: AlertRow) -> None:
        self._watch.see(row.alert.key)
        if listing := self._desk.listing(row.alert.isin):
            self.context.select(listing.market, listing.isin)

    def _add(self) -> None:
        try:
            isin, level = self.bond.value().isin, self.level.value()
            self._watch.add(Alert(isin, self.watched.value, self.above.value, level))
        except Refused as refused:
            self.problem.say(str(refused))
            self.context.refuse(refused.refusal, "Alert")
        else:
            self.problem.say("")
            self.level.clear()

    def _delete(self) -> None:
        for row in self.grid.selected():
            self._watch.delete(row.alert.key)


def _columns(context: Context) -> list[Column[AlertRow]]:
    def state(row: AlertRow) -> str:
        return "Watching" if row.alert.fired_at is None else f"Fired at {row.alert.fired_on}"

    def tone(row: AlertRow) -> str:
        return "warning" if row.alert.fired_at and not row.alert.seen else "muted"

    def gap(row: AlertRow) -> Decimal | None:
        return None if row.now is None or row.alert.fired_at else (row.alert.level - row.now) * 100

    return [
        Column("Bond", 15, lambda row: context.bond_name(row.alert.isin), grows=True),
        Column("When", 22, lambda row: row.alert.words.capitalize(), bold=True),
        col.number("Now", lambda row: row.now, 3, width=7, live=True),
        col.number(
            "To go",
            gap,
            show=partial(signed, decimals=1),
            width=7,
            live=True,
            spare=1,
            help="Cents, or bp",
        ),
        Column("State", 14, state, tone=tone),
        col.clock("Time", lambda row: row.alert.fired_at, spare=2),
    ]


def show_alerts(context: Context, listing: Listing) -> None:
    page = context.shell.show_page("alerts")
    assert isinstance(page, AlertsPage)
    page.bond.show_bond(listing.isin)
    page.take_focus()


DELETE_ALERT = Verb(
    "Delete alert",
    lambda context, row: context.service(AlertWatch).delete(row.alert.key),
    AlertRow,
    key="Del",
)
