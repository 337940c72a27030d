"""My position, profit and BPV in each bond."""

from collections.abc import Iterable
from decimal import Decimal

from PySide6.QtWidgets import QCheckBox

from terminal.client.prices import yield_of
from terminal.client.risk.limits import Kind, Scope, beyond
from terminal.client.risk.portfolio import Line
from terminal.client.risk.totals import BUCKETS, Measure, bucket_of, by_currency, total
from terminal.protocol.directory import Listing
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.widgets import tooltip
from ui.risk.desk import RiskDesk
from ui.risk.figures import BPV_HELP, position_tone, signed_column, signed_money
from ui.risk.opening import open_opening_dialog

_ROOM_FOR_TOOLS = 620
"""In a narrower page the totals need the toolbar."""


class _Rows:
    """By currency, issuer and maturity, which is how a book is read."""

    def __init__(self, desk: RiskDesk) -> None:
        self.closed_too = False
        self._portfolio, self._changes = desk.portfolio, desk.portfolio.watch()
        self._lines = desk.portfolio.lines()

    def keys(self) -> Iterable[str]:
        return [
            line.isin
            for lines in by_currency(self._lines.values()).values()
            for line in sorted(lines, key=lambda line: (line.bond.issuer, line.years))
        ]

    def row(self, key: str) -> Line | None:
        line = self._lines.get(key)
        return line if line and (line.active or self.closed_too) else None

    def changes(self) -> set[str] | None:
        self._lines = self._portfolio.lines()
        return self._changes.take()


class PositionsPage(GridPage[Line]):
    def __init__(self, context: Context) -> None:
        self._desk = desk = context.service(RiskDesk)
        self._rows = _Rows(desk)
        self._summed: tuple[object, ...] = ()
        empty = "You are flat. Each bond that you trade appears here, with its profit and risk."
        grid = Grid(context, "positions", _columns(desk), self._rows, empty)
        self.closed = QCheckBox("Closed")
        self.closed.setAccessibleName("Show closed positions")
        self.closed.setToolTip(tooltip("Also list the positions closed on earlier days"))
        self.closed.toggled.connect(self._show_closed)
        self.opening = Button("Opening…", lambda: open_opening_dialog(context, context.listing))
        self.opening.setToolTip(tooltip("Enter a position that you brought into the day"))
        super().__init__(context, grid, self.opening, self.closed)

    def listing_of(self, row: Line) -> Listing | None:
        return self._desk.listing(row.isin)

    def follow(self) -> None:
        if (listing := self.context.listing) and not self.grid.select(listing.isin):
            self.grid.clearSelection()

    def refresh(self) -> None:
        super().refresh()
        for tool in (self.opening, self.closed):
            tool.setVisible(self.width() >= _ROOM_FOR_TOOLS)
        state = (self._desk.portfolio.version, self.grid.table.query, self._desk.check.limits)
        if state != self._summed:
            if state[2:] != self._summed[2:]:
                self.grid.repaint_rows()
            self._summed = state
            self.summary.say(self._totals(), "text")

    def _totals(self) -> str:
        if not (held := by_currency(self.grid.all_rows())):
            return ""
        return "  ·  ".join(
            f"{measure} "
            + " / ".join(signed_money(total(lines, measure), code) for code, lines in held.items())
            for measure in (Measure.TODAY, Measure.BPV)
        )

    def _show_closed(self, on: bool) -> None:
        self._rows.closed_too = on
        self.grid.rebuild()


def _columns(desk: RiskDesk) -> list[Column[Line]]:
    def rate(line: Line) -> float | None:
        listing = desk.marks.listing(line.isin)
        return (
            yield_of(desk.context.view, listing, line.mark.price) if listing and line.mark else None
        )

    def flag(line: Line) -> str:
        figures = {Kind.POSITION: Decimal(line.nominal), Kind.BOND_BPV: line.bpv}
        over = any(
            beyond(figure, desk.check.levels(Scope(line.bond.currency, kind, line.isin)).block)
            for kind, figure in figures.items()
        )
        return "LIMIT" if over else ""

    def mark_tone(line: Line) -> str:
        return "text" if line.mark and line.mark.live else "warning"

    flow = {"width": 5, "tone": "muted", "live": True}
    return [
        Column("Bond", 15, lambda line: line.name, grows=True, flag=flag),
        Column("Ccy", 3.5, lambda line: line.bond.currency, tone="muted"),
        col.size("Open", lambda line: line.overnight or None, spare=3, **flow),
        col.size("Bought", lambda line: line.bought or None, spare=3, **flow),
        col.size("Sold", lambda line: line.sold or None, spare=3, **flow),
        col.size(
            "Position",
            lambda line: line.nominal,
            tone=lambda line: position_tone(line.nominal),
            bold=True,
            live=True,
            flash=True,
        ),
        col.number("Average", lambda line: line.average_price, 4, width=7.5, live=True, spare=9),
        col.number(
            "Mark",
            lambda line: line.mark.price if line.mark else None,
            3,
            width=7,
            tone=mark_tone,
            live=True,
            spare=7,
            help="The mid. Without one it turns yellow: the close, the last trade or your cost",
        ),
        col.percent("Yield", rate, live=True, spare=4),
        signed_column("BPV", lambda line: line.bpv, position_tone, width=7, help=BPV_HELP),
        signed_column("Today", lambda line: line.today, bold=True, help="Profit since the close"),
        signed_column("Realised", lambda line: line.profit.realised, spare=8),
        signed_column("Unrealised", lambda line: line.profit.unrealised, spare=8),
        signed_column(
            "Carry",
            lambda line: line.profit.carry,
            width=7,
            spare=5,
            help="Coupons and accrued interest, before funding",
        ),
        signed_column(
            "Total", lambda line: line.profit.total, spare=6, help="Realised, unrealised and carry"
        ),
        col.number(
            "Value",
            lambda line: line.value,
            width=11,
            tone="muted",
            live=True,
            spare=2,
            help="At the mark, with accrued interest",
        ),
        Column("Marked at", 8, lambda line: line.mark and line.mark.source, tone="muted", spare=1),
        Column("Issuer", 10, lambda line: line.bond.issuer, tone="muted", spare=1),
        Column(
            "Bucket", 6, lambda line: bucket_of(line.years), BUCKETS.__getitem__, "muted", spare=1
        ),
        Column("ISIN", 13.5, lambda line: line.isin, tone="muted", spare=1),
    ]
