"""The quote sheet: a row a bond, the keys that move them, and the question before a risky step."""

from collections.abc import Callable
from datetime import date
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QSizePolicy

from terminal.client.finding import bond_words, matches
from terminal.client.making.rows import Reference
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Rulebook
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button, GuardedButton, perform, verb_refusal
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Field, Picker
from ui.kit.menus import add_verb, popup_menu
from ui.kit.widgets import Line, restyle, toolbar
from ui.making import actions
from ui.making.desk import QuoteDesk
from ui.making.lines import SheetLine, read_line
from ui.making.sheet_grid import SheetGrid

_READ_SECONDS = 0.2
_MOST_DOUBTS = 2
_HINT = (
    "Type to edit  ·  Space on/off  ·  Ctrl+↑↓ price  ·  Ctrl+←→ width  ·  Ctrl+Shift+←→ size"
    "  ·  P price, Y yield, M mid, K benchmark  ·  Alt+↑↓ curve"
)


class SheetPage(GridPage[SheetLine]):
    def __init__(self, context: Context) -> None:
        self._desk = desk = context.service(QuoteDesk)
        self._lines: dict[str, SheetLine] = {}
        self._read_at, self._version, self._problem = 0.0, -1, ""
        self.cells = SheetGrid(context, ComputedRows(lambda: self._lines), self._apply)
        self.adder = Field("Add bonds", "Add bonds: btp 35", characters=17)
        self.adder.setMinimumWidth(60)
        self.adder.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.step: Picker[Decimal] = Picker("Curve step", {s: f"{s} bp" for s in actions.STEPS})
        self.step.choose(actions.step_of(context))
        self.step.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        first = [_button(context, actions.QUOTE_ALLOCATION, "Quote allocation", "solid")]
        before = (
            *(first if actions.is_maker(context.me) else ()),
            _button(context, actions.ALL_ON, "All on"),
            _button(context, actions.ALL_OFF, "All off"),
            _button(context, actions.CURVE_DOWN, "Yields −"),
            self.step,
            _button(context, actions.CURVE_UP, "Yields +"),
            self.adder,
        )
        super().__init__(context, self.cells, before=before)
        self.message = Line()
        self.message.setAccessibleName("Quote sheet message")
        self.message.setMinimumHeight(24)
        self.confirm = Button("Confirm  Ctrl+Enter", self._confirm, "warning", "solid")
        self.dismiss = Button("Cancel", self._dismiss)
        self.confirm.hide()
        self.dismiss.hide()
        if layout := self.layout():
            layout.addWidget(toolbar(self.message, self.confirm, self.dismiss, None))
        desk.selection = self.cells.chosen
        self.destroyed.connect(lambda: setattr(desk, "selection", list))
        self.adder.submitted.connect(self._add)
        self.adder.textEdited.connect(lambda: self._show_problem(""))
        self.step.activated.connect(lambda: context.settings.put("curve-step", self.step.value))
        self.cells.refused.connect(self._show_problem)
        self.cells.choosing.connect(self._choose_reference)
        self.cells.pressed_cell.connect(self._clicked)
        self._bind(("Ctrl+Return", "Ctrl+Enter"), self._confirm)
        self._escape = self._bind(("Escape",), self._dismiss)

    def refresh(self) -> None:
        desk, now = self._desk, self.context.monotonic()
        if now >= self._read_at or self._version != desk.sheet.version:
            self._read_at, self._version = now + _READ_SECONDS, desk.sheet.version
            lines = sorted(
                (read_line(self.context, r) for r in desk.sheet.rows.values()), key=_order
            )
            self._lines = {line.row.key: line for line in lines}
            counting = sum(bool(line.live and line.live.market_making) for line in lines)
            words = f"{len(desk.sheet.runs)} of {len(lines)} on"
            words += f" · {counting} counting" if actions.is_maker(self.context.me) else ""
            self.summary.say(words if lines else "")
        super().refresh()
        self._show_message()

    def reveal(self, key: str) -> None:
        if key == "benchmark":
            self.cells.reveal_column("Benchmark")
            self.cells.edit_cell()
        else:
            self.refresh()
            super().reveal(key)
            self.take_focus()

    def _show_message(self) -> None:
        question, alarm = self._desk.question, self._desk.alarm
        if self._problem:
            self.message.say(self._problem, "bad")
        elif question:
            doubts, left = question.change.doubts, len(question.change.left_off)
            words = f"{question.words}?" + (f" {left} cannot be, and stay off." if left else "")
            more = f"; and {len(doubts) - _MOST_DOUBTS} more" if doubts[_MOST_DOUBTS:] else ""
            check = f" Check {'; '.join(doubts[:_MOST_DOUBTS])}{more}" if doubts else ""
            self.message.say(words + check, "warning")
        elif alarm:
            self.message.say(alarm, "bad")
        elif (line := self.cells.current) and line.tone in ("warning", "bad"):
            self.message.say(f"{self.context.bond_name(line.isin)}   {line.status}", line.tone)
        else:
            self.message.say(_HINT, "muted")
        self.confirm.setVisible(question is not None)
        self.dismiss.setVisible(bool(question or alarm))
        self.dismiss.say("Cancel" if question else "Seen")
        self._escape.setEnabled(bool(question or alarm) and not self.cells.editor.isVisible())

    def _show_problem(self, words: str) -> None:
        self._problem = words
        restyle(self.adder, "wrong", bool(words) and self.adder.hasFocus())

    def _apply(self, keys: list[str], field: str, text: str) -> None:
        rows = self._desk.sheet.rows
        references = {rows[key].reference for key in keys if key in rows}
        if field == "level" and keys[1:] and (len(references) > 1 or Reference.PRICE in references):
            cause = "One level suits several rows only if all are yields, mids or spreads"
            raise Refused(Reason.MALFORMED, cause)
        words = f"{field} {text.strip() or 'all'}"
        actions.edit_rows(self.context, keys, lambda e, row: e.typed(row, field, text), words)

    def _confirm(self) -> None:
        actions.attempt(self.context, self._desk.confirm)
        self.take_focus()

    def _dismiss(self) -> None:
        if self._desk.question:
            self._desk.question = None
        else:
            self._desk.acknowledge()
        self.take_focus()

    def _clicked(self, line: SheetLine, title: str) -> None:
        """It does what the row showed, so a row that has just stopped is not switched on."""
        if title == "On" and line.on:
            self._desk.stop([line.row.key])
        elif title == "On":
            actions.attempt(self.context, lambda: actions.start(self.context, [line.row.key]))

    def _choose_reference(self) -> None:
        menu = popup_menu(self.cells)
        for verb in actions.REFERENCE_VERBS:
            add_verb(menu, self.context, verb, self.cells.current)
        menu.popup(self.cells.viewport().mapToGlobal(self.cells.cell_area().bottomLeft()))

    def _add(self) -> None:
        """Each bond that matches, on its home market unless the words name another."""
        context, query = self.context, self.adder.text().strip()
        found: dict[str, Listing] = {}
        for listing in self.view.all(Listing) if query else ():
            rulebook = self.view.table(Rulebook)[listing.market]
            role = context.me.role(listing.market, listing.bond_type)
            allowed = role and Action.TWO_SIDED_QUOTE in rulebook.roles.get(role, ())
            if allowed and matches(query, f"{bond_words(listing)} {rulebook.name}"):
                found[listing.isin] = min(
                    found.get(listing.isin, listing), listing, key=self._reach
                )
        try:
            if not found:
                raise Refused(Reason.UNKNOWN, f"No bond that you may quote matches “{query}”")
            actions.add_listings(context, list(found.values()))
        except Refused as refused:
            self._show_problem(str(refused))
            context.refuse(refused.refusal, "Add bonds")
        else:
            self.adder.clear()
            self._show_problem("")
            self.reveal(next(iter(found.values())).key)

    def _reach(self, listing: Listing) -> int:
        return len(self.view.table(Rulebook)[listing.market].classes)

    def _bind(self, keys: tuple[str, ...], run: Callable[[], None]) -> QShortcut:
        shortcut = QShortcut(self)
        shortcut.setKeys([QKeySequence(key) for key in keys])
        shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        shortcut.setAutoRepeat(False)
        shortcut.activated.connect(run)
        return shortcut


def _order(line: SheetLine) -> tuple[str, str, date]:
    """Curve by curve, from the short end."""
    listing = line.listing
    return (line.market, listing.bond_type, listing.maturity) if listing else ("~", "", date.max)


def _button(context: Context, verb: Verb, text: str, look: str = "") -> GuardedButton:
    def check() -> None:
        if refusal := verb_refusal(context, verb, None):
            raise Refused.again(refusal)

    button = GuardedButton(context, text, lambda: perform(context, verb, None), check, look=look)
    button.hint = f"{verb.title} ({verb.shortcut})"
    return button
