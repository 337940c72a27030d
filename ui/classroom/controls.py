"""The trainer's hands: start a drill, set the clock, and stir the market."""

from PySide6.QtWidgets import QLayout

from terminal.protocol.day import SetSpeed
from ui.classroom.drill_form import DrillForm
from ui.classroom.injections import Injections
from ui.classroom.trainer import require_trainer
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.page import Page
from ui.kit.widgets import Item, Label, column, row, scrolling

_SPEEDS = {0: "Pause", 1: "×1", 2: "×2", 5: "×5", 20: "×20"}


class ControlsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.closed = Label(tone="warning", wrap=True)
        self.drill, self.injections = DrillForm(context), Injections(context)
        self.speeds = {speed: self._speed_button(speed) for speed in _SPEEDS}
        sections = (
            _section("Drill", self.drill),
            _section("Clock", row(*self.speeds.values(), gap=2)),
            _section("Stir the market", self.injections),
        )
        self.stack(scrolling(column(self.closed, *sections, None, gap=16, margin=12)))

    def refresh(self) -> None:
        closed = self.context.session.welcome.no_class
        self.closed.setVisible(closed is not None)
        self.closed.say(f"{closed}." if closed else "")
        self.drill.refresh()
        self.injections.refresh()
        for speed, button in self.speeds.items():
            button.setChecked(speed == self.context.session.pulse.speed)

    def _speed_button(self, speed: int) -> GuardedButton:
        context, words = self.context, f"Clock ×{speed}" if speed else "Pause the clock"
        button = GuardedButton(
            context,
            _SPEEDS[speed],
            lambda: context.send(SetSpeed(speed), words),
            lambda: require_trainer(context),
        )
        button.setAccessibleName(words)
        button.setCheckable(True)
        return button


def _section(title: str, body: Item) -> QLayout:
    return column(Label(title, "strong"), body)
