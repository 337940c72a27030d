"""The keys, and what this program is."""

import re

from terminal.protocol.directory import Listing
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import FilterField
from ui.grid.rows import ComputedRows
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
        keys = [(key, title, "") for key, title in _FIXED]
        for verb in context.verbs:
            if verb.shortcut:
                keys.append((verb.shortcut, verb.title, ""))
            if verb.key and verb.subject:
                keys.append((verb.key, verb.title, _row_words(verb.subject)))
        keys.sort(key=lambda key: key[2])
        columns: list[Column[tuple[str, str, str]]] = [
            Column("Key", 18, lambda key: key[0], tone="accent", bold=True),
            Column("Does", 32, lambda key: key[1], grows=True),
            Column("On a row of", 16, lambda key: key[2], tone="muted"),
        ]
        rows = {str(place): key for place, key in enumerate(keys)}
        self.grid = Grid(context, "keys", columns, ComputedRows(lambda: rows))
        self.grid.shows_prices = False
        self.fill(column(FilterField(self.grid), self.grid, Label(_ABOUT, tone="muted", wrap=True)))
        self.resize(660, min(720, context.shell.window().height() - 80))

    def refresh(self) -> None:
        self.grid.refresh()


def _row_words(subject: type) -> str:
    words = re.sub(r"(?<!^)(?=[A-Z])", " ", subject.__name__.removesuffix("Row")).capitalize()
    return "Bond" if subject is Listing else words
