"""The lists of instruments and participants (EBM 6.1)."""

from terminal.protocol.bonds import Bond
from terminal.protocol.directory import Instrument, Listing, Participant
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.words import counted
from ui.blotters.market import market_picker
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context


class InstrumentsPage(GridPage[Listing]):
    def __init__(self, context: Context) -> None:
        view = context.view

        def bond(listing: Listing) -> Bond:
            return view.table(Instrument)[listing.isin].bond

        quiet = {"tone": "muted", "live": True}
        columns: list[Column[Listing]] = [
            Column("Bond", 15, lambda row: row.name),
            Column("ISIN", 13.5, lambda row: row.isin, tone="muted"),
            Column("Market", 9, lambda row: context.market_name(row.market), tone="muted"),
            Column("Class", 10.5, lambda row: row.bond_type, spare=4),
            Column("Issuer", 11, lambda row: bond(row).issuer, grows=True, spare=3),
            col.number("Coupon", lambda row: bond(row).coupon, 3),
            col.day("Maturity", lambda row: row.maturity, tone="text"),
            col.day("Accrual start", lambda row: bond(row).accrual_start, spare=1),
            col.day("First coupon", lambda row: bond(row).first_coupon, spare=1),
            Column("Ccy", 3.5, lambda row: row.currency, tone="muted", spare=5),
            col.price("Tick", lambda row: row.tick, width=5, **quiet),
            col.size("Min quote", lambda row: row.sizes.min_quote, **quiet),
            col.size("Min trade", lambda row: row.sizes.min_trade, **quiet),
            col.size("Step", lambda row: row.sizes.increment, width=5, spare=2, **quiet),
            col.day("Settles", lambda row: row.settlement_date, live=True, spare=1),
            Column(
                "CCP", 3, lambda row: "Yes" if row.ccp_eligible else "No", tone="muted", spare=1
            ),
        ]
        self.market = market_picker(context)
        rows = RecordRows(view, Listing, lambda row: self.market.value in ("", row.market))
        grid = Grid(
            context, "instruments", columns, rows, "No bond is listed.", ("Maturity", False)
        )
        grid.shows_prices = False
        super().__init__(context, grid, before=(self.market,))
        self.market.activated.connect(grid.rebuild)

    def refresh(self) -> None:
        super().refresh()
        self.summary.say(counted(len(self.grid.table.members), "listing"))


class ParticipantsPage(GridPage[Participant]):
    def __init__(self, context: Context) -> None:
        def role_on(rulebook: Rulebook) -> Column[Participant]:
            def role(firm: Participant) -> str | None:
                held = firm.role(rulebook.market)
                return "Operator" if firm.operator else held.label if held else None

            return Column(rulebook.name, 13, role, tone="muted")

        columns: list[Column[Participant]] = [
            Column("Code", 5, lambda firm: firm.code, bold=True),
            Column("Firm", 22, lambda firm: firm.name, grows=True),
            Column("CCP", 3, lambda firm: "Yes" if firm.ccp_member else "No", tone="muted"),
            *map(role_on, context.view.all(Rulebook)),
        ]
        grid = Grid(context, "participants", columns, RecordRows(context.view, Participant))
        grid.shows_prices = False
        super().__init__(context, grid)
        self.summary.say("The firms are fictional" if context.session.welcome.practice else "")
