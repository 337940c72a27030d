"""Tells the trader what is waiting and what has happened, without taking the focus."""

from collections.abc import Callable, Iterable
from datetime import UTC, datetime

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QApplication, QSizePolicy

from terminal.client.outcomes import outcome_words
from terminal.client.sent import Progress
from terminal.protocol.base import Side
from terminal.protocol.trades import Trade
from terminal.protocol.words import countdown_words, counted, size_words
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import Service, Waiting
from ui.kit.send_bar import outcome_tone
from ui.kit.theme import side_tone

_PADDING_PIXELS = 28
_MOST_ANNOUNCED = 25
_NEVER = datetime.max.replace(tzinfo=UTC)


def by_urgency(items: Iterable[Waiting]) -> list[Waiting]:
    return sorted(items, key=lambda item: item.deadline or _NEVER)


def open_waiting(context: Context, item: Waiting) -> None:
    page = context.shell.show_page(item.page)
    page.tick()
    page.take_focus()
    page.reveal(item.key)


class Outcomes(Service):
    """Announces what became of each command, and each new trade of mine."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._trades = context.view.watch(Trade)
        self._known = set(context.view.table(Trade))
        self._unknown: set[str] = set()

    def tick(self) -> None:
        context, mine = self.context, set()
        for sent in list(context.unsettled):
            if sent.result:
                context.unsettled.remove(sent)
                if outcome_words(sent) != "Done":
                    mine |= {trade.key for trade in sent.records(Trade)}
            elif sent.progress is Progress.PENDING or sent.command.id in self._unknown:
                continue
            else:
                self._unknown.add(sent.command.id)
            words = f"{sent.words} › {outcome_words(sent)}"
            if sent.refusal:
                context.refuse(sent.refusal, sent.words, words)
            else:
                context.shell.announce(words, outcome_tone(sent))
        self._known |= mine
        changed, trades = self._trades.take(), context.view.table(Trade)
        keys = sorted((trades.keys() if changed is None else changed) - self._known)
        self._known.update(keys)
        new = [t for t in map(trades.get, keys) if t and context.firm in t.parties]
        for trade in new[:_MOST_ANNOUNCED]:
            self._announce(trade)
        if rest := len(new[_MOST_ANNOUNCED:]):
            context.shell.announce(f"You did {counted(rest, 'more trade')}: see Trades", "warning")

    def _announce(self, trade: Trade) -> None:
        context, side = self.context, trade.side_of(self.context.firm)
        words = (
            f"You {'BOUGHT' if side is Side.BUY else 'SOLD'} {size_words(trade.size)}"
            f" {context.bond_name(trade.isin)} at {trade.price}"
            f" on {context.market_name(trade.market)}"
        )
        context.shell.announce(words, side_tone(side))
        QApplication.alert(context.shell.window(), 2000)


class Alert(Button):
    """The most urgent thing that waits for me, with its countdown."""

    def __init__(self, context: Context) -> None:
        super().__init__("", self.open, "warning", "solid")
        self.setAccessibleName("Waiting for you")
        self.setToolTip("Open it (F4)")
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Fixed)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._context = context
        self._first: Waiting | None = None
        self._seen: set[str] = set()
        self.hide()

    def minimumSizeHint(self) -> QSize:
        return QSize(90, super().minimumSizeHint().height())

    def open(self) -> None:
        if self._first:
            open_waiting(self._context, self._first)

    def refresh(self, room: Callable[[], int]) -> None:
        context = self._context
        items = by_urgency(context.waiting.values())
        if context.waiting.keys() - self._seen:
            QApplication.alert(self.window(), 3000)
            if context.settings.get("sound", bool, False):
                QApplication.beep()
        self._seen = set(context.waiting)
        self._first = first = items[0] if items else None
        self.setVisible(first is not None)
        if first:
            left = first.deadline and (first.deadline - context.session.now()).total_seconds()
            tail = f"  {countdown_words(left)}" if isinstance(left, float) else ""
            tail += f"  +{len(items) - 1}" if items[1:] else ""
            words = f"{first.kind}: {' '.join(first.words.split())}"
            metrics = self.fontMetrics()
            fit = room() - metrics.horizontalAdvance(tail) - _PADDING_PIXELS
            self.say(metrics.elidedText(words, Qt.TextElideMode.ElideRight, max(0, fit)) + tail)
