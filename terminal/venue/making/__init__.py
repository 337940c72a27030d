"""Bulk quotes, and the keeping of Market Makers' commitments."""

from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.making.allocations import Allocations
from terminal.venue.making.bulk import BulkQuotes
from terminal.venue.making.exemptions import Exemptions
from terminal.venue.making.hours import Hours
from terminal.venue.making.standings import Standings
from terminal.venue.making.timekeeper import Timekeeper
from terminal.venue.order_books import OrderBooks


def desks(ledger: Ledger, books: OrderBooks, timekeeper: Timekeeper) -> list[Desk]:
    """A month is judged on its own allocation, so `Standings` comes before `Allocations`."""
    return [
        BulkQuotes(ledger, books),
        Hours(ledger),
        timekeeper,
        Exemptions(ledger),
        Standings(ledger, books, timekeeper),
        Allocations(ledger),
    ]
