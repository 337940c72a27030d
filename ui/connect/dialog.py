"""The connect dialog: over a window, or alone before there is one."""

from PySide6.QtWidgets import QDialog

from terminal.client.saved_venues import SavedVenue
from ui.connect.chooser import Chooser
from ui.kit.context import Context
from ui.kit.page import Dialog
from ui.kit.widgets import Label, column, toolbar
from ui.shell.window import Window
from ui.terminal import Terminal

TITLE = "Connect to a venue"


def open_beside(context: Context) -> None:
    window = context.shell.window()
    assert isinstance(window, Window)
    if shown := next((each for each in window.findChildren(Chooser) if each.isVisible()), None):
        shown.window().activateWindow()
        return
    dialog = Dialog(context, TITLE)
    chooser = Chooser(window.terminal, dialog, window.terminal.login_of(window))
    dialog.fill(column(chooser))
    dialog.show()
    chooser.take_focus()


def open_first(terminal: Terminal, wanted: SavedVenue | None) -> QDialog:
    """Cancelling it ends the terminal."""
    dialog = QDialog()
    dialog.setWindowTitle(f"{TITLE} · Bestpage")
    dialog.setAccessibleName(TITLE)
    chooser = Chooser(terminal, dialog, wanted)
    heading = toolbar(Label("Bestpage", "heading"), Label(TITLE, tone="muted"), None)
    dialog.setLayout(column(heading, column(chooser, margin=12), gap=0))
    dialog.rejected.connect(terminal.finished.set)
    dialog.show()
    chooser.take_focus()
    return dialog
