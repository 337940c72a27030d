"""The dealer's ticket. It comes priced, so that the usual answer is one key."""

from collections.abc import Callable
from decimal import Decimal
from itertools import pairwise

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from terminal.client.bondvision.inbox import Request
from terminal.client.bondvision.words import leg_words, level_words
from terminal.client.prices import price_doubts
from terminal.protocol.bondvision.rfq import AnswerRfq, ConfirmQuote, Rfq, RfqKind, RfqPhase
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import counted
from terminal.rules.bondvision.competition import result_of
from terminal.rules.bondvision.negotiation import check_answer, check_confirmation
from terminal.rules.bondvision.requests import LEG_COUNTS
from terminal.rules.bondvision.yields import LotYields
from ui.bondvision.dealer.desk import DealerDesk
from ui.bondvision.dealer.ruler import Ruler, scales
from ui.bondvision.dealer.ticket_facts import TicketFacts, TicketHeading
from ui.bondvision.dealer.ticket_line import Entry, TicketLine, lay_out_titles
from ui.bondvision.parts import (
    OUTCOME_TONES,
    REACTION_SECONDS,
    GuardedBar,
    numbered_fields,
    settlement_words,
)
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.send_bar import Draft
from ui.kit.theme import FONT_PIXELS, side_tone
from ui.kit.widgets import column, scrolling

_PIXELS = {RfqKind.OUTRIGHT: 22, RfqKind.SWITCH: 17, RfqKind.BUTTERFLY: 15}
_NARROW, _NARROW_PIXELS = 900, 15
_THROUGH_MID_BP = 1


class Ticket(QFrame):
    """`touched` is any change by the dealer, and `left` asks for the keyboard to be taken back."""

    touched = Signal()
    left = Signal()
    answered = Signal(str)

    def __init__(self, context: Context, keys: QWidget) -> None:
        super().__init__()
        self.context, self._desk = context, context.service(DealerDesk)
        self.request: Request | None = None
        self.lines: list[TicketLine] = []
        self._pool: list[TicketLine] = []
        self._entries: dict[str, list[Entry]] = {}
        self._changed_at = 0.0
        self.heading, self.facts = TicketHeading(context), TicketFacts(context)
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(12)
        self._grid.setVerticalSpacing(2)
        lay_out_titles(self._grid)
        self._ruler = Ruler()
        self._form = scrolling(column(self._grid, self._ruler, gap=0, margin=10))
        self.turn_down = GuardedButton(context, "Pass", self._turn_down, self._check_settled)
        self.turn_down.hint = "P"
        self.nudges = (
            _keyed("← Wider", "Left, or Shift+Left for ten ticks", lambda: self.nudge(-1)),
            _keyed("Keener →", "Right, or Shift+Right for ten ticks", lambda: self.nudge(1)),
            _keyed("Reprice", "Follow the mid by your rules again (R)", self.reprice),
        )
        self.bar = GuardedBar(context, keys, "Send", self._draft, self.turn_down, *self.nudges)
        self.bar.sending.connect(self._take_over)
        self.bar.done.connect(self._sent)
        self.bar.guard = self._check_settled
        layout = column(self.heading, gap=0)
        layout.addWidget(self._form, 1)
        layout.addWidget(self.facts)
        layout.addWidget(self.bar)
        self.setLayout(layout)

    def show_request(self, request: Request | None, *, by_hand: bool = False) -> None:
        old, self.request = self.request, request
        if _subject(old) != _subject(request):
            self._changed_at = self.context.monotonic()
            self.bar.forget()
            if request and (old is None or old.rfq.key != request.rfq.key):
                self._load(request)
        if by_hand:
            self._changed_at = 0.0
        if request:
            self._refresh(request)

    def nudge(self, keener: int) -> None:
        """Every leg, in the client's favour or against it."""
        for line in self.lines:
            line.nudge(keener * line.my_side.sign)
        self.touched.emit()

    def reprice(self) -> None:
        for line in self.lines:
            line.entry.ticks, line.entry.typed = 0, None
        self.touched.emit()

    def edit(self) -> None:
        if line := next((line for line in self.lines if not line.field.isReadOnly()), None):
            line.field.take_focus()

    def _load(self, request: Request) -> None:
        rfq = request.rfq
        if any(line.field.hasFocus() for line in self.lines):
            self.left.emit()
        self._entries = {k: kept for k, kept in self._entries.items() if k in self._desk.requests}
        entries = self._entries.setdefault(rfq.key, [Entry() for _ in rfq.legs])
        while len(self._pool) < len(rfq.legs):
            self._add_line()
        self.lines = self._pool[: len(rfq.legs)]
        for line in self._pool:
            line.set_visible(line in self.lines)
        for line, entry in zip(self.lines, entries, strict=True):
            line.load(rfq, entry)
        self._form.verticalScrollBar().setValue(0)

    def _add_line(self) -> None:
        line = TicketLine(self._grid, self._desk.pricer, len(self._pool))
        line.field.left.connect(self.left)
        line.field.textEdited.connect(self.touched)
        line.field.nudged.connect(self.touched)
        self.bar.adopt(line.field)
        self._pool.append(line)
        for first, second in pairwise(self._pool[-2:]):
            QWidget.setTabOrder(first.field, second.field)

    def _refresh(self, request: Request) -> None:
        rfq, quote, acceptance = request.rfq, request.quote, request.acceptance
        pixels = _PIXELS.get(rfq.kind, FONT_PIXELS)
        for line in self.lines:
            line.set_pixels(min(pixels, _NARROW_PIXELS) if self.width() < _NARROW else pixels)
            lot, mine = rfq.lot_of(line.index), quote.prices[line.index] if quote else None
            result = result_of(self.context.view, rfq, lot)
            if result and (answer := result.answer_of(self.context.firm)):
                line.refresh((answer.outcome.upper(), OUTCOME_TONES[answer.outcome]), (mine,))
            elif acceptance and acceptance.lot == lot:
                at = acceptance.prices[0 if rfq.kind is RfqKind.LIST else line.index]
                line.refresh(("ACCEPTED", "warning"), (at,))
            else:
                sent = mine is not None and quote is not None and quote.stands
                line.refresh((f"sent {mine}" if sent else "", "mine"), None)
        self.heading.refresh(request)
        self.facts.refresh(rfq, self.lines)
        few = self.lines if len(self.lines) <= max(LEG_COUNTS.values()) else []
        self._ruler.show_scales(scales(self.context.view, few))
        self.turn_down.say("Decline" if acceptance else "Pass")
        for button in self.nudges:
            button.setVisible(acceptance is None)
        if acceptance:
            self.bar.button.say("CONFIRM", "warning")
        else:
            self.bar.button.say("UPDATE" if quote and quote.stands else "SEND", self._tone())
        self.bar.refresh()

    def _tone(self) -> str:
        return side_tone(self.lines[0].my_side) if len(self.lines) == 1 else ""

    def _check_settled(self) -> Request:
        if self.request is None:
            raise Refused(Reason.STATE, "There is no request to answer")
        if self.context.monotonic() - self._changed_at < REACTION_SECONDS:
            raise Refused(Reason.STATE, "Not sent: the ticket had only just changed")
        return self.request

    def _draft(self) -> Draft:
        context, request = self.context, self.request
        if request is None:
            raise Refused(Reason.STATE, "There is no request to answer")
        rfq = request.rfq
        if acceptance := request.acceptance:
            confirm = ConfirmQuote(acceptance.key, True)
            check_confirmation(context.view, context.firm, confirm)
            lines = rfq.of_lot(acceptance.lot, self.lines)
            return self._restated(confirm, rfq, dict(zip(lines, acceptance.prices, strict=True)))
        prices = {
            line: line.price()
            for line in self.lines
            if not line.field.isReadOnly() and not (line.field.blank and rfq.kind is RfqKind.LIST)
        }
        answer = AnswerRfq(rfq.key, tuple(map(prices.get, self.lines)))
        with numbered_fields():
            check_answer(context.view, context.firm, answer)
        return self._restated(answer, rfq, prices)

    def _restated(
        self, command: AnswerRfq | ConfirmQuote, rfq: Rfq, prices: dict[TicketLine, Decimal]
    ) -> Draft:
        view, quoting = self.context.view, isinstance(command, AnswerRfq)
        legs, figures = [rfq.legs[line.index] for line in prices], list(prices.values())
        if rfq.kind is RfqKind.LIST and quoting:
            terms = f"{len(legs)} of {counted(len(rfq.legs), 'line')}"
        else:
            lot = LotYields.of(view.valuations, rfq, rfq.lot_of(next(iter(prices)).index))
            terms = ", ".join(
                f"{leg_words(view, leg, as_dealer=True)} at {price}"
                for leg, price in zip(legs, figures, strict=True)
            )
            terms = f"you {terms} · {level_words(lot.level(figures), len(legs)) or 'no yield'}"
        firm = "Firm to" if rfq.phase is RfqPhase.EXECUTION else "Quote"
        return Draft(
            command,
            f"{firm if quoting else 'Confirm to'} {rfq.client}: {terms}",
            settlement_words(self.context, legs, figures, rfq.settlement_date, as_dealer=True),
            [doubt for line, price in prices.items() for doubt in self._doubts(line, price)],
            self._tone() or "text",
        )

    def _doubts(self, line: TicketLine, price: Decimal) -> list[str]:
        if (edge := line.edge_bp()) is not None and edge < -_THROUGH_MID_BP:
            return [f"{price} is {-edge:.1f} bp through the mid of {line.priced.listing.name}"]
        return price_doubts(self.context.view, line.priced.listing, price)

    def _take_over(self, command: object) -> None:
        if isinstance(command, AnswerRfq):
            self._desk.auto.leave(command.rfq_id)

    def _sent(self) -> None:
        """What was sent stays on the ticket, so that Enter refreshes the same price."""
        command = self.bar.sent.command if self.bar.sent else None
        if isinstance(command, AnswerRfq):
            for entry, price in zip(
                self._entries.get(command.rfq_id, ()), command.prices, strict=False
            ):
                entry.typed = "" if price is None else f"{price:f}"
            self.answered.emit(command.rfq_id)
        # Here "Done" would read as a trade. The heading says that the quote is live.
        self.bar.forget()

    def _turn_down(self) -> None:
        request = self._check_settled()
        self._desk.turn_down(request)
        self.answered.emit(request.rfq.key)


def _subject(request: Request | None) -> tuple[str, str] | None:
    """What Enter would answer."""
    return request and (request.rfq.key, request.acceptance.key if request.acceptance else "")


def _keyed(text: str, hint: str, run: Callable[[], object]) -> Button:
    button = Button(text, run)
    button.setToolTip(hint)
    return button
