"""The foot of every ticket: the trade in words, a second look at outliers, and the outcome."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QFrame, QWidget

from terminal.client.outcomes import fell_short, outcome_words
from terminal.client.prices import yield_at
from terminal.client.sent import Progress, Sent
from terminal.protocol.base import Command
from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Listing
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.words import money_words, weekday_words
from terminal.rules.permissions import refusal_of
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.gate import WHY_KEY, Hurdle
from ui.kit.widgets import Item, Label, column, restyle, row

PROGRESS_TONES = {
    Progress.PENDING: "muted",
    Progress.DONE: "good",
    Progress.REFUSED: "bad",
    Progress.UNKNOWN: "warning",
}


@dataclass(frozen=True)
class Draft:
    """What would be sent. With `doubts` it needs a second confirmation."""

    command: Command
    words: str
    details: str = ""
    doubts: Sequence[str] = ()
    tone: str = "text"


def yield_words(context: Context, listing: Listing, price: Decimal) -> str:
    percent = yield_at(context.view.valuations.of(listing), price)
    if percent is None:
        return "no yield"
    kind = {BondType.CCTEU: " margin", BondType.BTPEI: " real"}.get(listing.bond_type, "")
    return f"{percent:.3f}%{kind}"


def cash_words(context: Context, listing: Listing, price: Decimal, size: int) -> str:
    """Nominal, accrued, cash and date, for standard settlement."""
    valuation, currency = context.view.valuations.of(listing), listing.currency
    words = (
        f"{size:,} nominal · accrued {money_words(valuation.accrued_cash(size), currency)}\n"
        f"Settles {weekday_words(listing.settlement_date)}"
        f" for {money_words(valuation.cash(price, size), currency)}"
    )
    if listing.bond_type is BondType.BTPEI:
        words += f" · simulated index ratio {valuation.index_ratio}"
    return words


class SendBar(QFrame):
    """`draft` reads the form, or raises `Refused`. Enter in any field of `form` sends.

    Build it after the form's fields are in the form, or pass later ones to `adopt`.
    """

    done = Signal()

    def __init__(
        self, context: Context, form: QWidget, text: str, draft: Callable[[], Draft], *extras: Item
    ) -> None:
        super().__init__()
        self.setObjectName("bar")
        self._context, self._draft = context, draft
        self._fields: list[Field] = []
        self._doubted: Draft | None = None
        self._settled = True
        self.sent: Sent | None = None
        self.words = Label(look="strong", wrap=True)
        self.details = Label(tone="muted", wrap=True)
        self.status = Label(wrap=True)
        self.button = GuardedButton(context, text, self._press, self._check, look="solid")
        self.button.hint, self.button.polled = "Enter", False
        self.button.setMinimumWidth(96)
        self.confirm = Button("Confirm", self._confirm, "warning", "solid")
        self.confirm.setToolTip("Ctrl+Enter")
        self.confirm.hide()
        self.status.hide()
        self.why = Button("Why?", self._explain, look="flat")
        self.why.setObjectName("foot")
        self.why.setToolTip(WHY_KEY)
        self.why.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.why.hide()
        self._refusal: Refusal | None = None
        heading = row(self.words, self.why)
        heading.setStretch(0, 1)
        buttons = row(*extras, None, self.confirm, self.button)
        self.setLayout(column(heading, self.details, self.status, buttons, gap=3, margin=8))
        shortcut = QShortcut(form)
        shortcut.setKeys([QKeySequence("Ctrl+Return"), QKeySequence("Ctrl+Enter")])
        shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        shortcut.setAutoRepeat(False)
        shortcut.activated.connect(self._confirm)
        self.adopt(*form.findChildren(Field))

    def adopt(self, *fields: Field) -> None:
        for field in fields:
            if field not in self._fields:
                self._fields.append(field)
                field.submitted.connect(self.button.act)

    def forget(self) -> None:
        """Clears the last outcome, for a form that has moved to something else."""
        if self._settled:
            self.sent = None

    def _check(self) -> None:
        self._require_idle()
        self._read()

    def _require_idle(self) -> None:
        if self.sent and self.sent.progress is Progress.PENDING:
            raise Refused(Reason.STATE, "The last one is still on its way")

    def _read(self) -> Draft:
        try:
            draft = self._draft()
            return replace(draft, doubts=[*draft.doubts, *self._context.vet(draft.command)])
        except Refused:
            raise
        except PlainError as error:
            raise Refused(Reason.MALFORMED, str(error)) from None

    def refresh(self) -> None:
        """The owner calls this from its own `refresh`."""
        draft: Draft | None = None
        refusal: Refusal | None = None
        try:
            self._context.session.require_live()
            draft = self._read()
        except Refused as refused:
            refusal = refused.refusal
        self.button.show_refusal(refusal or refusal_of(self._require_idle))
        if draft:
            self.words.say(draft.words, draft.tone)
            self.details.say(draft.details)
        else:
            self.words.say(str(refusal), "warning")
            self.details.say("")
        self.details.setVisible(bool(self.details.text()))
        for field in self._fields:
            named = refusal is not None and refusal.field.replace("_", ".") == _path(field)
            restyle(field, "wrong", named and not field.blank)
        if self._doubted and (draft is None or draft.command != self._doubted.command):
            self._doubted = None
        self._refusal = refusal or (self.sent.refusal if self.sent else None)
        self.why.setVisible(self._refusal is not None and self._doubted is None)
        self._show_status()

    def _explain(self) -> None:
        if self._refusal:
            self._context.explain(Hurdle(self.button.text(), self._refusal))

    def _show_status(self) -> None:
        self.confirm.setVisible(self._doubted is not None)
        if self._doubted:
            self.status.say(f"Check: {'; '.join(self._doubted.doubts)}.", "warning")
        elif self.sent:
            self.status.say(outcome_words(self.sent), outcome_tone(self.sent))
        self.status.setVisible(bool(self._doubted or self.sent))
        if self.sent and self.sent.result and not self._settled:
            self._settled = True
            if self.sent.progress is Progress.DONE:
                self.done.emit()

    def _press(self) -> None:
        draft = self._read()
        if draft.doubts:
            self._doubted = draft
            self._show_status()
        else:
            self._send(draft)

    def _confirm(self) -> None:
        self.refresh()
        if self._doubted and not self.button.refusal:
            self._send(self._doubted)

    def _send(self, draft: Draft) -> None:
        self._doubted = None
        if sent := self._context.send_once(draft.command, draft.words):
            self.sent, self._settled = sent, False
        self._show_status()


def outcome_tone(sent: Sent) -> str:
    return "warning" if fell_short(sent) else PROGRESS_TONES[sent.progress]


def _path(field: Field) -> str:
    """A field named `Bid price` answers to refusals of `bid.price`."""
    return field.name.lower().replace(" ", ".")
