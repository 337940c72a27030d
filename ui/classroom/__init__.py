"""The trainer's desk: the class, its drills and its scoreboard."""

from ui.classroom.controls import ControlsPage
from ui.classroom.logins import LoginsDialog
from ui.classroom.results import ask_to_export_results
from ui.classroom.scoreboard import ScoreboardPage
from ui.classroom.trainees import TraineesPage, new_password
from ui.classroom.trainer import require_trainer
from ui.kit.feature import Feature, PageSpec, Verb, WorkspaceSpec, across, down
from ui.kit.roles import is_operator

FEATURE = Feature(
    pages=(
        PageSpec("class-controls", "Run the class", ControlsPage, is_operator, ("scoreboard",)),
        PageSpec("scoreboard", "Scoreboard", ScoreboardPage, is_operator),
        PageSpec("trainees", "Trainees", TraineesPage, is_operator, ("scoreboard",)),
    ),
    workspaces=(
        WorkspaceSpec(
            "classroom",
            "Classroom",
            across(
                (28, ("class-controls",)),
                (72, down((62, ("scoreboard",)), (38, ("trainees",)))),
            ),
            is_operator,
            rank=90,
        ),
    ),
    verbs=(
        Verb(
            "Make logins for a class…",
            lambda context, _: LoginsDialog(context).show(),
            check=require_trainer,
            caption=lambda *_: "Make logins…",
            button_on=("trainees",),
            shown_to=is_operator,
        ),
        new_password,
        Verb(
            "Export the class's results…",
            ask_to_export_results,
            button_on=("trainees",),
            shown_to=is_operator,
        ),
    ),
)
