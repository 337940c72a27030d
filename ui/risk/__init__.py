"""Positions, limits, curves, the calculator and alerts."""

from functools import partial

from terminal.protocol.directory import Listing
from ui.kit.context import Context
from ui.kit.feature import Feature, PageSpec, Verb, WorkspaceSpec, across, down
from ui.kit.roles import is_member
from ui.risk.alerts import DELETE_ALERT, AlertsPage, AlertWatch, show_alerts
from ui.risk.calculator import CalculatorPage, show_calculator
from ui.risk.curves import CurvesPage
from ui.risk.desk import RiskDesk
from ui.risk.ladder import RiskPage
from ui.risk.limits import LimitsPage
from ui.risk.opening import open_opening_dialog
from ui.risk.positions import PositionsPage
from ui.risk.spread import SpreadPage, show_spread


def _go_to(page: str, context: Context, _: None) -> None:
    context.shell.show_page(page).take_focus()


_LARGE = ("curves", "best", "statistics", "trades")
_TOOLS = ("spread", "calculator", "limits", "alerts")

FEATURE = Feature(
    pages=(
        PageSpec("positions", "Positions", PositionsPage, is_member, pinned=True),
        PageSpec("risk", "Risk", RiskPage, is_member, ("best", "positions")),
        PageSpec("limits", "Limits", LimitsPage, is_member, _LARGE),
        PageSpec("curves", "Curves", CurvesPage, beside=_LARGE[1:], charts=True),
        PageSpec("spread", "Spread", SpreadPage, beside=_LARGE, charts=True),
        PageSpec("calculator", "Calculator", CalculatorPage, beside=_LARGE),
        PageSpec("alerts", "Alerts", AlertsPage, beside=_LARGE),
    ),
    workspaces=(
        WorkspaceSpec(
            "risk",
            "Risk",
            across(
                (55, down((56, ("risk",)), (44, ("positions",)))),
                (45, down((62, ("curves",)), (38, _TOOLS))),
            ),
            is_member,
            rank=30,
            compact=across(
                (55, down((56, ("risk",)), (44, ("positions",)))),
                (45, down((54, ("curves",)), (46, _TOOLS))),
            ),
        ),
    ),
    verbs=(
        Verb(
            "Show positions",
            partial(_go_to, "positions"),
            shortcut="Ctrl+Shift+P",
            shown_to=is_member,
        ),
        Verb("Show risk", partial(_go_to, "risk"), shortcut="Ctrl+Shift+R", shown_to=is_member),
        Verb("Show curves", partial(_go_to, "curves"), shortcut="Ctrl+Shift+Y"),
        Verb("Calculate", show_calculator, Listing, shortcut="Ctrl+Shift+C"),
        Verb("Set an alert", show_alerts, Listing, shortcut="Ctrl+Shift+A"),
        Verb("Chart its spread", partial(show_spread, leg=0), Listing, shortcut="Ctrl+Shift+S"),
        Verb("Chart a spread against it", partial(show_spread, leg=1), Listing),
        Verb(
            "Set an opening position",
            lambda context, _: open_opening_dialog(context, context.listing),
            shown_to=is_member,
            menu="Trade",
        ),
        DELETE_ALERT,
    ),
    services=(RiskDesk, AlertWatch),
)
