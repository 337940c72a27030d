"""Clicks and types at random through a whole day. Any error that a page logs fails the test.

For a longer run: RANDOM_USE_STEPS=400 RANDOM_USE_SEED=7 pytest tests/ui/test_random_use.py
"""

import os
from random import Random

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QFileDialog,
    QLineEdit,
    QWidget,
)

from ui import training
from ui.catalogue import FEATURES
from ui.grid.grid import Grid
from ui.kit.buttons import perform
from ui.shell.commands import subject_of

STEPS = int(os.environ.get("RANDOM_USE_STEPS", "8"))
SEED = int(os.environ.get("RANDOM_USE_SEED", "1"))
TIMES = ("07:30", "08:00", "08:15", "11:00", "15:40", "17:30", "18:46")
TYPED = (
    "", "0", "5", "2,5", "500k", "10", "-1", "99.54", "100", "3.2", "1e9", "999999999999", "nan",
    "0.0000001", "10:15", "2026-12-28", "btp", "<b>&</b>", "=1+1", "a reason",
)  # fmt: skip
KEYS = (
    "Up", "Down", "Left", "Right", "Return", "Return", "Space", "Delete", "Escape", "Tab", "Plus",
    "Minus", "PageDown", "B", "S", "Q", "W", "U", "R", "C", "A", "P",
)  # fmt: skip
# These end the window, need files or other machines, or would undo the walk through the day.
AVOIDED = ("Close this window", "Export", "dark and light", "Practice", "Venue")


class Monkey:
    def __init__(self, trader, random):
        self.trader, self.window, self.random = trader, trader.window, random

    def step(self):
        acts = (self.page, self.verb, self.choose, self.key, *(self.click, self.row, self.type) * 2)
        self.random.choice(acts)()
        self.trader.floor.tick()
        QApplication.processEvents()
        if popup := QApplication.activePopupWidget():
            popup.close()
        for dialog in self.window.findChildren(QDialog):
            if isinstance(dialog, QFileDialog) or self.random.random() < 0.08:
                dialog.close()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def pick(self, kind):
        dialogs = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        docks = [dock for dock in self.window.spaces.current.docks.values() if dock.on_show]
        found = [
            widget
            for place in dialogs or [dock.widget() for dock in docks]
            for widget in place.findChildren(kind)
            if widget.isVisible() and widget.isEnabled()
        ]
        return self.random.choice(found) if found else None

    def page(self):
        self.window.go_to_page(self.random.choice(list(self.window.spaces.pages)))

    def verb(self):
        verb = self.random.choice(self.trader.context.verbs)
        if not any(words in f"{verb.title} {verb.menu}" for words in AVOIDED):
            perform(self.trader.context, verb, subject_of(self.window, verb))

    def click(self):
        if (button := self.pick(QAbstractButton)) and not getattr(button, "menu", lambda: 0)():
            button.click()

    def row(self):
        if grid := self.pick(Grid):
            area = grid.viewport().rect()
            point = QPoint(self.random.randint(0, area.width()), self.random.randint(0, 90))
            press = self.random.choice((QTest.mouseClick, QTest.mouseClick, QTest.mouseDClick))
            press(grid.viewport(), Qt.MouseButton.LeftButton, pos=point)

    def choose(self):
        if (box := self.pick(QComboBox)) and box.count():
            box.setCurrentIndex(at := self.random.randrange(box.count()))
            box.activated.emit(at)

    def type(self):
        if field := self.pick(QLineEdit):
            field.selectAll()
            QTest.keyClick(field, Qt.Key.Key_Backspace)
            if not field.accessibleName().startswith("Filter") or self.random.random() < 0.2:
                QTest.keyClicks(field, self.random.choice(TYPED))
            if self.random.random() < 0.5:
                QTest.keyClick(field, Qt.Key.Key_Return)

    def key(self):
        widget: QWidget = self.pick(Grid) if self.random.random() < 0.7 else self.pick(QLineEdit)
        if widget:
            QTest.keyClick(widget, getattr(Qt.Key, f"Key_{self.random.choice(KEYS)}"))


@pytest.mark.parametrize("firm", ["MM1", "EU1", "OPS"])
def test_a_day_of_random_use_raises_no_error(open_floor, firm):
    # A drill would put this window away, and stop its clock.
    features = [each for each in FEATURES if each is not training.FEATURE]
    floor = open_floor(at="07:00", simulation=True, features=features)
    trader = floor.seat(firm, size=(1366, 768))
    monkey = Monkey(trader, Random(f"{SEED}/{firm}"))
    for time in TIMES:
        floor.at(time)
        for step in range(STEPS):
            monkey.step()
            if step % 20 == 5:
                floor.wait(4)
    docks = [dock for space in trader.window.spaces.all for dock in space.docks.values()]
    assert [dock.spec.name for dock in docks if dock.failed] == []
    assert (floor.folder / "venue.log").read_text().count("Traceback") == 0
