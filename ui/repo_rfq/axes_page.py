"""The indicative best page. An axe cannot be hit, but it starts an RFQ."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from terminal.client.repo.rates import usual_repo_size
from terminal.client.repo_rfq.axes import AxedContract, axed_contracts
from terminal.protocol.base import Side
from terminal.protocol.repo_rfq.axes import Axe
from terminal.protocol.repo_rfq.rfq import RepoLeg
from terminal.protocol.rulebook import Action
from terminal.rules.repo.contracts import RepoListing, permit_repo
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.repo.parts import SIDE_WORDS, contract_column, rate_column
from ui.repo_rfq.builder import open_builder
from ui.repo_rfq.parts import asks_for_repo

_CELLS = {"Bid": Side.SELL, "Offer": Side.BUY}


class AxesPage(GridPage[AxedContract]):
    def __init__(self, context: Context) -> None:
        self._changes = context.view.watch(Axe)
        self._rows: dict[str, AxedContract] = {}
        columns: list[Column[AxedContract]] = [
            contract_column(lambda row: row.name, grows=True),
            Column("Market", 9, lambda row: context.market_name(row.market), tone="muted", spare=4),
            *reversed(_side_columns("Bid", "bid", "They give cash, so you can take it here")),
            *_side_columns("Offer", "ask", "They take cash, so you can give it here"),
            col.number("Axes", _providers, width=4, tone="muted", live=True, spare=1),
        ]
        empty = "No provider is showing you an axe. You can still send an RFQ in any contract."
        grid = Grid(context, "repo-axes", columns, ComputedRows(self._compute), empty)
        grid.pressed_cell.connect(self._click)
        super().__init__(context, grid)
        self.summary.say("Indicative")

    def _compute(self) -> dict[str, AxedContract]:
        if self._changes.any():
            self._rows = axed_contracts(self.view, self.context.firm)
        return self._rows

    def _click(self, row: AxedContract, title: str) -> None:
        if (side := _CELLS.get(title)) and row.against(side):
            _ask(side, self.context, row)


def _providers(row: AxedContract) -> int:
    return len({each.dealer for each in (*row.bids, *row.asks)})


def _side_columns(title: str, tone: str, meaning: str) -> list[Column[AxedContract]]:
    def best(part: str) -> Callable[[AxedContract], Any]:
        return lambda row: next((getattr(each, part) for each in row.against(_CELLS[title])), None)

    return [
        rate_column(
            title,
            best("rate"),
            tone=tone,
            bold=True,
            live=True,
            flash=True,
            help=f"{meaning}. Click to ask",
        ),
        col.size(f"{title} size", best("size"), width=7.5, live=True, spare=3),
        Column(f"{title} by", 7, best("dealer"), tone="muted", live=True, spare=2),
    ]


def _ask(side: Side, context: Context, row: AxedContract) -> None:
    """Of the providers who are axed that way, or else of those who show the other side."""
    axed = row.against(side) or row.against(side.opposite)
    leg = RepoLeg(row.contract, side, axed[0].size)
    _start(context, row.market, leg, [each.dealer for each in axed])


def _ask_beside_the_book(context: Context, listing: RepoListing) -> None:
    _start(context, listing.market, RepoLeg(listing.contract, Side.BUY, usual_repo_size(listing)))


def _start(context: Context, market: str, leg: RepoLeg, providers: Sequence[str] = ()) -> None:
    builder = open_builder(context)
    builder.load(market, leg, providers)
    builder.tick()
    builder.take_focus()


def _check(context: Context, row: AxedContract | RepoListing) -> None:
    context.session.require_live()
    permit_repo(context.view, context.firm, Action.REQUEST_QUOTE, row.market, row.contract)


ASK_VERBS = tuple(
    Verb(
        f"{SIDE_WORDS[side]}…",
        partial(_ask, side),
        AxedContract,
        _check,
        key=key,
        button_on=("repo-axes",),
        shown_to=asks_for_repo,
    )
    for side, key in ((Side.SELL, "S"), (Side.BUY, "B"))
)
BOOK_RFQ_VERB = Verb(
    "Ask for repo quotes…", _ask_beside_the_book, RepoListing, _check, shown_to=asks_for_repo
)
