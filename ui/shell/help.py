"""The keys, and what this program is."""

from PySide6.QtWidgets import QGridLayout

from ui.kit.context import Context
from ui.kit.page import PULL_ALL_KEYS, Dialog
from ui.kit.widgets import Label, column

_ABOUT = (
    "Bestpage follows the published MTS and BondVision rulebooks. It does not belong to MTS, and"
    " does not connect to MTS. On a practice venue the prices, fixings and firms are simulated."
)
_FIXED = [
    (" or ".join(PULL_ALL_KEYS), "Pull all"),
    ("Ctrl+1…9", "Go to a workspace"),
    ("Enter", "Send a ticket"),
    ("Ctrl+Enter", "Confirm an unusual one"),
    ("Esc", "Back to the first page"),
    ("Up, Down", "Nudge a price or a size"),
    ("Ctrl+C", "Copy rows"),
]


class HelpDialog(Dialog):
    def __init__(self, context: Context) -> None:
        super().__init__(context, "Keys")
        keys = _FIXED + [
            (
                " or ".join(filter(None, (verb.shortcut, verb.key and f"{verb.key} on a row"))),
                verb.title,
            )
            for verb in context.verbs
            if verb.shortcut or verb.key
        ]
        table, half = QGridLayout(), (len(keys) + 1) // 2
        table.setHorizontalSpacing(16)
        for place, (key, title) in enumerate(keys):
            side, line = divmod(place, half)
            table.addWidget(Label(key, "strong", "accent"), line, side * 2)
            table.addWidget(Label(title), line, side * 2 + 1)
        self.fill(column(table, Label(_ABOUT, tone="muted", wrap=True), gap=14))
