"""Each of my markets' phase, with a countdown to the next. Markets in step share one entry."""

from collections import defaultdict
from datetime import datetime

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from terminal.protocol.day import MarketStatus, PhaseStart
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.words import ROME, countdown_words, moment_words
from ui.kit import theme
from ui.kit.context import Context
from ui.kit.widgets import tooltip

_NEXT = {Phase.OPEN: "opens", Phase.CLOSED: "closes"}
_TONES = {Phase.OPEN: "good", Phase.CLOSED: "bad"}
_FAR_SECONDS = 16 * 3600

Run = tuple[str, str, bool]
"""Text, its tone, and whether it is bold."""


class Phases(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self.setAccessibleName("Market phases")
        self._context = context
        self._versions: list[list[Run]] = [[]]
        self._fonts = (theme.font(), theme.font(bold=True))

    @property
    def text(self) -> str:
        return " ".join("".join(run[0] for run in self._versions[0]).split())

    def refresh(self) -> None:
        view, me, now = self._context.view, self._context.me, self._context.session.now()
        groups: defaultdict[tuple[Phase, PhaseStart], list[str]] = defaultdict(list)
        for rulebook in view.all(Rulebook):
            status = view.get(MarketStatus, rulebook.market)
            if status and (me.operator or me.role(rulebook.market)):
                groups[status.phase, status.upcoming[0]].append(rulebook.name)
        versions = [
            [run for key, names in groups.items() for run in _runs(names, *key, now, brevity)]
            for brevity in range(3)
        ]
        versions.append(_by_phase(groups, now))
        if versions != self._versions:
            self._versions = versions
            self.setAccessibleDescription(self.text)
            self.setToolTip(tooltip(self.text))
            self.update()

    def minimumSizeHint(self) -> QSize:
        return QSize(60, 20)

    def paintEvent(self, event: QPaintEvent) -> None:
        metrics = [QFontMetrics(font) for font in self._fonts]
        for runs in self._versions:
            widths = [metrics[bold].horizontalAdvance(text) for text, _, bold in runs]
            if sum(widths) <= self.width():
                break
        with QPainter(self) as painter:
            area = self.rect()
            for (text, tone, bold), width in zip(runs, widths, strict=True):
                painter.setFont(self._fonts[bold])
                painter.setPen(theme.colour(tone if self._context.live else "faint"))
                painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, text)
                area.setLeft(area.left() + width)


def _by_phase(groups: dict[tuple[Phase, PhaseStart], list[str]], now: datetime) -> list[Run]:
    """The briefest version: an entry for each phase, which counts down to its first change."""
    runs: list[Run] = []
    for phase in dict.fromkeys(phase for phase, _ in groups):
        alike = {following: names for (each, following), names in groups.items() if each is phase}
        changes = sorted(alike, key=lambda following: following.at)
        runs += _runs([name for each in changes for name in alike[each]], phase, changes[0], now, 2)
    return runs


def _runs(
    names: list[str], phase: Phase, following: PhaseStart, now: datetime, brevity: int
) -> list[Run]:
    markets = f"{names[0]} +{len(names) - 1}" if brevity and names[1:] else ", ".join(names)
    seconds = (following.at - now).total_seconds()
    change = _NEXT.get(following.phase, following.phase.replace("-", " "))
    if seconds > _FAR_SECONDS:
        when = f"{change} {moment_words(following.at, now.astimezone(ROME).date())}"
    else:
        when = ("" if brevity == 2 else f"{change} in ") + countdown_words(seconds)
    return [
        (f"{markets}  ", "text", False),
        (phase.upper(), _TONES.get(phase, "warning"), True),
        (f"  {when}", "muted", False),
        (" " * (8 - 2 * brevity), "muted", False),
    ]
