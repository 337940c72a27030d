"""Keeps Why? and the glossary at the foot of the window, and runs the tour."""

from shiboken6 import isValid

from terminal.protocol.training.drill import DrillState
from ui.help.glossary import GLOSSARY_KEY, open_glossary
from ui.help.tour import Tour
from ui.help.why import Why, disabled_now
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Service
from ui.kit.gate import WHY_KEY, Hurdle
from ui.kit.widgets import restyle
from ui.shell.window import Window, window_of

_TOURED = "toured"
_FRESH_SECONDS = 20
_TICKS_TO_LAY_OUT = 6


class Guide(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._window: Window = window_of(context)
        self._tour: Tour | None = None
        self._ticks_shown = 0
        self.why_button = Button("Why?", self.explain, look="flat")
        self.why_button.setAccessibleName("Why? Explain")
        glossary = Button("Glossary", lambda: open_glossary(context), look="flat")
        for button, key in ((self.why_button, WHY_KEY), (glossary, GLOSSARY_KEY)):
            button.setObjectName("foot")
            button.setToolTip(key)
            self._window.statusBar().addPermanentWidget(button)

    @property
    def tour(self) -> Tour | None:
        tour = self._tour
        return tour if tour is not None and isValid(tour) and not tour.isHidden() else None

    def start_tour(self) -> None:
        self.context.settings.put(_TOURED, True)
        if self.tour:
            self.tour.end()
        self._tour = Tour(self._window)

    def tick(self) -> None:
        restyle(self.why_button, "tone", "warning" if self._just_refused else "")
        if tour := self.tour:
            tour.follow()
        if self._ticks_shown < _TICKS_TO_LAY_OUT and self._window.spaces.current.docks:
            self._ticks_shown += 1
            wanted = self._window.terminal.greets and self._ticks_shown == _TICKS_TO_LAY_OUT
            drilling = self.context.view.get(DrillState, self.context.firm)
            if wanted and not drilling and not self.context.settings.get(_TOURED, bool, False):
                self.start_tour()

    def explain(self, hurdle: Hurdle | None = None) -> None:
        shown = [each for each in self._window.findChildren(Why) if each.isVisible()]
        why = shown[0] if shown else Why(self.context)
        if hurdle:
            why.explain([hurdle])
            return
        refused, disabled = list(reversed(self.context.refused)), list(disabled_now(self.context))
        why.explain(refused + disabled if self._just_refused else disabled + refused)
        why.activateWindow()
        why.index.setFocus()

    @property
    def _just_refused(self) -> bool:
        return self.context.monotonic() - self.context.refused_at < _FRESH_SECONDS
