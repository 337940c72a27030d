"""The dealer's inbox and ticket, side by side and driven from one set of keys."""

from datetime import timedelta
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QApplication, QSplitter, QStackedWidget

from terminal.client.bondvision.inbox import Need, Request
from terminal.client.bondvision.words import legs_words, level_words, outcome_words
from terminal.protocol.bondvision.rfq import RfqPhase
from terminal.rules.bondvision.yields import LotYields
from ui.bondvision.dealer.desk import AutoSwitch, DealerDesk
from ui.bondvision.dealer.ticket import Ticket
from ui.bondvision.parts import OUTCOME_TONES, KeyGrid, has_keyboard
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import FilterField
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.page import Page
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, Line, column, framed, toolbar

_KEYS = "↑↓ select    ←→ wider, keener    Enter send    P pass    R reprice    Tab type a price"
_IDLE = "The next request appears here, already priced."
_INTERRUPTED = "That request ended while you were typing its price. Select the next with ↓."
_ATTENTION_SECONDS = 8
"""How long after the dealer last touched a quoted request a new one may take its place."""


class RequestsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = desk = context.service(DealerDesk)
        self._touched_at = 0.0
        self._answered = ""
        self._interrupted = False
        self._seconds_left: list[int] = []
        empty = (
            "No open requests. Each one that a client sends you appears here, most urgent first."
        )
        rows = ComputedRows(lambda: desk.requests)
        self.grid = grid = KeyGrid(context, "requests", _columns(context), rows, empty, pixels=13)
        self.auto, self.latest = AutoSwitch(context), Line()
        self.ticket = ticket = Ticket(context, self)
        grid.setSelectionMode(grid.SelectionMode.SingleSelection)
        nudges = {"Left": -1, "Right": 1, "Shift+Left": -10, "Shift+Right": 10}
        grid.repeats = tuple(nudges)
        grid.keys = {key: partial(ticket.nudge, ticks) for key, ticks in nudges.items()} | {
            "Return": ticket.bar.button.act,
            "P": ticket.turn_down.act,
            "R": ticket.reprice,
        }
        grid.picked.connect(self._pick)
        grid.opened.connect(ticket.edit)
        ticket.touched.connect(self._touch)
        ticket.left.connect(grid.setFocus)
        ticket.answered.connect(self._move_on)
        self.idle = idle = Label(tone="muted", wrap=True)
        idle.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._right = QStackedWidget()
        self._right.addWidget(idle)
        self._right.addWidget(ticket)
        top = toolbar(self.auto, FilterField(grid), self.latest, None)
        halves = QSplitter()
        halves.addWidget(framed(column(top, grid, toolbar(Line(_KEYS, "caption")), gap=0), "sheet"))
        halves.addWidget(self._right)
        halves.setChildrenCollapsible(False)
        halves.setSizes([4600, 5400])
        self.stack(halves)

    def refresh(self) -> None:
        now = self.context.session.now()
        left = [
            (each.deadline - now) // timedelta(seconds=1) for each in self._desk.requests.values()
        ]
        if left != self._seconds_left:
            # In step with the ticket's own countdown.
            self._seconds_left = left
            self.grid.repaint_rows()
        self.grid.refresh()
        self.auto.refresh()
        request = self.grid.current
        if request is None and self.ticket.request and has_keyboard(self.ticket):
            # The rest of the price, and its Enter, must not reach another client's request.
            self._interrupted = True
        self.idle.say(*((_INTERRUPTED, "warning") if self._interrupted else (_IDLE, "muted")))
        better = None if self._interrupted else self._next(request)
        if better and self.grid.select(better.rfq.key):
            request = better
            if not self._aiming():
                self._select_bond(request)
        self._show(request, by_hand=False)
        if (result := self._desk.latest) and (answer := result.answer_of(self.context.firm)):
            self.latest.say(outcome_words(self.view, result, answer), OUTCOME_TONES[answer.outcome])

    def reveal(self, key: str) -> None:
        self.grid.refresh()
        self.take_focus()
        if self.grid.select(key) and (request := self.grid.current):
            self._pick(request)

    def take_focus(self) -> None:
        self.grid.setFocus()

    def showEvent(self, event: QShowEvent) -> None:
        """Whoever turns to this page has come to answer."""
        if not event.spontaneous():
            QTimer.singleShot(0, self, self._claim_keyboard)

    def _claim_keyboard(self) -> None:
        if self.isVisible() and not isinstance(QApplication.focusWidget(), Grid):
            self.take_focus()
        if request := self.grid.current:
            self._select_bond(request)

    def _next(self, current: Request | None) -> Request | None:
        """The request to turn to. One that needs the dealer, or is being edited, is never left."""
        listed = [each for key, each in self._desk.requests.items() if self.grid.table.row(key)]
        if current and (current.need is Need.NOTHING or current.rfq.key != self._answered):
            self._answered = ""
        needy = (e for e in listed if e.need is not Need.NOTHING and e.rfq.key != self._answered)
        if current is None:
            return next(needy, None) or next(iter(listed), None)
        attending = self.context.monotonic() - self._touched_at < _ATTENTION_SECONDS
        dealt_with = current.need is Need.NOTHING or current.rfq.key == self._answered
        return next(needy, None) if dealt_with and not attending else None

    def _show(self, request: Request | None, by_hand: bool) -> None:
        if request is None and has_keyboard(self.ticket):
            self.take_focus()
        self.ticket.show_request(request, by_hand=by_hand)
        self._right.setCurrentIndex(request is not None)

    def _pick(self, request: Request) -> None:
        self._interrupted = False
        self._touch()
        self._show(self.grid.current, by_hand=True)
        self._select_bond(request)

    def _touch(self) -> None:
        self._touched_at, self._answered = self.context.monotonic(), ""

    def _move_on(self, rfq_id: str) -> None:
        """The feed may be a moment behind the answer, and the next request need not wait for it."""
        if rfq_id == self.grid.current_key:
            self._touched_at, self._answered = 0.0, rfq_id
            self.take_focus()

    def _aiming(self) -> bool:
        """The pointer rests on another page's prices, which must not change bond beneath it."""
        grids = self.window().findChildren(Grid)
        return any(each.table.held and each.shows_prices for each in grids if each is not self.grid)

    def _select_bond(self, request: Request) -> None:
        """Depth and chart follow, but never while the dealer is at work in another page."""
        if has_keyboard(self):
            self.context.select(request.rfq.market, request.rfq.legs[0].isin)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab goes from the inbox straight to the first price."""
        request = self.ticket.request
        if forward and self.grid.hasFocus() and request and not request.acceptance:
            self.ticket.edit()
            return True
        return super().focusNextPrevChild(forward)


def _columns(context: Context) -> list[Column[Request]]:
    view, mids = context.view, context.service(DealerDesk).mids

    def state_tone(request: Request) -> str:
        if request.need is not Need.NOTHING:
            return "accent" if request.need is Need.PRICE and not request.why else "warning"
        return "mine" if request.quote and request.quote.stands else "muted"

    def state(request: Request) -> str:
        firm = request.rfq.phase is RfqPhase.EXECUTION and state_tone(request) == "mine"
        return "Firm" if firm else request.state

    def terms(request: Request) -> str:
        return legs_words(view, request.rfq.kind, request.rfq.legs, as_dealer=True)

    def terms_tone(request: Request) -> str:
        legs = request.rfq.legs
        return side_tone(legs[0].side.opposite) if len(legs) == 1 else "text"

    def held(request: Request) -> int:
        return sum(map(context.positions.net, {leg.isin for leg in request.rfq.legs}))

    def mid(request: Request) -> col.Worded | None:
        rfq = request.rfq
        prices = [found.price for leg in rfq.legs if (found := mids.of(leg.isin))]
        if len(prices) != len(rfq.legs) or len(rfq.lots) > 1:
            return None
        if len(prices) == 1:
            return col.Worded(float(prices[0]), f"{prices[0]:.3f}")
        level = LotYields.of(view.valuations, rfq, 1).level(prices)
        return None if level is None else col.Worded(level, level_words(level, len(prices)))

    about_mid = "The interdealer mid, else BondVision's. For a package, its spread"
    return [
        col.countdown("Left", lambda request: request.deadline, context.session.now, width=4),
        Column("State", 7.5, state, str.upper, state_tone, bold=True),
        Column("Client", 4, lambda request: request.rfq.client, bold=True),
        Column("Kind", 7, lambda request: request.rfq.kind, str.title, "muted", spare=1),
        Column("You", 24, terms, tone=terms_tone, grows=True),
        col.number("Rivals", lambda request: request.rfq.asked - 1, width=3),
        col.size("Pos", held, width=4, live=True, help="Millions held of the bonds asked for"),
        Column("Mid", 9, mid, right=True, live=True, help=about_mid),
    ]
