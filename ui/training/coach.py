"""Follows my drill, solo or in class: shows the panel, points, and keeps the result."""

from datetime import UTC, datetime

from msgspec.structs import replace

from terminal.protocol.refusals import Reason, Refusal
from terminal.protocol.training.debrief import Debrief, RuleMet
from terminal.protocol.training.drill import DrillState, Stage
from terminal.protocol.training.progress import Kept
from ui.help.guide import Guide
from ui.kit.context import Context
from ui.kit.feature import Service
from ui.kit.gate import Hurdle
from ui.shell.window import window_of
from ui.training.panel import Panel
from ui.training.solo import Solo

_SLIPS = (Reason.MALFORMED, Reason.STATE, Reason.UNKNOWN)


class Coach(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._window = window_of(context)
        self._debriefs = context.view.watch(Debrief)
        self._caught: dict[Refusal, RuleMet] = {}
        self._refused_at = context.refused_at
        self._attempt = ""
        self.panel: Panel | None = None

    @property
    def state(self) -> DrillState | None:
        return self.context.view.get(DrillState, self.context.firm)

    def tick(self) -> None:
        context, state = self.context, self.state
        if context.refused_at != self._refused_at:
            self._refused_at = context.refused_at
            self.explain(context.refused[-1])
        if self._debriefs.any():
            self._keep()
        if state and state.attempt != self._attempt and state.stage is not Stage.ENDED:
            self._attempt = state.attempt
            self._caught.clear()
            self._show_panel()
        # A page cannot be brought forward before the window has laid its first ones out.
        if self.panel and self.panel.isVisible() and self._window.spaces.current.docks:
            self.panel.follow(state)

    def explain(self, hurdle: Hurdle | None = None) -> None:
        """A ticket stops most mistakes before the venue sees them, and they are lessons too."""
        if hurdle and self.state and self.state.stage is Stage.RUNNING:
            refusal = hurdle.refusal
            if refusal.rule or refusal.code not in _SLIPS:
                met = RuleMet(self.context.session.now(), hurdle.what, refusal)
                self._caught.setdefault(refusal, met)

    def _show_panel(self) -> None:
        if tour := self.context.service(Guide).tour:
            tour.end()
        if self.panel is None:
            self.panel = Panel(self.context)
            self._window.beside_pages.addWidget(self.panel)
        self.panel.fit()
        self.panel.show()
        # Every price has just moved aside.
        self.context.covered_at = self.context.monotonic()

    def _keep(self) -> None:
        context, file = self.context, self.context.service(Solo).file
        for debrief in context.view.all(Debrief):
            if debrief.firm != context.firm:
                continue
            if debrief.attempt == self._attempt:
                known = {met.refusal for met in debrief.refusals}
                caught = [met for met in self._caught.values() if met.refusal not in known]
                every = sorted((*debrief.refusals, *caught), key=lambda met: met.at)
                debrief = replace(debrief, refusals=tuple(every))
            user = context.session.welcome.user if debrief.in_class else ""
            kept = Kept(datetime.now(UTC), debrief, file.source if file else "", user)
            self._window.terminal.progress.add(kept)
