"""Learning by trading: the drills, the coach and the debrief."""

from terminal.protocol.refusals import Reason, Refused
from ui.kit.context import Context
from ui.kit.feature import Feature, PageSpec, Verb, WorkspaceSpec
from ui.shell.window import window_of
from ui.training.coach import Coach
from ui.training.debrief_page import DebriefPage
from ui.training.drills_page import DrillsPage
from ui.training.panel import COACH_KEY, Panel
from ui.training.record import ask_for_record
from ui.training.solo import Solo


def _panel(context: Context, _: object = None) -> Panel:
    panel = context.service(Coach).panel
    if panel is None or panel.isHidden():
        raise Refused(Reason.STATE, "No drill is running. Start one on the Drills page")
    return panel


FEATURE = Feature(
    pages=(
        PageSpec("drills", "Drills", DrillsPage),
        PageSpec("debrief", "Debrief", DebriefPage, beside=("drills", "trades"), charts=True),
    ),
    workspaces=(WorkspaceSpec("learn", "Learn", ("drills", "debrief"), rank=95),),
    verbs=(
        Verb(
            "Learn with a drill",
            lambda context, _: window_of(context).go_to_page("drills"),
            menu="Help",
        ),
        Verb(
            "Go to the coach",
            lambda context, _: _panel(context).take_focus(),
            check=_panel,
            shortcut=COACH_KEY,
            menu="Help",
        ),
        Verb("Save my training record…", lambda context, _: ask_for_record(context), menu="File"),
    ),
    services=(Solo, Coach),
)
