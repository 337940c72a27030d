"""The columns in which competing quotes are compared, on a live card and in the history."""

from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from functools import partial

from terminal.client.bondvision.comparison import BEST, Compared
from terminal.client.bondvision.words import firm_name
from terminal.protocol.bondvision.results import Outcome
from terminal.protocol.bondvision.rfq import Rfq
from terminal.protocol.words import countdown_words
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.kit.context import Context

ACCEPT = "Trade"
"""The title of the column whose cells accept a quote."""


def rank_column() -> Column[Compared]:
    def tone(row: Compared) -> str:
        return "good" if row.rank in (BEST, Outcome.DONE) else "warning"

    return Column("Rank", 6, lambda row: row.rank, str.upper, tone, bold=True)


def dealer_columns(context: Context) -> list[Column[Compared]]:
    return [
        Column("Dealer", 5, lambda row: row.dealer, bold=True),
        Column("Name", 16, lambda row: firm_name(context.view, row.dealer), tone="muted", spare=1),
    ]


def distance_column(spare: int = 0) -> Column[Compared]:
    return col.number(
        "vs mid",
        lambda row: row.distance_bp,
        2,
        signed=True,
        width=4.5,
        spare=spare,
        tone=lambda row: "good" if (row.distance_bp or 0) <= 0 else "muted",
        help="Basis points from the BondVision mid. Plus is against you",
    )


def figure_columns(legs: int) -> list[Column[Compared]]:
    def price(index: int, row: Compared) -> Decimal | None:
        return row.prices[index] if row.prices else None

    if legs == 1:
        prices = [col.price("Price", partial(price, 0), bold=True, flash=True)]
        return [*prices, col.percent("Yield", lambda row: row.level, spare=2), distance_column()]
    spread = (
        "The yield bought less the yield sold" if legs == 2 else "Twice the body less the wings"
    )
    return [
        *(col.price(f"Leg {n + 1}", partial(price, n), flash=True) for n in range(legs)),
        col.number(
            "Spread", lambda row: row.level, 2, signed=True, bold=True, help=f"{spread}, in bp"
        ),
        distance_column(spare=2),
    ]


def live_columns(
    context: Context, legs: int, may_accept: Callable[[], bool]
) -> list[Column[Compared]]:
    now: Callable[[], datetime] = context.session.now

    def state(row: Compared) -> str:
        left = row.expires and countdown_words((row.expires - now()).total_seconds())
        return left or row.status.capitalize()

    help = "How long the quote has left. A subject one needs the dealer's confirmation"
    return [
        rank_column(),
        *dealer_columns(context),
        *figure_columns(legs),
        Column(
            "Quote",
            8.5,
            state,
            tone="muted",
            counts_down=True,
            grows=True,
            spare=3,
            help=help,
        ),
        Column(
            ACCEPT,
            5.5,
            lambda row: "Accept" if row.competing and may_accept() else None,
            tone="accent",
            bold=True,
            bar=lambda _: 1.0,
            spare=4 * (legs > 2),
        ),
    ]


def line_columns(context: Context, rfq: Rfq) -> list[Column[Compared]]:
    """A row is the best quote for one line of a list."""
    legs = rfq.legs
    return [
        col.side(lambda row: legs[row.lot - 1].side),
        col.size("Size", lambda row: legs[row.lot - 1].size, width=4),
        Column("Bond", 14, lambda row: context.bond_name(legs[row.lot - 1].isin), grows=True),
        rank_column(),
        Column("Dealer", 5, lambda row: row.dealer if row.rank else None),
        col.price("Price", lambda row: row.prices[0] if row.rank else None, bold=True, flash=True),
        col.percent("Yield", lambda row: row.level if row.rank else None, spare=1),
        distance_column(spare=2),
    ]
