"""Cancellations, market controls, the operator's acts, notices and messages."""

from collections.abc import Callable

from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.order_books import OrderBooks
from terminal.venue.repo.register import RepoRegister
from terminal.venue.supervision.breakers import CircuitBreakers
from terminal.venue.supervision.cancellations import Cancellations
from terminal.venue.supervision.grey_market import GreyMarket
from terminal.venue.supervision.incidents import Incidents
from terminal.venue.supervision.messages import Messages
from terminal.venue.supervision.order_ratios import OrderRatios
from terminal.venue.supervision.settings import Settings
from terminal.venue.supervision.spreads import BestSpreads
from terminal.venue.supervision.suspensions import Suspensions
from terminal.venue.trade_register import TradeRegister


def desks(
    ledger: Ledger,
    register: TradeRegister,
    repos: RepoRegister,
    books: OrderBooks,
    pull: Callable[[str, str], None],
) -> list[Desk]:
    """`pull` cancels a firm's prices at every desk of the venue."""
    return [
        CircuitBreakers(ledger, register),
        Suspensions(ledger, pull),
        Cancellations(ledger, register, repos),
        Incidents(ledger, register, repos),
        GreyMarket(ledger, register),
        Settings(ledger),
        Messages(ledger),
        OrderRatios(ledger, books),
        BestSpreads(ledger),
    ]
