"""The operator's view of the participants: their state, and their order-to-trade ratios."""

from terminal.protocol.directory import Participant
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.supervision.traffic import OrderRatio
from terminal.rules.supervision.stoppages import suspension
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.supervision import forms
from ui.supervision.act_dialog import act_verb, form_verb

_ORDERS = "Today's orders and sides of quotes on the order books"
_RATIO = "Unexecuted orders for each trade. It is only reported"


class FirmsPage(GridPage[Participant]):
    def __init__(self, context: Context) -> None:
        view = context.view

        def state(firm: Participant) -> str:
            return stop.label if (stop := suspension(view, firm.code)) else ""

        def total(firm: Participant) -> OrderRatio | None:
            own = [ratio for ratio in view.all(OrderRatio) if ratio.firm == firm.code]
            orders, trades = sum(r.orders for r in own), sum(r.trades for r in own)
            whole = OrderRatio(firm=firm.code, operator="", market="", orders=orders, trades=trades)
            return whole if own else None

        def figure(title: str, meaning: str, spare: int = 0) -> Column[Participant]:
            def value(firm: Participant) -> float | None:
                return getattr(total(firm), title.lower(), None)

            return col.number(title, value, width=7, live=True, help=meaning, spare=spare)

        columns: list[Column[Participant]] = [
            Column("Code", 5, lambda firm: firm.code, bold=True),
            Column("Firm", 22, lambda firm: firm.name, grows=True, flag=state),
            figure("Orders", _ORDERS, 1),
            figure("Trades", "Today's trades on the order books", 2),
            figure("Ratio", _RATIO),
        ]
        rows = RecordRows(view, Participant, lambda firm: not firm.operator)
        grid = Grid(context, "firms", columns, rows, "There are no participants.")
        grid.shows_prices = False
        super().__init__(context, grid)
        self._others = view.watch(Stoppage, OrderRatio)

    def refresh(self) -> None:
        if self._others.any():
            self.grid.repaint_rows()
        super().refresh()


class OrderRatiosPage(GridPage[OrderRatio]):
    def __init__(self, context: Context) -> None:
        columns: list[Column[OrderRatio]] = [
            Column("Firm", 5, lambda row: row.firm, bold=True),
            Column("Market", 9, lambda row: context.market_name(row.market), grows=True),
            col.number("Orders", lambda row: row.orders, width=9, live=True, help=_ORDERS),
            col.number("Trades", lambda row: row.trades, width=7, live=True),
            col.number("Ratio", lambda row: row.ratio, 1, width=9, live=True, help=_RATIO),
        ]
        empty = "Each firm's ratio of unexecuted orders to trades appears here every 30 seconds."
        rows = RecordRows(context.view, OrderRatio)
        grid = Grid(context, "order-ratios", columns, rows, empty, ("Ratio", True))
        grid.shows_prices = False
        super().__init__(context, grid)


FIRM_VERBS = (
    form_verb("Suspend a participant", forms.suspend_participant, menu="Operator"),
    form_verb(
        "Suspend",
        forms.suspend_participant,
        Participant,
        lambda _, firm: acts.SuspendParticipant(firm.code),
        button_on=("firms",),
    ),
    act_verb(
        "Resume", Participant, lambda firm: acts.ResumeParticipant(firm.code), button_on=("firms",)
    ),
    act_verb(
        "Pull quotes",
        Participant,
        lambda firm: acts.PullParticipant(firm.code),
        readers="Reason, which the firm is told",
        button_on=("firms",),
    ),
    act_verb(
        "Exclude",
        Participant,
        lambda firm: acts.ExcludeParticipant(firm.code),
        doubt="an exclusion cannot be undone",
    ),
)
