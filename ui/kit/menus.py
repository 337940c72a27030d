"""Menus that never block, and whose disabled entries say why."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMenu, QWidget

from ui.kit.buttons import perform, verb_caption, verb_refusal
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.gate import Hurdle, MenuGate, why_tooltip
from ui.kit.widgets import literal


def popup_menu(parent: QWidget) -> QMenu:
    """Show it with `popup()`: `exec()` would strand the feed."""
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.setToolTipsVisible(True)
    return menu


def add_verb(menu: QMenu, context: Context, verb: Verb, subject: object) -> None:
    text = f"{literal(verb_caption(context, verb, subject))}\t{verb.key or verb.shortcut}"
    action = menu.addAction(text, lambda: perform(context, verb, subject))
    if refusal := verb_refusal(context, verb, subject):
        action.setEnabled(False)
        action.setToolTip(why_tooltip(refusal))
        action.setData(Hurdle(verb.title, refusal))
        menu.installEventFilter(menu.findChild(MenuGate) or MenuGate(menu))
