"""One case in full: the request, the method, the poll, the band and the decision."""

from decimal import Decimal
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QFrame, QGridLayout

from terminal.protocol.refusals import Reason
from terminal.protocol.supervision.cases import Case, CaseStatus, PolledQuote
from terminal.protocol.supervision.terms import Method
from terminal.protocol.words import clock_words, countdown_words
from terminal.rules.supervision.cancellation import polls_of
from terminal.rules.supervision.decisions import finding_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import verb_buttons
from ui.kit.context import Context
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, Line, column, row, scrolling, toolbar
from ui.supervision import case_words as words
from ui.supervision.band import BandChart

_PLAIN_HEIGHT, _HEIGHT, _NARROW_HEIGHT = 176, 288, 450
_FACTS = ("Request", "Answer", "Method", "Decision")
_STAGES = {
    CaseStatus.ASKED: "Answer due in",
    CaseStatus.POLLING: "Poll closes in",
    CaseStatus.REVIEW: "Decision due in",
}


class PollLine(NamedTuple):
    dealer: str
    state: str
    quote: PolledQuote | None = None


class CaseView(QFrame):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.case: Case | None = None
        self.title, self.place = Label(look="strong"), Line(tone="muted")
        self.state, self.left = Label(look="chip"), Line(look="strong")
        self.facts = {name: Label(wrap=True) for name in _FACTS}
        table = QGridLayout()
        table.setSpacing(6)
        table.setColumnStretch(1, 1)
        for place, (name, fact) in enumerate(self.facts.items()):
            fact.setAccessibleName(name)
            table.addWidget(Label(name, tone="muted"), place, 0, Qt.AlignmentFlag.AlignTop)
            table.addWidget(fact, place, 1)
        self._two_way = self._poll_grid("poll", _price("Bid", "bid"), _price("Ask", "ask"))
        self._one_way = self._poll_grid("price-poll", _price("Price", "bid", "text"))
        self.band = BandChart()
        self.buttons = verb_buttons(context, "case", lambda: self.case)
        self._details = details = row(column(table, None), gap=14)
        for grid in (self._two_way, self._one_way):
            details.addWidget(grid, 0, Qt.AlignmentFlag.AlignTop)
        self.setLayout(
            column(
                toolbar(self.title, self.place, None, self.state),
                scrolling(column(self.band, details, None, margin=8)),
                toolbar(self.left, None, *self.buttons),
                gap=0,
            )
        )

    @property
    def poll(self) -> Grid[PollLine]:
        return self._one_way if self.case and self.case.method is Method.BV_CASH else self._two_way

    def show_case(self, case: Case) -> None:
        context, self.case = self._context, case
        self.title.say(words.trade_words(context, case), side_tone(words.my_side(context, case)))
        market = context.market_name(case.market)
        self.place.say(f"{market} · {clock_words(case.traded_at)} · {case.trade_id}")
        self.state.say(case.status.upper(), words.STATUS_TONES[case.status])
        self.facts["Request"].say(f"{clock_words(case.at)}  {words.request_words(context, case)}")
        self.facts["Answer"].say(words.reply_words(context, case))
        self.facts["Method"].say(words.method_words(case))
        self.facts["Decision"].say(*self._decision(case))
        left = case.due and countdown_words((case.due - context.session.now()).total_seconds())
        self.left.say(f"{_STAGES[case.status]} {left}" if left else "", "warning")
        self.band.show_case(case)
        self.poll.refresh()
        for grid in (self._two_way, self._one_way):
            grid.setVisible(grid is self.poll and bool(grid.table.keys))
        for button in self.buttons:
            # The other party's answers are not mine to give, so they are not shown at all.
            refusal = button.ask()
            mine = not (refusal and refusal.code is Reason.ROLE)
            button.setVisible(mine and (case.open or context.me.operator))
        self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()

    def _fit(self) -> None:
        """In a narrow page the poll goes under the facts. With neither poll nor band, it is low."""
        narrow = self.width() < 2 * self._two_way.width()
        directions = QBoxLayout.Direction
        self._details.setDirection(directions.TopToBottom if narrow else directions.LeftToRight)
        plain = self.band.isHidden() and self.poll.isHidden()
        self.setMaximumHeight(_PLAIN_HEIGHT if plain else _NARROW_HEIGHT if narrow else _HEIGHT)

    def _decision(self, case: Case) -> tuple[str, str]:
        if not case.open:
            return case.outcome, "text"
        due = f"Due by {clock_words(case.decision_by)}"
        if case.finding is None:
            return due, "text"
        result = "is to be cancelled" if case.finding.off else "is to stand"
        return f"{finding_words(case)}, so the trade {result}. {due}", "warning"

    def _poll_grid(self, name: str, *prices: Column[PollLine]) -> Grid[PollLine]:
        columns: list[Column[PollLine]] = [
            Column("Dealer", 5.5, lambda line: line.dealer),
            *prices,
            Column("Answer", 12, lambda line: line.state, tone="muted", grows=True),
        ]
        grid = Grid(self._context, name, columns, ComputedRows(self._poll_lines))
        grid.shows_prices = False
        grid.setFixedSize(43 * self.fontMetrics().horizontalAdvance("0"), 132)
        return grid

    def _poll_lines(self) -> dict[str, PollLine]:
        """The operator sees each dealer as it answers; a party sees the answers, unnamed, after."""
        if (case := self.case) is None:
            return {}
        lines = {}
        for poll in polls_of(self._context.view, case):
            bid, ask = poll.bid, poll.ask
            quote = None if bid is None or ask is None else PolledQuote(poll.firm, bid, ask)
            lines[poll.firm] = PollLine(poll.firm, poll.status.capitalize(), quote)
        for number, quote in enumerate(case.finding.quotes if case.finding else (), 1):
            dealer = quote.firm or f"No. {number}"
            lines[dealer] = PollLine(dealer, _use(quote, case.method), quote)
        return lines


def _use(quote: PolledQuote, method: Method | None) -> str:
    if method is Method.BV_GCM and quote.bid_discarded != quote.ask_discarded:
        return "Ask counted" if quote.bid_discarded else "Bid counted"
    if quote.bid_discarded and quote.ask_discarded:
        return "Discarded" if method is Method.BV_CASH else "Both discarded"
    if quote.bid_discarded or quote.ask_discarded:
        return "Bid discarded" if quote.bid_discarded else "Ask discarded"
    return "Counted"


def _price(title: str, side: str, colour: str = "") -> Column[PollLine]:
    def value(line: PollLine) -> Decimal | None:
        return getattr(line.quote, side, None)

    def tone(line: PollLine) -> str:
        return "faint" if getattr(line.quote, f"{side}_discarded", False) else colour or side

    return col.price(title, value, tone=tone, bold=True)
