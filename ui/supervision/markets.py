"""Each market's hours and state, what is halted or suspended, and every bond's thresholds."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import partial
from typing import Any

from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.cases import CancellationMethod
from terminal.protocol.supervision.stoppages import Stoppage, Thresholds, scope_key
from terminal.protocol.supervision.terms import Method
from terminal.protocol.supervision.traffic import ThrottleRate
from terminal.protocol.trades import Statistics
from terminal.protocol.words import ROME, moment_words
from terminal.rules.supervision.cancellation import selected_method
from terminal.rules.supervision.flags import FLAG_TYPES, flag
from terminal.rules.supervision.stoppages import scope_keys
from terminal.rules.supervision.thresholds import reference_price, size_limit, thresholds
from ui.blotters.market import market_picker
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.supervision import forms
from ui.supervision.act_dialog import act_verb, form_verb


class MarketsPage(GridPage[MarketStatus]):
    def __init__(self, context: Context) -> None:
        view = context.view

        def state(status: MarketStatus) -> str:
            stop = view.get(Stoppage, scope_key(status.market))
            return stop.label if stop and stop.active else ""

        def method(status: MarketStatus) -> str | None:
            has_one = view.table(Rulebook)[status.market].cancellation
            return selected_method(view, status.market) if has_one else None

        def hours(title: str, phase: Phase) -> Column[MarketStatus]:
            def tone(status: MarketStatus) -> str:
                return "warning" if status.rescheduled else "muted"

            return Column(title, 16, lambda row: row.next(phase), _when(context), tone)

        columns: list[Column[MarketStatus]] = [
            Column("Market", 16, lambda s: context.market_name(s.market), grows=True, flag=state),
            Column("Phase", 9, lambda s: s.phase, str.upper, _phase_tone, bold=True),
            hours("Next close", Phase.CLOSED),
            hours("Next opening", Phase.OPEN),
            Column("Fair value", 8, method, tone="muted", spare=1),
        ]
        grid = Grid(context, "markets", columns, RecordRows(view, MarketStatus))
        grid.shows_prices = False
        super().__init__(context, grid)
        self.filter.hide()
        self._others = view.watch(Stoppage, CancellationMethod)

    def refresh(self) -> None:
        if self._others.any():
            self.grid.repaint_rows()
        super().refresh()


class StoppagesPage(GridPage[Stoppage]):
    def __init__(self, context: Context) -> None:
        columns: list[Column[Stoppage]] = [
            col.moment("Since", lambda stop: stop.since, context.session.now),
            Column("What", 24, lambda stop: stop.subject, bold=True),
            Column("Kind", 13, lambda stop: stop.kind, str.capitalize, "bad"),
            Column("Until", 6, lambda stop: stop.until, _when(context), "muted", spare=2),
            Column("Why", 16, lambda stop: stop.reason, tone="muted", grows=True, spare=1),
        ]
        rows = RecordRows(context.view, Stoppage, lambda stop: stop.active)
        empty = "Nothing is halted or suspended."
        grid = Grid(context, "halts", columns, rows, empty, ("Since", True))
        grid.shows_prices = False
        super().__init__(context, grid)


class ThresholdsPage(GridPage[Listing]):
    def __init__(self, context: Context) -> None:
        view = context.view

        def look(name: str, meaning: str) -> dict[str, Any]:
            def tone(listing: Listing) -> str:
                changes = (view.get(Thresholds, key) for key in scope_keys(listing))
                return "warning" if any(getattr(each, name, None) for each in changes) else "text"

            help_ = f"{meaning}. Yellow where the operator has changed it"
            return {"width": 8, "tone": tone, "live": True, "help": help_}

        def percent(title: str, name: str, meaning: str) -> Column[Listing]:
            def value(listing: Listing) -> Decimal | None:
                return getattr(thresholds(view, listing), name, None)

            return col.number(title, value, 2, **look(name, meaning))

        def last(listing: Listing) -> Decimal | None:
            figures = view.get(Statistics, listing.key)
            return figures.today.last if figures and figures.today else None

        def state(listing: Listing) -> str:
            return found.label if (found := flag(view, listing)) else ""

        columns: list[Column[Listing]] = [
            Column("Bond", 25, lambda row: row.name, grows=True, flag=state),
            Column("ISIN", 13.5, lambda row: row.isin, tone="muted", spare=1),
            Column("Market", 9, lambda row: context.market_name(row.market), tone="muted"),
            col.day("Maturity", lambda row: row.maturity, spare=2),
            col.price("Reference", partial(reference_price, view), width=8, live=True),
            col.price("Last", last, live=True, spare=4),
            percent("Static %", "static", "A trade this far from the reference halts the bond"),
            percent("Dynamic %", "dynamic", "So does one this far from a recent trade"),
            percent("Limit %", "price_limit", "A price this far from the reference is refused"),
            col.size(
                "Max size",
                partial(size_limit, view),
                spare=3,
                **look("size_limit", "In millions. A larger size is refused"),
            ),
        ]
        self.market = market_picker(context)
        rows = RecordRows(view, Listing, lambda row: self.market.value in ("", row.market))
        grid = Grid(context, "thresholds", columns, rows, "No bond is listed.", ("Maturity", False))
        super().__init__(context, grid, before=(self.market,))
        self.market.activated.connect(grid.rebuild)
        self._others = view.watch(Thresholds, Statistics, *FLAG_TYPES)

    def refresh(self) -> None:
        if self._others.any():
            self.grid.repaint_rows()
        super().refresh()
        rate = self.view.get(ThrottleRate, "") or ThrottleRate()
        self.summary.say(f"Throttle: {rate.messages_per_second:,} messages a second")


def _when(context: Context) -> Callable[[datetime], str]:
    return lambda at: moment_words(at, context.session.now().astimezone(ROME).date())


def _phase_tone(status: MarketStatus) -> str:
    return {Phase.OPEN: "good", Phase.CLOSED: "muted"}.get(status.phase, "warning")


def _resumption(stop: Stoppage) -> acts.Act:
    if stop.firm:
        return acts.ResumeParticipant(stop.firm)
    return acts.ResumeTrading(stop.market, stop.bond_type, stop.isin)


def _another_method(context: Context, status: MarketStatus) -> acts.Act:
    """Where there is no other, naming the present one gets the venue's own reason."""
    rules = context.view.table(Rulebook)[status.market].cancellation
    offered = forms.other_methods(context, status.market) or (rules.methods if rules else Method)
    return acts.SetMethod(status.market, next(iter(offered)))


def _hours_verb(title: str, kind: type[acts.DelayOpening | acts.ExtendDay]) -> Verb:
    return form_verb(
        title,
        partial(forms.change_hours, kind),
        MarketStatus,
        lambda _, status: kind(status.market, 1),
        button_on=("markets",),
    )


MARKET_VERBS = (
    form_verb(
        "Suspend trading",
        forms.suspend_trading,
        shortcut="Ctrl+T",
        menu="Operator",
        button_on=("halts",),
    ),
    form_verb("Resume trading", forms.resume_trading, menu="Operator"),
    act_verb("Resume", Stoppage, _resumption, key="R", button_on=("halts",)),
    form_verb(
        "Suspend",
        forms.suspend_trading,
        MarketStatus,
        lambda _, status: acts.SuspendTrading(status.market),
        button_on=("markets",),
    ),
    act_verb(
        "Resume",
        MarketStatus,
        lambda status: acts.ResumeTrading(status.market),
        button_on=("markets",),
    ),
    _hours_verb("Delay", acts.DelayOpening),
    _hours_verb("Extend", acts.ExtendDay),
    form_verb("Method", forms.set_method, MarketStatus, _another_method, button_on=("markets",)),
    form_verb(
        "Suspend this bond",
        forms.suspend_trading,
        Listing,
        lambda _, listing: acts.SuspendTrading(listing.market, isin=listing.isin),
    ),
    act_verb(
        "Resume this bond",
        Listing,
        lambda listing: acts.ResumeTrading(listing.market, isin=listing.isin),
    ),
    form_verb(
        "Change thresholds",
        forms.set_thresholds,
        Listing,
        menu="Operator",
        button_on=("thresholds",),
    ),
    form_verb(
        "Change the throttle", forms.set_throttle, menu="Operator", button_on=("thresholds",)
    ),
)
