"""The register: every firm for the operator, and its own entry for a member."""

from PySide6.QtWidgets import QBoxLayout

from terminal.protocol.directory import Participant
from terminal.protocol.membership.register import Membership, Sanction, Trader
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.words import ROME, counted
from terminal.rules.membership.entries import Status, membership_of, status_of
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.widgets import Label, row

_TONES = {Status.ACTIVE: "good", Status.RESIGNING: "warning", Status.RESIGNED: "muted"}


class RegisterPage(GridPage[Participant]):
    def __init__(self, context: Context) -> None:
        def listed(firm: Participant) -> bool:
            return not firm.operator and (context.me.operator or firm.code == context.firm)

        rows = RecordRows(context.view, Participant, listed)
        grid = Grid(context, "member-register", _firm_columns(context), rows)
        grid.shows_prices = False
        super().__init__(context, grid)
        self.traders, self.sanctions = _traders(context), _sanctions(context)
        self._caveat = ". Built-in firms are fictional" * context.session.welcome.practice
        self._others = self.view.watch(Membership, Stoppage)
        layout = self.layout()
        assert isinstance(layout, QBoxLayout)
        layout.addLayout(row(self.traders, self.sanctions, gap=16), 2)
        layout.setStretchFactor(grid, 3 if context.me.operator else 1)

    def refresh(self) -> None:
        if self._others.any():
            self.grid.repaint_rows()
        super().refresh()
        self.summary.say(counted(len(self.grid.table.members), "firm") + self._caveat)
        self.traders.refresh()
        self.sanctions.refresh()


def _firm_columns(context: Context) -> list[Column[Participant]]:
    view = context.view

    def entry(firm: Participant) -> Membership:
        return membership_of(view, firm.code)

    def status(firm: Participant) -> Status:
        return status_of(view, firm.code)

    def role_on(rulebook: Rulebook) -> Column[Participant]:
        def words(firm: Participant) -> str | None:
            held, classes = firm.role(rulebook.market), firm.class_roles.get(rulebook.market, {})
            exceptions = (f"{role.label} in {kind}" for kind, role in classes.items())
            return "; ".join((held.label, *exceptions)) if held else None

        return Column(rulebook.name, 13, words, tone="muted")

    return [
        Column("Code", 6, lambda firm: firm.code, bold=True),
        Column("Firm", 22, lambda firm: firm.name),
        Column("Status", 9, status, str.capitalize, lambda firm: _TONES.get(status(firm), "bad")),
        Column("LEI", 22, lambda firm: entry(firm).lei, tone="muted"),
        col.number("Capital €", lambda firm: entry(firm).capital, width=12),
        Column("CCP", 3, lambda firm: "Yes" if firm.ccp_member else "No", tone="muted"),
        *map(role_on, view.all(Rulebook)),
        Column("Settlement agent", 18, lambda firm: entry(firm).settlement_agent, tone="muted"),
        Column("Exempt", 6, lambda firm: "Yes" if entry(firm).exempt else "No", tone="muted"),
        col.day("Leaves", lambda firm: (at := entry(firm).leaves) and at.astimezone(ROME).date()),
    ]


def _traders(context: Context) -> GridPage[Trader]:
    columns: list[Column[Trader]] = [
        Column("Firm", 6, lambda each: each.firm, bold=True),
        Column("Login", 10, lambda each: each.user),
        Column(
            "Name", 14, lambda e: e.name, grows=True, flag=lambda e: "" if e.active else "REMOVED"
        ),
        col.number("Short code", lambda each: each.short_code, width=9, show=str),
    ]
    rows = RecordRows(context.view, Trader)
    grid = Grid(context, "traders", columns, rows, "No trader is registered.", ("Firm", False))
    grid.shows_prices = False
    grid.dimmed = lambda each: not each.active
    return GridPage(context, grid, before=(Label("Traders", "strong"),))


def _sanctions(context: Context) -> GridPage[Sanction]:
    columns: list[Column[Sanction]] = [
        col.day("Day", lambda each: each.at.astimezone(ROME).date()),
        Column("Firm", 6, lambda each: each.firm, bold=True),
        Column("Sanction", 9, lambda each: each.kind, str.capitalize, "warning"),
        col.number("Fine €", lambda each: each.euros, width=9, spare=2),
        col.day("Until", lambda each: each.until and each.until.astimezone(ROME).date(), spare=1),
        Column("Reason", 12, lambda each: each.reason, grows=True),
    ]
    rows = RecordRows(context.view, Sanction)
    grid = Grid(context, "sanctions", columns, rows, "There is no sanction.", ("Day", True))
    grid.shows_prices = False
    return GridPage(context, grid, before=(Label("Sanctions", "strong"),))
