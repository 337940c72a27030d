"""What a trainer can throw at a class: a shock, a halt, or a burst of RFQs."""

from collections.abc import Callable

from PySide6.QtWidgets import QGridLayout, QWidget

from terminal.client.entry import parse_whole
from terminal.protocol.base import Command
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.training import classroom as acts
from terminal.protocol.words import counted
from terminal.rules.training.classroom import dealers_to_ask
from ui.classroom.trainer import require_trainer
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.fields import NumberField, Picker
from ui.kit.widgets import captioned

Act = tuple[Command, str]


class Injections(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.bp, self.shock_seconds = _field("Shock", "10"), _field("Shock seconds", "20")
        self.count, self.rfq_seconds = _field("RFQs each", "5"), _field("RFQ seconds", "20")
        self.market: Picker[str] = Picker("Market to halt")
        self.minutes = _field("Halt minutes", "1")
        self.shock = self._button("Shock", "Inject a shock", self._shock)
        self.halt = self._button("Halt", "Inject a halt", self._halt)
        self.rfqs = self._button("RFQs", "Inject a burst of RFQs", self._rfqs)
        lines: list[tuple[str, QWidget, str, QWidget, GuardedButton]] = [
            ("Yields, ± bp", self.bp, "Over, seconds", self.shock_seconds, self.shock),
            ("Market", self.market, "For, minutes", self.minutes, self.halt),
            ("RFQs to each dealer", self.count, "Over, seconds", self.rfq_seconds, self.rfqs),
        ]
        form = QGridLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        for at, (caption, what, span, how_long, button) in enumerate(lines):
            form.addLayout(captioned(caption, what), at, 0)
            form.addLayout(captioned(span, how_long), at, 1)
            form.addLayout(captioned("", button), at, 2)

    def refresh(self) -> None:
        self.market.offer({each.market: each.name for each in self._context.view.all(Rulebook)})

    def _button(self, text: str, name: str, read: Callable[[], Act]) -> GuardedButton:
        def check() -> None:
            require_trainer(self._context)
            read()

        button = GuardedButton(self._context, text, lambda: self._context.send_once(*read()), check)
        button.setAccessibleName(name)
        return button

    def _shock(self) -> Act:
        bp, seconds = self.bp.value(), _whole(self.shock_seconds, 0, acts.LONGEST_SECONDS)
        if not 0 < abs(bp) <= acts.LARGEST_SHOCK_BP:
            cause = f"Shock: give up to {acts.LARGEST_SHOCK_BP} bp, with a minus for lower yields"
            raise Refused(Reason.SIZE, cause)
        return acts.InjectShock(float(bp), seconds), f"Move yields {bp:+} bp over {seconds} s"

    def _halt(self) -> Act:
        market, minutes = self.market.value or "", _whole(self.minutes, 1, acts.LONGEST_HALT)
        words = f"Halt {self._context.market_name(market)} for {counted(minutes, 'minute')}"
        return acts.InjectHalt(market, minutes=minutes), words

    def _rfqs(self) -> Act:
        dealers_to_ask(self._context.view)
        count = _whole(self.count, 1, acts.MOST_RFQS)
        seconds = _whole(self.rfq_seconds, 0, acts.LONGEST_SECONDS)
        return acts.InjectRfqs(count, seconds), f"Send each dealer {counted(count, 'RFQ')}"


def _field(name: str, text: str) -> NumberField:
    field = NumberField(name)
    field.setText(text)
    return field


def _whole(field: NumberField, least: int, most: int) -> int:
    return parse_whole(field.text(), field.name, least, most)
