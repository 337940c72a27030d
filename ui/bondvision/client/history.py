"""Every lot that has ended, with each competing quote as evidence of best execution."""

from decimal import Decimal

from PySide6.QtWidgets import QSizePolicy

from terminal.client.bondvision.comparison import Compared, compare_result
from terminal.client.bondvision.scores import Score, all_results, rank_dealers
from terminal.client.bondvision.words import firm_name, legs_words, level_words, prices_words
from terminal.protocol.bondvision.results import Answer, RfqResult
from terminal.protocol.bondvision.rfq import AnswerStatus
from terminal.protocol.rulebook import Role
from terminal.rules.bondvision.yields import LotYields
from ui.bondvision.client.quote_columns import dealer_columns, distance_column, rank_column
from ui.bondvision.parts import KeyGrid, firms, price_or_spread
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows, RecordRows
from ui.kit.context import Context
from ui.kit.widgets import Line, column, framed, toolbar


class HistoryPage(GridPage[RfqResult]):
    """The export has every quote in one column. Selecting a row spells them out below."""

    def __init__(self, context: Context) -> None:
        rows = RecordRows(context.view, RfqResult, earlier=True)
        empty = "Each RFQ is kept here when it ends, with every dealer's answer."
        grid = Grid(context, "rfq-history", _columns(context), rows, empty, ("Time", True))
        super().__init__(context, grid, EarlierButton(context, RfqResult))
        self._result: RfqResult | None = None
        self._answers: dict[str, Compared] = {}
        answers = ComputedRows(lambda: self._answers)
        self.evidence = KeyGrid(context, "rfq-evidence", _evidence_columns(context), answers)
        grid.shows_prices = self.evidence.shows_prices = False
        self.caption = Line(look="caption")
        self._below = framed(column(toolbar(self.caption), self.evidence, gap=0), "sheet")
        self._below.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        if layout := self.layout():
            layout.addWidget(self._below)
        self._below.hide()

    def refresh(self) -> None:
        super().refresh()
        if (result := self.grid.current) is not self._result:
            self._result = result
            compared = compare_result(self.view, result) if result else []
            self._answers = {each.dealer: each for each in compared}
            self.evidence.fit_rows(len(compared))
            self._below.setVisible(result is not None)
            mids = prices_words(_mids(result)) if result else ""
            self.caption.say(
                f"Every answer to {result.rfq_id} · mid {mids or 'none'}" if result else ""
            )
        self.evidence.refresh()


def _mids(result: RfqResult) -> list[Decimal]:
    return [round(mid, 4) for mid in result.mids]


def _answer_words(answer: Answer) -> str:
    status = "" if answer.status is AnswerStatus.LIVE else answer.status
    return " ".join(filter(None, (answer.dealer, prices_words(answer.prices), status)))


def _columns(context: Context) -> list[Column[RfqResult]]:
    view = context.view

    def distance(result: RfqResult) -> float | None:
        return LotYields.of_result(view.valuations, result).distance_bp(result.prices, result.mids)

    def rate(result: RfqResult) -> float | None:
        yields = LotYields.of_result(view.valuations, result)
        return yields.level(result.prices) if len(result.legs) == 1 else None

    def outcome(result: RfqResult) -> str:
        return ("Auto" if result.automatic else "Done") if result.winner else "Not traded"

    client: Column[RfqResult] = Column("Client", 4, lambda result: result.client)
    return [
        col.moment("Time", lambda result: result.at, context.session.now),
        *([client] if context.me.operator else []),
        Column("Kind", 7, lambda result: result.kind, str.title, "muted", spare=3),
        Column("Terms", 22, lambda result: legs_words(view, result.kind, result.legs), grows=True),
        Column("Result", 8.5, outcome, tone=lambda result: "good" if result.winner else "muted"),
        Column("Dealer", 5, lambda result: result.winner, bold=True),
        price_or_spread(context, "Price", lambda result: result.prices, bold=True),
        col.percent("Yield", rate, live=True, spare=2),
        price_or_spread(context, "Cover", lambda result: result.cover, spare=2),
        col.number("vs mid", distance, 2, signed=True, width=4.5, live=True, spare=4),
        Column("Quotes", 60, lambda r: "; ".join(map(_answer_words, r.answers)), spare=1),
        price_or_spread(context, "Mid", _mids, spare=1),
        Column("ISIN", 14, lambda result: " / ".join(leg.isin for leg in result.legs), spare=1),
        col.day("Settles", lambda result: result.settlement_date, spare=1),
        Column("RFQ", 15, lambda result: result.rfq_id, tone="muted", spare=1),
        Column("Trades", 15, lambda result: " ".join(result.trade_ids), tone="muted", spare=1),
        Column("Note", 20, lambda result: result.note, tone="muted", spare=1),
    ]


def _evidence_columns(context: Context) -> list[Column[Compared]]:
    return [
        rank_column(),
        *dealer_columns(context),
        Column("Prices", 22, lambda row: prices_words(row.prices), bold=True, grows=True),
        Column(
            "Level", 9, lambda row: level_words(row.level, len(row.prices)), right=True, spare=2
        ),
        distance_column(),
        Column("Quote", 9, lambda row: row.status, str.capitalize, "muted"),
        col.clock("At", lambda row: row.at, spare=3),
    ]


class RankingPage(GridPage[Score]):
    def __init__(self, context: Context) -> None:
        self._changes = context.view.watch(RfqResult)
        self._scores: dict[str, Score] = {}
        share = {"show": "{:.0%}".format, "width": 8}
        columns: list[Column[Score]] = [
            Column("Dealer", 5, lambda score: score.subject, bold=True),
            Column(
                "Name",
                20,
                lambda s: firm_name(context.view, s.subject),
                tone="muted",
                grows=True,
                spare=1,
            ),
            col.number("Asked", lambda score: score.asked, width=4),
            col.number("Quoted", lambda score: score.quote_ratio, 0, **share),
            col.number(
                "Best",
                lambda score: score.best / score.asked if score.asked else None,
                0,
                tone="good",
                bar=lambda score: -score.best / score.asked,
                help="How often it had the best price when asked. Dealers are ranked by this",
                **share,
            ),
            col.number("Won", lambda score: score.won, width=4),
            col.size("Volume", lambda score: score.volume),
        ]
        grid = Grid(context, "dealer-ranking", columns, ComputedRows(lambda: self._scores))
        grid.shows_prices = False
        super().__init__(context, grid)

    def refresh(self) -> None:
        if self._changes.any():
            ranked = rank_dealers(all_results(self.view), firms(self.context, Role.DEALER))
            self._scores = {score.subject: score for score in ranked}
        super().refresh()
