"""Risk and profit by issuer and maturity."""

from decimal import Decimal
from functools import partial

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from terminal.client.risk.portfolio import Line
from terminal.client.risk.totals import BUCKETS, Ladder, Level, Measure, by_currency, ladders, total
from terminal.protocol.words import MILLION
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit import theme
from ui.kit.buttons import Choice
from ui.kit.context import Context
from ui.kit.widgets import column, framed, row
from ui.risk.desk import RiskDesk
from ui.risk.figures import (
    BPV_HELP,
    Figure,
    Tile,
    brief,
    position_tone,
    profit_tone,
    signed,
    signed_column,
    signed_money,
)

_RECOUNT_SECONDS = 0.25
_HEADLINES = {
    Measure.TODAY: "Profit since the last close, with carry",
    Measure.REALISED: "On all that has been closed, against its average price",
    Measure.UNREALISED: "On what is open, from its average price to the mark",
    Measure.TOTAL: "Realised, unrealised and carry",
    Measure.BPV: BPV_HELP,
}
_UNITS = {Measure.BPV: "Money for 1 bp", Measure.NOMINAL: "Millions"}
_BARS_PIXELS = range(100, 240)


class Headline(QWidget):
    """One currency's totals."""

    def __init__(self, currency: str) -> None:
        super().__init__()
        self._currency = currency
        self.tiles = {each: Tile(f"{each}, {currency}", hint) for each, hint in _HEADLINES.items()}
        self.setLayout(row(*self.tiles.values(), gap=12))

    def show_lines(self, lines: list[Line]) -> None:
        for measure, tile in self.tiles.items():
            amount = total(lines, measure)
            tile.say(signed_money(amount, self._currency), _tone(measure, amount))


class LadderGrid(Grid[Ladder]):
    """Sets each currency's total apart."""

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self.viewport()) as painter:
            for place, key in enumerate(self.table.keys):
                if (ladder := self.table.row(key)) and ladder.level is Level.CURRENCY:
                    top, width = self.rowViewportPosition(place), self.viewport().width()
                    painter.fillRect(0, top, width, self.rowHeight(place), theme.colour("text", 16))
                    painter.fillRect(0, top, width, 1, theme.colour("faint"))


class RiskPage(GridPage[Ladder]):
    def __init__(self, context: Context) -> None:
        self._portfolio = context.service(RiskDesk).portfolio
        self.ladders: dict[str, Ladder] = {}
        self.headlines: dict[str, Headline] = {}
        self._counted, self._due = -1, 0.0
        self.measure = Choice("Measure", {each: each.value for each in Measure})
        self.measure.chosen.connect(self._change_measure)
        empty = "You are flat. Once you trade, your risk is laid out here by issuer and maturity."
        grid = LadderGrid(
            context, "risk", self._columns(), ComputedRows(lambda: self.ladders), empty
        )
        grid.header.fills = True
        super().__init__(context, grid, before=(self.measure,))
        self._heads = column(gap=6, margin=8)
        self.bars = Bars(self)
        layout = self.layout()
        assert isinstance(layout, type(self._heads))
        layout.insertWidget(0, framed(self._heads, "sheet"))
        layout.addWidget(self.bars, 100)
        layout.setStretchFactor(grid, 1)
        grid.picked.connect(lambda _: self.bars.update())
        grid.header.sectionResized.connect(lambda *_: self.bars.update())

    def text_of(self, figure: Figure) -> str:
        return (
            signed(figure, 1) if self.measure.value is Measure.NOMINAL else brief(figure, MILLION)
        )

    def tone_of(self, figure: Figure) -> str:
        return _tone(self.measure.value, figure)

    def refresh(self) -> None:
        lines, now = self._portfolio.lines(), self.context.monotonic()
        if self._counted != self._portfolio.version and now >= self._due:
            self._counted, self._due = self._portfolio.version, now + _RECOUNT_SECONDS
            self._count(list(lines.values()))
        self._fit_bars()
        for headline in self.headlines.values():
            headline.setEnabled(self.context.live)
        super().refresh()

    def _fit_bars(self) -> None:
        """They take only the room that the rows leave."""
        rows = self.grid.header.height() + self.grid.verticalHeader().length()
        spare = self.height() - self.grid.y() - rows - 12
        self.bars.setMaximumHeight(max(0, min(spare, _BARS_PIXELS.stop)))
        self.bars.setVisible(bool(self.ladders) and spare >= _BARS_PIXELS.start)

    def _count(self, lines: list[Line]) -> None:
        self.ladders = ladders(lines, self.measure.value)
        self.summary.say(_UNITS.get(self.measure.value, "Profit"))
        held = by_currency(lines)
        for currency in dict.fromkeys(("EUR", *held, *self.headlines)):
            if currency not in self.headlines:
                self.headlines[currency] = Headline(currency)
                self._heads.addWidget(self.headlines[currency])
            self.headlines[currency].show_lines(held.get(currency, []))
        self.bars.update()

    def _change_measure(self) -> None:
        self._count(list(self._portfolio.lines().values()))
        self.grid.rebuild()

    def _columns(self) -> list[Column[Ladder]]:
        def name(ladder: Ladder) -> str:
            return "   " * (ladder.level is Level.PART) + ladder.name

        def in_bucket(at: int, ladder: Ladder) -> Decimal | None:
            return ladder.buckets[at]

        tones = {Level.ISSUER: "text", Level.PART: "muted", Level.CURRENCY: "text"}
        figure = partial(signed_column, shade=self.tone_of, show=self.text_of)
        return [
            Column("Issuer", 11, name, tone=lambda ladder: tones[ladder.level]),
            Column("Ccy", 3.5, lambda ladder: ladder.currency, spare=1),
            *(figure(title, partial(in_bucket, at), width=7) for at, title in enumerate(BUCKETS)),
            figure("Net", lambda ladder: ladder.net, bold=True),
        ]


class Bars(QWidget):
    """The selected row, or else the first currency's total, under the grid's own columns."""

    def __init__(self, page: RiskPage) -> None:
        super().__init__()
        self._page = page
        self.setAccessibleName("Maturity chart")

    @property
    def ladder(self) -> Ladder | None:
        totals = (each for each in self._page.ladders.values() if each.level is Level.CURRENCY)
        return self._page.grid.current or next(totals, None)

    def paintEvent(self, event: QPaintEvent) -> None:
        if (ladder := self.ladder) is None:
            return
        page, grid = self._page, self._page.grid
        figures = [float(each or 0) for each in ladder.buckets]
        top, bottom = max(0.0, *figures), min(0.0, *figures)
        scale = (self.height() - 62) / (top - bottom or 1)
        zero = 24 + round(top * scale)
        titles, centre = [each.title for each in grid.table.columns], Qt.AlignmentFlag.AlignCenter
        with QPainter(self) as painter:
            painter.fillRect(0, 0, self.width(), 1, theme.colour("line"))
            painter.setPen(theme.colour("muted"))
            painter.drawText(QRect(6, 6, 300, 40), f"{ladder.name}\n{page.measure.value}")
            for title, figure in zip(BUCKETS, figures, strict=True):
                at = titles.index(title)
                left, width = grid.columnViewportPosition(at), grid.columnWidth(at)
                painter.fillRect(left, zero, width, 1, theme.colour("line"))
                painter.setPen(theme.colour("muted"))
                painter.drawText(QRect(left, self.height() - 20, width, 18), centre, title)
                if figure and width:
                    tone = page.tone_of(figure) if page.context.live else "faint"
                    length = max(1, round(abs(figure) * scale))
                    start = zero - length if figure > 0 else zero + 1
                    painter.fillRect(left + 12, start, width - 24, length, theme.colour(tone, 190))
                    painter.setPen(theme.colour(tone))
                    label = QRect(
                        left - 8, start - 17 if figure > 0 else start + length, width + 16, 17
                    )
                    painter.drawText(label, centre, page.text_of(figure))


def _tone(measure: Measure, figure: Figure) -> str:
    return position_tone(figure) if measure in _UNITS else profit_tone(figure)
