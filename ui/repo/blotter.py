"""Repo trades and open contracts, and the ladder of their cash."""

from terminal.client.repo.ladder import Rung, cash_ladder
from terminal.protocol.day import TradingDay
from terminal.protocol.repo.trades import AllocationState, ClearingState, RepoTrade, SetCcp
from terminal.protocol.trades import TradeStatus
from terminal.protocol.words import counted, size_words, weekday_words
from terminal.rules.repo.clearing import ccp_refusing
from terminal.rules.repo.contracts import today
from ui.blotters.trades import kind_words, status_flag
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows, RecordRows
from ui.kit.buttons import Choice
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.roles import is_operator
from ui.kit.widgets import Label
from ui.repo.parts import contract_column, coupon_words, rate_column, side_column
from ui.supervision.act_dialog import ActDialog, describe

_CLEARING_TONES = {
    ClearingState.BILATERAL: "muted",
    ClearingState.REGISTERED: "good",
    ClearingState.VOID: "bad",
}
_ALLOCATION_TONES = {
    AllocationState.DUE: "warning",
    AllocationState.MISSED: "bad",
    AllocationState.LAPSED: "bad",
}
_SIMULATED = "No clearing house is connected: the venue plays the CCP."


class RepoTrades(GridPage[RepoTrade]):
    def __init__(self, context: Context) -> None:
        self.scope = Choice("Which repo trades", {False: "All", True: "Open"})
        rows = RecordRows(
            context.view, RepoTrade, lambda t: t.lasting or not self.scope.value, earlier=True
        )
        empty = "No repo trades yet. Each stays here, open, until its end date."
        grid = Grid(context, "repo-trades", _columns(context), rows, empty, ("Time", True))
        grid.shows_prices = False
        grid.dimmed = lambda trade: not trade.stands
        self.ccp = Label(look="chip")
        self.ccp.setToolTip(_SIMULATED)
        self.ccp.setFixedHeight(20)
        super().__init__(
            context, grid, EarlierButton(context, RepoTrade), self.ccp, before=(self.scope,)
        )
        self.scope.chosen.connect(grid.rebuild)

    def refresh(self) -> None:
        super().refresh()
        refusing = ccp_refusing(self.view)
        self.ccp.say("SIMULATED CCP" + " REFUSING" * refusing, "bad" if refusing else "accent")
        self.summary.say(counted(len(self.grid.table.members), "trade"))


def _flag(trade: RepoTrade) -> str:
    if trade.status is TradeStatus.CANCELLED or trade.clearing is not ClearingState.VOID:
        return status_flag(trade.status)
    return "VOID"


def _columns(context: Context) -> list[Column[RepoTrade]]:
    firm = context.firm

    def bonds(trade: RepoTrade) -> str:
        return ", ".join(
            f"{size_words(each.nominal)} {context.bond_name(each.isin)} at {each.price}"
            for each in trade.bonds
        )

    def allocation(trade: RepoTrade) -> str | None:
        named = trade.allocation is not AllocationState.NONE and trade.stands
        return trade.allocation.capitalize() if named else None

    def note(trade: RepoTrade) -> str:
        return trade.note or coupon_words(trade.cash, trade.contract.form, trade.currency)

    sides: list[Column[RepoTrade]] = [side_column(lambda trade: trade.side_of(firm))]
    other: list[Column[RepoTrade]] = [Column("With", 4.5, lambda t: t.counterparty_of(firm))]
    if context.me.operator:
        other = []
        sides = [
            Column("Buyer", 4.5, lambda trade: trade.buyer, tone="bid", help="Gives cash"),
            Column("Seller", 4.5, lambda trade: trade.seller, tone="ask", help="Takes cash"),
        ]
    return [
        col.moment("Time", lambda trade: trade.at, context.session.now),
        *sides,
        col.size("Size", lambda trade: trade.size, width=5, help="Millions; of cash for a basket"),
        contract_column(lambda trade: trade.name, 32, grows=True, flag=_flag),
        rate_column("Rate", lambda trade: trade.rate, bold=True),
        *other,
        Column(
            "Clearing",
            8.5,
            lambda trade: trade.clearing,
            str.capitalize,
            lambda trade: _CLEARING_TONES.get(trade.clearing, "warning"),
            help=_SIMULATED,
        ),
        Column(
            "GC",
            7.5,
            allocation,
            tone=lambda t: _ALLOCATION_TONES.get(t.allocation, "muted"),
            spare=10,
        ),
        col.day("Start", lambda trade: trade.start, spare=7),
        col.day("End", lambda trade: trade.end, spare=9),
        col.money("Start cash", lambda trade: trade.cash.start_cash, width=14, spare=8),
        col.money("Interest", lambda trade: trade.cash.interest, width=11, tone="muted", spare=5),
        col.money("End cash", lambda trade: trade.cash.end_cash, width=14, spare=6),
        Column("Bonds", 28, bonds, tone="muted", spare=4),
        Column("Market", 9, lambda trade: context.market_name(trade.market), tone="muted", spare=3),
        Column("Way", 11, lambda trade: trade.kind, kind_words, "muted", spare=1),
        Column("Trade", 16, lambda trade: trade.trade_id, tone="muted", spare=2),
        Column("Note", 30, note, tone="warning", spare=1),
    ]


class CashLadder(GridPage[Rung]):
    def __init__(self, context: Context) -> None:
        self._changes = context.view.watch(RepoTrade, TradingDay)
        self._rungs: dict[str, Rung] = {}
        columns: list[Column[Rung]] = [
            Column(
                "Date", 14, lambda rung: rung.day, lambda day: f"{weekday_words(day)} {day.year}"
            ),
            col.number("Legs", lambda rung: rung.legs, width=4, tone="muted", spare=1),
            col.money("Cash in", lambda rung: rung.received or None, width=15, spare=2),
            col.money("Cash out", lambda rung: rung.paid or None, width=15, spare=2),
            col.money(
                "Net",
                lambda rung: rung.net,
                width=16,
                bold=True,
                tone=lambda rung: "good" if rung.net >= 0 else "bad",
            ),
            col.money("Running", lambda rung: rung.running, width=16, help="Net from today"),
            Column("Ccy", 3.5, lambda rung: rung.currency, tone="muted", grows=True),
        ]
        empty = "The cash that your repo trades pay and receive appears here, by date."
        super().__init__(
            context, Grid(context, "repo-ladder", columns, ComputedRows(self._rows), empty)
        )
        self.grid.shows_prices = False

    def _rows(self) -> dict[str, Rung]:
        if self._changes.any():
            ladder = cash_ladder(self.view.all(RepoTrade), self.context.firm, today(self.view))
            self._rungs = {f"{rung.day}/{rung.currency}": rung for rung in ladder}
        return self._rungs


def _switch_ccp(context: Context, _: None) -> None:
    act = SetCcp(not ccp_refusing(context.view))
    ActDialog(context, "The simulated CCP", lambda: act, readers="Reason, for the log").show()


CCP_VERB = Verb(
    "Simulated CCP…",
    _switch_ccp,
    check=lambda context, _: describe(context, SetCcp(not ccp_refusing(context.view))),
    caption=lambda context, _: (
        f"Make the CCP {'register' if ccp_refusing(context.view) else 'refuse'}…"
    ),
    button_on=("repo-trades",),
    shown_to=is_operator,
    menu="Operator",
)
