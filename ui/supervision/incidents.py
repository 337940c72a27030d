"""Major market incidents: declaring one, ending it, and choosing the trades that it cancels."""

from collections.abc import Iterable
from datetime import datetime
from itertools import chain

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut

from terminal.client.entry import parse_time
from terminal.protocol.day import TradingDay
from terminal.protocol.limits import LONGEST_LIST
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.notices import Incident
from terminal.protocol.trades import Trade
from terminal.protocol.words import clock_words
from terminal.rules.phases import rome_time
from terminal.rules.supervision.cancellation import AnyTrade, any_trade, level_of
from terminal.rules.supervision.decisions import stands
from terminal.rules.supervision.incidents import falls_within
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import FilterField, GridPage
from ui.grid.rows import JoinedRows, RecordRows
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.widgets import Label, captioned, row
from ui.supervision.act_dialog import ActDialog, act_verb, form_verb
from ui.supervision.fields import market_picker


class IncidentsPage(GridPage[Incident]):
    def __init__(self, context: Context) -> None:
        def state(incident: Incident) -> str:
            return "" if incident.end else "IN PROGRESS"

        columns: list[Column[Incident]] = [
            col.moment("Start", lambda row: row.start, context.session.now),
            col.clock("End", lambda row: row.end),
            Column("Market", 11, lambda row: row.subject, lambda s: s[:1].upper() + s[1:]),
            Column("What happened", 22, lambda row: row.reason, grows=True, flag=state),
            col.number("Cancelled", lambda row: row.cancelled, width=8, spare=2),
            Column("Incident", 14, lambda row: row.incident_id, tone="muted", spare=1),
        ]
        empty = "No major incident has been declared today."
        rows = RecordRows(context.view, Incident)
        grid = Grid(context, "incidents", columns, rows, empty, ("Start", True))
        grid.shows_prices = False
        super().__init__(context, grid)
        self.filter.hide()


def _declare(context: Context, _: None) -> ActDialog:
    market = market_picker(context, acts.ALL_MARKETS, or_all=True)
    start, end = Field("Start", characters=10), Field("End", "not yet", characters=10)
    start.setText(clock_words(context.session.now()))

    def moment(field: Field) -> datetime:
        day = context.view.table(TradingDay)[""].day
        return rome_time(day, parse_time(field.text(), field.name))

    def make() -> acts.Act:
        ended = None if end.blank else moment(end)
        return acts.DeclareIncident(market.value or "", moment(start), ended)

    form = row(captioned("Market", market), captioned("Start", start), captioned("End", end), None)
    dialog = ActDialog(context, "Declare a major incident", make, form)
    dialog.bar.done.connect(lambda: context.shell.show_page("incidents"))
    return dialog


class TradeChooser(ActDialog):
    """Nothing is ticked at first, and a trade done later is never ticked by itself."""

    def __init__(self, context: Context, incident: Incident) -> None:
        self._chosen: set[str] = set()
        self.period = Choice("Trades shown", {True: "In its period", False: "All"})

        def listed(trade: AnyTrade) -> bool:
            now = context.view.get(Incident, incident.key) or incident
            return stands(trade) and (falls_within(trade, now) or not self.period.value)

        def name(trade: AnyTrade) -> str:
            return context.bond_name(trade.isin) if isinstance(trade, Trade) else trade.name

        def tick(trade: AnyTrade) -> str:
            return "✓" if trade.key in self._chosen else "·"

        columns: list[Column[AnyTrade]] = [
            Column("Cancel", 5.5, tick, tone="bad", bold=True, live=True),
            col.moment("Time", lambda trade: trade.at, context.session.now),
            Column("Market", 9, lambda trade: context.market_name(trade.market), tone="muted"),
            Column("Bond or repo", 22, name, grows=True),
            col.size("Size", lambda trade: trade.size),
            col.price("Price/rate", level_of, bold=True),
            Column("Buyer", 5, lambda trade: trade.buyer, tone="bid"),
            Column("Seller", 5, lambda trade: trade.seller, tone="ask"),
            Column("Trade", 15, lambda trade: trade.trade_id, tone="muted", spare=1),
        ]
        rows = JoinedRows[AnyTrade](
            RecordRows(context.view, Trade, listed), RecordRows(context.view, RepoTrade, listed)
        )
        self.grid = grid = Grid(context, "incident-trades", columns, rows, "No trade stands there.")
        grid.setMinimumSize(720, 260)
        grid.pressed_cell.connect(lambda trade, _: self._toggle([trade]))
        space = QShortcut(Qt.Key.Key_Space, grid, lambda: self._toggle(grid.selected()))
        space.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.period.chosen.connect(grid.rebuild)
        every = Button("Tick all shown", self._tick_all)
        tools = row(self.period, None, every, Button("Tick none", lambda: self._choose(set())))
        super().__init__(
            context,
            f"Cancel trades for incident {incident.incident_id}",
            lambda: acts.CancelIncidentTrades(incident.key, self._ticked()),
            Label(incident.words, tone="muted", wrap=True),
            tools,
            grid,
            doubt=lambda _: "a cancellation cannot be undone",
        )
        # Added last, so that the bar does not take Enter in it for an order to send.
        tools.insertWidget(1, FilterField(grid))

    def refresh(self) -> None:
        self.grid.refresh()
        super().refresh()

    def _ticked(self) -> tuple[str, ...]:
        trades = (any_trade(self.context.view, key) for key in sorted(self._chosen))
        return tuple(trade.key for trade in trades if trade and stands(trade))

    def _tick_all(self) -> None:
        """As many as one act may cancel."""
        self._choose({trade.key for trade in self.grid.all_rows()[:LONGEST_LIST]})

    def _toggle(self, trades: list[AnyTrade]) -> None:
        self._choose(self._chosen ^ {trade.key for trade in trades})

    def _choose(self, keys: set[str]) -> None:
        self._chosen = keys
        self.grid.repaint_rows()


def _any_trade(context: Context, incident: Incident) -> acts.Act:
    trades: Iterable[AnyTrade] = chain(context.view.all(Trade), context.view.all(RepoTrade))
    if (trade := next(filter(stands, trades), None)) is None:
        raise Refused(Reason.STATE, "There is no trade to cancel today")
    return acts.CancelIncidentTrades(incident.key, (trade.key,))


INCIDENT_VERBS = (
    form_verb("Declare an incident", _declare, menu="Operator", button_on=("incidents",)),
    act_verb("End", Incident, lambda row: acts.EndIncident(row.key), button_on=("incidents",)),
    form_verb("Cancel its trades", TradeChooser, Incident, _any_trade, button_on=("incidents",)),
)
