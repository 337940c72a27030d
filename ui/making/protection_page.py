"""Refilling, and the limits that pull everything."""

from decimal import Decimal

from PySide6.QtWidgets import QCheckBox, QGridLayout

from terminal.client.making.protection import LONGEST_SECONDS, Protection
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.fields import NumberField
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.widgets import Label, Line, column, restyle, scrolling, toolbar
from ui.making.desk import QuoteDesk


class ProtectionPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = context.service(QuoteDesk)
        now = self._desk.quoter.protection
        self.refill = QCheckBox("Refill a filled side after")
        self.refill.setAccessibleName("Refill")
        self.refill.setChecked(now.refill)
        self.delay = _field("Delay", now.refill_seconds)
        self.seconds = _field("Period", now.seconds)
        self.fills = _field("Fills", now.fills, "no limit")
        currencies = dict.fromkeys(
            currency
            for rulebook in self.view.all(Rulebook)
            if rulebook.commitments
            for currency in rulebook.currencies
        )
        self.bpv = {
            code: _field(f"BPV in {code}", now.bpv.get(code), "no limit") for code in currencies
        }
        form = QGridLayout()
        form.setVerticalSpacing(4)
        lines = (
            (self.refill, self.delay, "seconds"),
            (Label("Pull all if, within"), self.seconds, "seconds"),
            (Label("the sheet has"), self.fills, "fills"),
            *((Label("or trades a BPV of"), f, code) for code, f in self.bpv.items()),
        )
        for at, (caption, field, unit) in enumerate(lines):
            form.addWidget(caption, at, 0)
            form.addWidget(field, at, 1)
            form.addWidget(Label(unit, tone="muted"), at, 2)
            field.setFixedWidth(84)
            field.submitted.connect(self._apply)
        form.setColumnStretch(2, 1)
        self._fields = [field for _, field, _ in lines]
        self.status = Line()
        self.button = Button("Apply", self._apply, look="solid")
        self.stack(scrolling(column(form, None, margin=8)), toolbar(self.status, None, self.button))

    def refresh(self) -> None:
        wrong, changed = "", False
        try:
            changed = self._read() != self._desk.quoter.protection
            self.status.say(*(("Not applied yet", "warning") if changed else ("In force", "good")))
        except Refused as refused:
            wrong = refused.refusal.field
            self.status.say(str(refused), "bad")
        allow(self.button, changed, self.status.text() if wrong else "Nothing has changed")
        for field in self._fields:
            restyle(field, "wrong", wrong == _path(field))

    def _apply(self) -> None:
        try:
            self._desk.protect(self._read())
        except Refused as refused:
            self.context.refuse(
                refused.refusal, "Protection", f"Protection is as it was. {refused}"
            )

    def _read(self) -> Protection:
        limits = {code: _limit(field) for code, field in self.bpv.items()}
        return Protection(
            refill=self.refill.isChecked(),
            refill_seconds=_seconds(self.delay, Decimal(0)),
            seconds=_seconds(self.seconds, Decimal("0.1")),
            fills=_limit(self.fills),
            bpv={code: limit for code, limit in limits.items() if limit},
        )


def _field(name: str, value: float | None, placeholder: str = "") -> NumberField:
    field = NumberField(name, placeholder=placeholder)
    field.setText("" if value is None else f"{value:.12g}")
    return field


def _seconds(field: NumberField, least: Decimal) -> float:
    if not least <= (value := field.value()) <= LONGEST_SECONDS:
        raise _refused(field, f"must be from {least} to {LONGEST_SECONDS} seconds")
    return float(value)


def _limit(field: NumberField) -> int | None:
    """`25,000` is refused, since it could be read as 25."""
    if field.blank:
        return None
    if not field.text().strip().isdecimal() or field.value() < 1:
        raise _refused(field, "must be a whole number above 0, in digits only")
    return int(field.value())


def _refused(field: NumberField, cause: str) -> Refused:
    return Refused(Reason.MALFORMED, f"{field.name} {cause}", field=_path(field))


def _path(field: NumberField) -> str:
    return field.name.lower().replace(" ", ".")
