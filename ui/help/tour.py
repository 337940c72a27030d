"""The first-run tour: a card beside each part of the live window in turn."""

from PySide6.QtCore import QPoint, QRect, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QFrame

from terminal.client.help.tour import stops_for
from ui.help.pointer import Pointer, area_of, find_control
from ui.kit.buttons import Button
from ui.kit.widgets import Label, column, row
from ui.shell.window import Window

_WIDTH, _GAP = 360, 12


class Tour(QFrame):
    def __init__(self, window: Window) -> None:
        super().__init__(window)
        self.setObjectName("callout")
        self.setAccessibleName("Tour")
        # Or a click on the card's text would reach the window.
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._window, self.context = window, window.context
        window.spaces.choose(window.spaces.all[0])
        self.stops = stops_for(self.context.me, window.spaces.current.spec.name)
        self.pointer = Pointer()
        self.at = 0
        self.title, self.text = Label(look="heading"), Label(look="prose", wrap=True)
        self.count = Label(tone="muted")
        self.skip = Button("Skip the tour", self.end, look="flat")
        self.back = Button("Back", lambda: self.go(self.at - 1))
        self.next = Button("Next", lambda: self.go(self.at + 1), look="solid")
        buttons = row(self.count, None, self.skip, self.back, self.next)
        self.setLayout(column(self.title, self.text, buttons, gap=10, margin=14))
        self.show()
        self.go(0)

    def go(self, at: int) -> None:
        if at >= len(self.stops):
            self.end()
            return
        self.at, stop, last = at, self.stops[at], at == len(self.stops) - 1
        self.title.say(stop.title)
        self.text.say(stop.text)
        self.setAccessibleDescription(f"{stop.title}. {stop.text}")
        self.count.say(f"{at + 1} of {len(self.stops)}")
        self.next.say("Done" if last else "Next")
        self.back.setVisible(at > 0)
        self.skip.setVisible(not last)
        self.pointer.point_at(find_control(self.context, stop.page, stop.control))
        self.next.setFocus()
        self.follow()

    def end(self) -> None:
        self.pointer.point_at(None)
        self.context.covered_at = self.context.monotonic()
        self.hide()
        self.deleteLater()
        self._window.focus_home()

    def follow(self) -> None:
        self.pointer.follow()
        self.resize(_WIDTH, self.heightForWidth(_WIDTH))
        if (corner := self._corner()) != self.pos():
            # The second half of a double click on Next must not trade what the card has uncovered.
            self.context.covered_at = self.context.monotonic()
            self.move(corner)
        self.raise_()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.end()
        else:
            super().keyPressEvent(event)

    def _corner(self) -> QPoint:
        """Beside its target and within the pages, so never over Pull all."""
        spaces, target = self._window.spaces, self.pointer.target
        room = QRect(spaces.mapTo(self._window, QPoint()), spaces.size())
        room.adjust(_GAP, _GAP, -_GAP, -_GAP)
        here = target is not None and target.window() is self._window
        area = area_of(target) if target and here else QRect()
        if area.isEmpty():
            x, y = room.center().x() - _WIDTH // 2, room.center().y()
        elif not area.intersects(room):
            x, y = area.center().x() - _WIDTH // 2, area.top()
        elif area.right() + _GAP + _WIDTH <= room.right():
            x, y = area.right() + _GAP, area.top()
        else:
            x, y = area.left() - _GAP - _WIDTH, area.top()
        return QPoint(
            max(room.left(), min(x, room.right() - _WIDTH)),
            max(room.top(), min(y, room.bottom() - self.height())),
        )
