"""The line under the top strip: workspaces, what is armed or waiting, and the menus."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QMenu, QWidget

from terminal.client.session import Link, Session
from ui.kit.buttons import Button
from ui.kit.menus import add_verb
from ui.kit.widgets import Label, Line, literal, row
from ui.shell.commands import seat_choices, subject_of

if TYPE_CHECKING:
    from ui.shell.window import Window

_MENUS = ("File", "Pages", "Trade", "Operator", "Practice", "Venue", "View", "Help")


class MenuBar(QFrame):
    def __init__(self, window: Window) -> None:
        super().__init__()
        self.setObjectName("strip")
        self._window = window
        self.flags = Label(look="chip", tone="warning")
        self.flags.setAccessibleName("Armed")
        self.flags.setFixedHeight(20)
        self.menus: dict[str, QMenu] = {}
        # Here rather than on a line of its own, which would move every price down and up again.
        self.banner = Line(look="banner")
        self.banner.setAccessibleName("Trouble")
        layout = row(window.spaces.tabs, self.flags, self.banner, None, window.alert, gap=4)
        named = [verb.menu for verb in window.context.verbs if verb.menu]
        for title in dict.fromkeys((*_MENUS, *named)):
            practice = window.context.session.welcome.controls_clock
            if title == "Pages" or (practice if title == "Practice" else title in named):
                button = Button(title, look="flat")
                button.setMenu(menu := QMenu(button))
                menu.setToolTipsVisible(True)
                menu.aboutToShow.connect(partial(self._fill, title))
                self.menus[title] = menu
                layout.addWidget(button)
        self.find_button = Button("Find…  Ctrl+K", lambda: window.palette_box.open())
        self.find_button.setAccessibleName("Find a command or bond")
        layout.addWidget(self.find_button)
        layout.setContentsMargins(6, 0, 6, 4)
        self.setLayout(layout)

    def refresh(self) -> None:
        self.flags.say(" · ".join(self._window.context.flags.values()))
        self.flags.setVisible(bool(self.flags.text()))
        self.banner.say(_trouble(self._window.context.session))
        self.banner.setVisible(bool(self.banner.text()))
        self.find_button.setVisible(self.width() > 1500)

    def room_for(self, alert: QWidget) -> int:
        shown = self.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
        others = [each for each in shown if each is not alert and each.isVisible()]
        return self.width() - 12 - sum(each.sizeHint().width() + 4 for each in others)

    def _fill(self, title: str) -> None:
        window, menu = self._window, self.menus[title]
        for submenu in menu.findChildren(QMenu):
            submenu.deleteLater()
        menu.clear()
        if title == "Pages":
            for group, specs in window.spaces.pages_by_home().items():
                pages = menu.addMenu(literal(group))
                for spec in specs:
                    pages.addAction(
                        literal(spec.title), partial(window.go_to_page, spec.name, True)
                    )
        if title == "Practice" and window.terminal.can_switch_seat(window):
            for words, beside in (("Switch to", False), ("Open a second window as", True)):
                seats = menu.addMenu(words)
                for seat, run in seat_choices(window, beside):
                    seats.addAction(literal(seat), run)
            menu.addSeparator()
        for verb in window.context.verbs:
            if verb.menu == title:
                add_verb(menu, window.context, verb, subject_of(window, verb))


def _trouble(session: Session) -> str:
    if session.link is Link.LATE:
        return "The feed is late: prices are stale, and trading is stopped"
    if session.link is Link.LOST:
        return f"Reconnecting, and trading is stopped. {session.trouble}"
    return session.trouble
