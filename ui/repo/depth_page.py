"""Five rates a side of the selected contract, with names where they are shown (IT 39)."""

from itertools import zip_longest
from typing import Any, NamedTuple

from msgspec.structs import replace
from PySide6.QtCore import Qt

from terminal.protocol.base import Side
from terminal.protocol.book import QuoteStatus
from terminal.protocol.refusals import Refused
from terminal.protocol.repo.book import DepthLine, RepoDepth, RepoQuote, repo_quote_key
from terminal.protocol.repo.trades import RepoPrint
from terminal.protocol.trades import TradeKind
from terminal.protocol.words import clock_words, size_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.page import Page
from ui.kit.theme import side_tone
from ui.kit.widgets import Line, toolbar
from ui.repo.desk import ContractHeading, RepoDesk
from ui.repo.order_ticket import open_order_ticket
from ui.repo.parts import BOOK_MARKET, deals_on_the_book, rate_column, rate_words

_USUAL_LINES, _LOWEST_ROW, _TALLEST_ROW = 8, 16, 21
_TITLES = {Side.BUY: ("B.Who", "B.Size", "Bid"), Side.SELL: ("O.Who", "O.Size", "Offer")}


class Step(NamedTuple):
    """`total` includes the better lines. One that `repeats` is at the rate of the line above."""

    line: DepthLine
    total: int
    share: float
    mine: bool
    repeats: bool


Rung = dict[Side, Step | None]


class RepoDepthPage(Page):
    """Under the pointer each line keeps its place, and only its size changes."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = context.service(RepoDesk)
        self._shown: RepoDepth | None = None
        self._prints = self.view.watch(RepoPrint)
        self._last: dict[str, RepoPrint] = {}
        self.heading = ContractHeading(context)
        columns = [*_columns(Side.BUY), *_columns(Side.SELL)[::-1]]
        self.grid = grid = Grid(context, "repo-depth", columns, ComputedRows(self._rungs))
        grid.header.sortable, grid.header.fills = False, True
        grid.subjects = lambda _: tuple(filter(None, [self._desk.found]))
        grid.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        grid.pressed_cell.connect(self._click)
        self.note = Line(tone="muted")
        self.stack(self.heading.bar, grid, toolbar(self.note, None))

    def refresh(self) -> None:
        self.heading.refresh()
        try:
            empty = f"Nobody is quoting {self._desk.listing.name}."
        except Refused as refused:
            empty = str(refused)
        if empty != self.grid.empty:
            self.grid.empty = empty
            self.grid.rebuild()
        self.grid.refresh()
        self._fit_rows()
        if self._prints.any():
            prints = self.view.all(RepoPrint)
            standing = (each for each in prints if each.stands and each.kind is TradeKind.BOOK)
            self._last = {each.contract.key_on(each.market): each for each in standing}
        if last := self._last.get(self._desk.contract.key_on(BOOK_MARKET)):
            terms = f"{size_words(last.size)} at {rate_words(last.rate)}"
            self.note.say(f"Last {terms} · {clock_words(last.at)}")
        else:
            self.note.say("No trade today")

    def take_focus(self) -> None:
        self.grid.setFocus()

    def _fit_rows(self) -> None:
        """Whole rows, and as many as can be read. Their height holds still under the pointer."""
        room, rows = self.grid.viewport().height(), self.grid.verticalHeader()
        count = max(1, min(max(len(self.grid.table.keys), _USUAL_LINES), room // _LOWEST_ROW))
        height = max(_LOWEST_ROW, min(_TALLEST_ROW, room // count))
        if height != rows.defaultSectionSize() and not self.grid.table.held:
            rows.setDefaultSectionSize(height)

    def _rungs(self) -> dict[str, Rung]:
        contract = self._desk.contract
        if (depth := self.view.get(RepoDepth, contract.key_on(BOOK_MARKET))) is None:
            return {}
        if not (self.grid.table.held and self._shown and self._shown.key == depth.key):
            self._shown = depth
        quote = self.view.get(RepoQuote, repo_quote_key(self.context.firm, BOOK_MARKET, contract))
        live = quote if quote and quote.status is QuoteStatus.LIVE else None
        most = max((line.size for line in depth.bids + depth.asks), default=1)
        sides: list[list[Step]] = []
        for side in Side:
            sizes = {replace(line, size=0): line.size for line in depth.against(side.opposite)}
            mine = None
            if live and (own := live.on(side)):
                mine = DepthLine(own.rate, 0, live.firm if live.named else "", live.ccp_only)
            steps: list[Step] = []
            total = 0
            for held in (replace(line, size=0) for line in self._shown.against(side.opposite)):
                total += (size := sizes.get(held, 0))
                repeats = bool(steps) and steps[-1].line.rate == held.rate
                steps.append(
                    Step(replace(held, size=size), total, size / most, held == mine, repeats)
                )
            sides.append(steps)
        pairs = enumerate(zip_longest(*sides))
        return {str(at): dict(zip(Side, pair, strict=True)) for at, pair in pairs}

    def _click(self, rung: Rung, title: str) -> None:
        for side, titles in _TITLES.items():
            step = rung[side]
            if title in titles and step and step.line.size and deals_on_the_book(self.context.me):
                open_order_ticket(self.context, side.opposite, step.line.rate, step.total)


def _columns(side: Side) -> list[Column[Rung]]:
    def part(rung: Rung, field: str) -> Any:
        return getattr(step.line, field) if (step := rung[side]) else None

    def tone(rung: Rung) -> str:
        return side_tone(side) if part(rung, "size") else "faint"

    def who(rung: Rung) -> str:
        return " · ".join(filter(None, (part(rung, "firm"), part(rung, "ccp_only") and "CCP only")))

    name, size, rate = _TITLES[side]
    explained = "A named quote shows its firm. A CCP-only quote is firm, for CCP users"
    return [
        Column(name, 12, who, tone="muted", help=explained),
        col.size(
            size,
            lambda rung: part(rung, "size"),
            tone=tone,
            bar=lambda rung: -side.sign * step.share if (step := rung[side]) else 0,
            help="Millions",
        ),
        rate_column(
            rate,
            lambda rung: part(rung, "rate"),
            tone=lambda rung: "muted" if (step := rung[side]) and step.repeats else tone(rung),
            bold=True,
            flash=True,
            mark=lambda rung: bool((step := rung[side]) and step.mine),
            help="They give cash" if side is Side.BUY else "They take cash",
        ),
    ]
