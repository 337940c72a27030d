"""The repo RFQs sent to me, and the ticket that answers them with firm rates."""

from decimal import Decimal

from PySide6.QtWidgets import QGridLayout

from terminal.client.bondvision.words import firm_name, rivals_words
from terminal.client.repo.rates import mid_rate, repo_doubts
from terminal.client.repo_rfq.lines import RfqLine
from terminal.protocol.bondvision.results import Outcome
from terminal.protocol.bondvision.rfq import AnswerRfq
from terminal.protocol.repo_rfq.axes import Axe, axe_key
from terminal.protocol.repo_rfq.rfq import RepoRfq
from terminal.protocol.words import counted
from terminal.rules.bondvision.negotiation import check_answer, received_rfq
from terminal.rules.repo.contracts import find_contract
from ui.bondvision.parts import OUTCOME_TONES
from ui.grid.columns import Column
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.fields import NumberField
from ui.kit.send_bar import Draft, SendBar
from ui.kit.theme import side_tone
from ui.kit.widgets import Line, column, framed, scrolling, toolbar
from ui.repo.parts import BOOK_MARKET, cash_words, deal_words, rate_column, rate_words
from ui.repo_rfq.desk import pass_on
from ui.repo_rfq.lines_page import LinesPage
from ui.repo_rfq.parts import line_columns, my_side, want_words

_LINES_SHOWN = 4
_TONES = {"waiting": "warning", "suspended": "warning", "firm": "accent"}


class RepoRequests(LinesPage):
    def __init__(self, context: Context) -> None:
        empty = "When a requester asks you for a repo rate, it appears here and in the Inbox."
        super().__init__(context, "repo-requests", _line_columns(context), empty)
        self.rates: list[NumberField] = []
        """Kept from one RFQ to the next, and hidden where there are too many."""
        self._captions: list[tuple[Line, Line]] = []
        self._rfq: RepoRfq | None = None
        self._typed: dict[str, list[str]] = {}
        self.heading = Line(look="strong")
        self._table = QGridLayout()
        self._table.setColumnStretch(0, 1)
        self._form = scrolling(column(self._table, None, margin=6))
        self.decline = GuardedButton(
            context, "Pass", lambda: pass_on(context, self._open()), self._open
        )
        self.decline.hint = "Decline to quote, or take back your quote"
        self.bar = SendBar(context, self._form, "QUOTE FIRM", self._draft, self.decline)
        self._detail = framed(column(toolbar(self.heading), self._form, self.bar, gap=0), "sheet")
        self.add_below(self._detail)
        self.grid.opened.connect(self.take_focus)

    def lists(self, line: RfqLine) -> bool:
        return self.context.firm in line.rfq.dealers

    def take_focus(self) -> None:
        self.refresh()
        if (line := self.grid.current) and not line.result:
            self.rates[line.lot - 1].take_focus()
        else:
            super().take_focus()

    def refresh(self) -> None:
        super().refresh()
        line = self.grid.current
        if line and (self._rfq is None or line.rfq.key != self._rfq.key):
            self._load(line.rfq)
        self._detail.setVisible(line is not None and line.rfq.is_open)
        if line and line.rfq.is_open:
            for each in self.lines.of(line.rfq.key):
                self.rates[each.lot - 1].setReadOnly(each.result is not None)
                self._captions[each.lot - 1][1].say(self._guide(each))
            self.bar.refresh()

    def _load(self, rfq: RepoRfq) -> None:
        """What was typed for another RFQ is kept for when the trader goes back to it."""
        if self._rfq:
            self._typed[self._rfq.key] = [
                field.text() for field in self.rates[: len(self._rfq.legs)]
            ]
        self._rfq, lines = rfq, self.lines.of(rfq.key)
        while len(self.rates) < len(lines):
            self._add_row()
        quoted = [
            str(line.offers[0].rate) if line.offers[0].rate is not None else "" for line in lines
        ]
        texts = self._typed.pop(rfq.key, quoted)
        for index, (field, captions) in enumerate(zip(self.rates, self._captions, strict=True)):
            for widget in (field, *captions):
                widget.setVisible(index < len(lines))
        self.rates[0].name = "Line 1 rate" if len(lines) > 1 else "Rate"
        for line, text in zip(lines, texts, strict=True):
            side = my_side(self.context, line)
            self._captions[line.lot - 1][0].say(
                want_words(side, line.leg.size, line.name), side_tone(side)
            )
            self.rates[line.lot - 1].setText(text)
        height = self.rates[0].sizeHint().height() + self._table.verticalSpacing()
        self._form.setFixedHeight(min(len(lines), _LINES_SHOWN) * height + 16)
        client, market = firm_name(self.view, rfq.client), self.context.market_name(rfq.market)
        self.heading.say(f"{rfq.client} {client} · {market} · {rivals_words(rfq.asked)}")
        self.bar.forget()

    def _add_row(self) -> None:
        place = len(self.rates)
        field = NumberField(f"Line {place + 1} rate", Decimal("0.001"), "rate %")
        field.setFixedWidth(field.sizeHint().width())
        captions = Line(look="strong"), Line(tone="muted")
        for across, widget in enumerate((*captions, field)):
            self._table.addWidget(widget, place, across)
        self.rates.append(field)
        self._captions.append(captions)
        self.bar.adopt(field)

    def _guide(self, line: RfqLine) -> str:
        """My own axe, or else the book's mid."""
        if line.result:
            return "Decided"
        axe = self.view.get(Axe, axe_key(self.context.firm, line.rfq.market, line.leg.contract))
        if axe and axe.is_for(line.rfq.client) and (shown := axe.against(line.leg.side)):
            return f"your axe {rate_words(shown.rate)}"
        mid = mid_rate(self.view, BOOK_MARKET, line.leg.contract)
        return "" if mid is None else f"mid {rate_words(mid)}"

    def _open(self) -> RepoRfq:
        rfq = self.selected().rfq
        received_rfq(self.view, self.context.firm, rfq.key)
        return rfq

    def _draft(self) -> Draft:
        """A blank line of a list is not quoted. The cash shown is the selected line's."""
        context, rfq, selected = self.context, self._open(), self.selected()
        lines = self.lines.of(rfq.key)
        rates = tuple(
            None if line.result or (field.blank and len(lines) > 1) else field.value()
            for line, field in zip(lines, self.rates, strict=False)
        )
        answer = AnswerRfq(rfq.key, rates)
        check_answer(self.view, context.firm, answer)
        priced = {
            line.lot: (
                find_contract(self.view, rfq.market, line.leg.contract),
                my_side(context, line),
                rate,
                line.leg.size,
            )
            for line, rate in zip(lines, rates, strict=True)
            if rate is not None
        }
        doubts = [
            d
            for listing, _, rate, size in priced.values()
            for d in repo_doubts(self.view, listing, rate, size)
        ]
        terms = priced.get(selected.lot) or next(iter(priced.values()))
        words, details = (
            f"Quote {rfq.client}: {deal_words(*terms)}",
            cash_words(context, *terms, rfq.client),
        )
        if len(lines) > 1:
            words = f"Quote {rfq.client} {len(priced)} of {counted(len(lines), 'line')}, each firm"
            details = f"{deal_words(*terms)}\n{details}"
        return Draft(
            answer, words, details, doubts, side_tone(terms[1]) if len(lines) == 1 else "text"
        )


def _line_columns(context: Context) -> list[Column[RfqLine]]:
    def state(line: RfqLine) -> str:
        return (line.offers[0].rank or Outcome.NOT_TRADED) if line.result else line.offers[0].status

    def tone(line: RfqLine) -> str:
        return (
            OUTCOME_TONES[Outcome(state(line))] if line.result else _TONES.get(state(line), "muted")
        )

    def show(words: str) -> str:
        return "To price" if words == "waiting" else words.capitalize()

    return line_columns(
        context,
        Column("State", 9, state, show, tone, bold=True),
        Column("Client", 5, lambda line: line.rfq.client),
        rate_column("My rate", lambda line: line.offers[0].rate, bold=True, width=7),
        rate_column("Cover", lambda line: line.cover, tone="muted", spare=6),
        Column("Asked", 5, lambda line: line.rfq.asked, right=True, tone="muted", spare=5),
    )
