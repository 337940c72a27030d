"""My own limits, and how much of each is in use."""

from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from terminal.client.risk.limits import (
    Kind,
    Levels,
    LimitCheck,
    Scope,
    amount_words,
    beyond,
    parse_level,
)
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import counted, millions
from ui.kit import theme
from ui.kit.buttons import Button, Choice
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.page import Page
from ui.kit.widgets import Label, Line, column, restyle, scrolling, toolbar
from ui.risk.desk import RiskDesk

_TITLES = {
    Kind.SIZE: "Size of a trade",
    Kind.POSITION: "Position in a bond",
    Kind.BOND_BPV: "BPV in a bond",
    Kind.ISSUER_BPV: "BPV in an issuer",
    Kind.NET_BPV: "Net BPV",
}
_NOTE = (
    "Sizes are in millions, and BPV is money for 1 bp. Each command is checked as if it traded in"
    " full. A warning asks you to confirm. A block stops it, unless it withdraws a price or"
    " reduces a breach. A blank is no limit."
)
_RECOUNT_SECONDS = 0.25


class Gauge(QWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMinimumWidth(24)
        self._shown = (0.0, "")

    def fill(self, share: float, tone: str) -> None:
        if (share, tone) != self._shown:
            self._shown = (share, tone)
            self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        share, tone = self._shown
        if tone:
            with QPainter(self) as painter:
                top, length = self.height() // 2 - 3, round(min(1.0, share) * self.width())
                painter.fillRect(0, top, self.width(), 7, theme.colour("control"))
                painter.fillRect(0, top, length, 7, theme.colour(tone))


class LimitRow:
    def __init__(self, currency: str, kind: Kind) -> None:
        self.currency, self.kind, title = currency, kind, _TITLES[kind]
        self.warn, self.block = (
            Field(f"{title}, {currency}, {word}", "none", characters=8)
            for word in ("warn", "block")
        )
        for field in (self.warn, self.block):
            field.setAlignment(Qt.AlignmentFlag.AlignRight)
            field.setFixedWidth(field.sizeHint().width())
        self.now, self.share, self.where = Label(look="strong"), Label(), Line(tone="muted")
        for label in (self.now, self.share):
            label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.gauge = Gauge(f"{title} in use")
        name = Label(f"{title}, {'m' if kind.nominal else currency}")
        self.cells = (name, self.warn, self.block, self.now, self.gauge, self.share, self.where)

    def show_levels(self, levels: Levels) -> None:
        write = millions if self.kind.nominal else str
        for field, level in ((self.warn, levels.warn), (self.block, levels.block)):
            field.setText(write(level) if level else "")

    def read(self) -> Levels:
        warn, block = (self._level(field) for field in (self.warn, self.block))
        if warn and block and warn > block:
            restyle(self.warn, "wrong", True)
            cause = f"{_TITLES[self.kind]}: the warning is above the block, so it would never show"
            raise Refused(Reason.MALFORMED, cause)
        return Levels(warn, block)

    def show_use(self, check: LimitCheck) -> None:
        if self.kind is Kind.SIZE:
            return
        mine = Scope(self.currency, self.kind, "")
        held = {scope: now for scope, now in check.figures().items() if scope[:2] == mine[:2]}
        scope, now = max(held.items(), key=lambda each: abs(each[1]), default=(mine, Decimal(0)))
        levels = check.levels(scope)
        tone = "bad" if beyond(now, levels.block) else "warning" if beyond(now, levels.warn) else ""
        level = levels.block or levels.warn
        share = float(abs(now) / level) if level else 0.0
        self.now.say(amount_words(self.kind, now, self.currency), tone)
        self.share.say(f"{share:,.0%}" if level else "", tone)
        self.where.say(check.subject_words(scope) if scope.subject else "")
        self.gauge.fill(share, (tone or "accent") if level else "")

    def _level(self, field: Field) -> int | None:
        try:
            return parse_level(field.text(), self.kind, f"{field.name}:")
        except Refused:
            restyle(field, "wrong", True)
            raise


class LimitsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk, self._due = context.service(RiskDesk), 0.0
        listed = {listing.currency for listing in self.view.all(Listing)}
        currencies = list(dict.fromkeys(("EUR", *sorted(listed), *self._desk.check.limits)))
        self.currency = Choice("Currency", {code: code for code in currencies})
        self.currency.chosen.connect(self._show_currency)
        self.rows: dict[tuple[str, Kind], LimitRow] = {}
        self._forms = {code: self._form(code) for code in currencies}
        self.apply = Button("Apply", self._apply, look="solid")
        self.status, self.problem = Line(), Label(tone="bad", wrap=True)
        self.problem.hide()
        note = Label(_NOTE, tone="muted", wrap=True)
        self.stack(
            toolbar(self.currency, self.apply, self.status, None),
            scrolling(column(self.problem, *self._forms.values(), note, None, gap=8, margin=10)),
        )
        self._in_force = self._desk.check.limits
        self._show_currency()
        self._say_in_force()

    def refresh(self) -> None:
        if self._in_force is not self._desk.check.limits:
            self._reload()
        if (now := self.context.monotonic()) >= self._due:
            self._due = now + _RECOUNT_SECONDS
            for kind in Kind:
                self.rows[self.currency.value, kind].show_use(self._desk.check)

    def take_focus(self) -> None:
        self.rows[self.currency.value, Kind.SIZE].warn.take_focus()

    def _form(self, currency: str) -> QWidget:
        grid = QGridLayout(form := QWidget())
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(4)
        for place, caption in ((1, "Warn above"), (2, "Block above"), (3, "Largest now")):
            grid.addWidget(Label(caption, "caption"), 0, place, Qt.AlignmentFlag.AlignRight)
        for at, kind in enumerate(Kind, 1):
            line = self.rows[currency, kind] = LimitRow(currency, kind)
            line.show_levels(self._desk.check.levels(Scope(currency, kind, "")))
            for place, cell in enumerate(line.cells):
                grid.addWidget(cell, at, place)
            for field in (line.warn, line.block):
                field.submitted.connect(self._apply)
                field.textEdited.connect(lambda: self.status.say("Not applied yet", "warning"))
        grid.setColumnMinimumWidth(3, 64)
        grid.setColumnMinimumWidth(5, 30)
        grid.setColumnMinimumWidth(6, 102)
        grid.setColumnStretch(4, 1)
        return form

    def _show_currency(self) -> None:
        self._due = 0.0
        for code, form in self._forms.items():
            form.setVisible(code == self.currency.value)

    def _apply(self) -> None:
        limits: dict[str, dict[Kind, Levels]] = {}
        for (currency, kind), line in self.rows.items():
            for field in (line.warn, line.block):
                restyle(field, "wrong", False)
            try:
                if (levels := line.read()) != Levels():
                    limits.setdefault(currency, {})[kind] = levels
            except Refused as refused:
                self.currency.choose(currency)
                self._show_currency()
                self.problem.say(f"{refused}. Your earlier limits still apply.")
                self.problem.show()
                self.context.refuse(refused.refusal, "Limits")
                return
        self._desk.set_limits(limits)
        self._reload()

    def _reload(self) -> None:
        """Only once limits are applied, here or on this page in another workspace."""
        self._in_force, self._due = self._desk.check.limits, 0.0
        for (currency, kind), line in self.rows.items():
            line.show_levels(self._desk.check.levels(Scope(currency, kind, "")))
        self.problem.hide()
        self._say_in_force()

    def _say_in_force(self) -> None:
        count = sum(map(len, self._in_force.values()))
        words = f"{counted(count, 'limit')} in force" if count else "No limits are set"
        self.status.say(words, "good" if count else "muted")
