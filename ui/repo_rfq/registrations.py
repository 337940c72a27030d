"""My repo registrations, and the page that answers one."""

from decimal import Decimal
from functools import partial

from terminal.protocol.repo_rfq.registration import RepoRegistration
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.fields import NumberField
from ui.kit.widgets import Line, captioned, toolbar
from ui.offbook.negotiation import Negotiator, open_negotiation
from ui.offbook.registrations import registration_columns
from ui.repo.parts import rate_column, side_column


class RepoRegistrations(GridPage[RepoRegistration]):
    def __init__(self, context: Context) -> None:
        side: Column[RepoRegistration] = side_column(lambda each: each.side_of(context.firm))
        rate: Column[RepoRegistration] = rate_column(
            "Rate", lambda each: each.terms.price, bold=True
        )
        columns = registration_columns(context, side, rate, traded="Contract")
        rows = RecordRows(context.view, RepoRegistration, earlier=True)
        empty = "No repo has been registered today."
        grid = Grid(context, "repo-registrations", columns, rows, empty, ("Time", True))
        grid.shows_prices = False
        if not context.me.operator:
            grid.opened.connect(partial(open_negotiation, context))
        super().__init__(context, grid, EarlierButton(context, RepoRegistration))


class RepoNegotiation(Negotiator[RepoRegistration]):
    def __init__(self, context: Context) -> None:
        heading, rate = Line("No repo", "strong"), NumberField("Rate", Decimal("0.001"))
        super().__init__(
            context, RepoRegistration, toolbar(heading), rate, captioned("Rate %", rate)
        )
        self.heading, self.rate = heading, rate

    def load_terms(self, registration: RepoRegistration) -> None:
        self.heading.say(f"{registration.name} · {self.context.market_name(registration.market)}")
        self.rate.show_value(registration.terms.price)
