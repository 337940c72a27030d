"""A control is never just grey: it keeps its reason, and a click on it asks why."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QMenu, QWidget

from terminal.protocol.refusals import Reason, Refusal
from ui.kit.widgets import tooltip

if TYPE_CHECKING:
    from ui.kit.context import Context

WHY_KEY = "Shift+F1"

_SETTLED_SECONDS = 0.7
_DIRECT = Qt.FindChildOption.FindDirectChildrenOnly


@dataclass(frozen=True)
class Hurdle:
    """A refusal, and `what` it stopped."""

    what: str
    refusal: Refusal


def why_tooltip(refusal: Refusal) -> str:
    return tooltip(f"{refusal}\nWhy? Click, or press {WHY_KEY}")


class Gate(QObject):
    """Watches its control only while that is disabled, when Qt gives the control no clicks."""

    def __init__(self, control: QWidget) -> None:
        super().__init__(control)
        self.refusal: Refusal | None = None
        self._tooltip = self._description = ""
        self._shut_at = float("-inf")

    @property
    def control(self) -> QWidget:
        control = self.parent()
        assert isinstance(control, QWidget)
        return control

    @property
    def hurdle(self) -> Hurdle | None:
        return Hurdle(self.control.accessibleName(), self.refusal) if self.refusal else None

    def set(self, refusal: Refusal | None) -> None:
        if refusal == self.refusal:
            return
        control = self.control
        if self.refusal is None:
            self._tooltip, self._description = control.toolTip(), control.accessibleDescription()
            control.installEventFilter(self)
            if context := context_of(control):
                self._shut_at = context.monotonic()
        elif refusal is None:
            control.removeEventFilter(self)
        self.refusal = refusal
        if refusal and control.hasFocus():
            # Qt would pass the focus on, and the next Enter would press something else.
            control.clearFocus()
        control.setEnabled(refusal is None)
        control.setAccessibleDescription(str(refusal) if refusal else self._description)
        control.setToolTip(why_tooltip(refusal) if refusal else self._tooltip)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() != QEvent.Type.MouseButtonPress:
            return False
        if (hurdle := self.hurdle) and (context := context_of(self.control)):
            if context.monotonic() - self._shut_at > _SETTLED_SECONDS:
                context.explain(hurdle)
            else:
                # It went grey under the pointer: that click was meant to act, not to ask.
                context.refuse(hurdle.refusal, hurdle.what)
        return True


class MenuGate(QObject):
    """The same for a menu, whose disabled entries hold their `Hurdle` as data."""

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonPress and isinstance(watched, QMenu):
            assert isinstance(event, QMouseEvent)
            action = watched.actionAt(event.position().toPoint())
            if action and isinstance(action.data(), Hurdle) and (context := context_of(watched)):
                hurdle = action.data()
                watched.close()
                context.explain(hurdle)
                return True
        return False


def gate_of(control: QWidget) -> Gate:
    return control.findChild(Gate, options=_DIRECT) or Gate(control)


def allow(control: QWidget, allowed: bool, otherwise: str) -> None:
    """In place of `setEnabled`. `otherwise` says what the control is waiting for."""
    gate_of(control).set(None if allowed else Refusal(Reason.STATE, otherwise))


def context_of(widget: QWidget | None) -> Context | None:
    while widget is not None and not hasattr(widget, "context"):
        widget = widget.parentWidget()
    context: Context | None = getattr(widget, "context", None)
    return context
