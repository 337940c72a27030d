"""RFQ, click-to-trade and allocation."""

from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.order_books import OrderBooks
from terminal.venue.trade_register import TradeRegister


def desks(ledger: Ledger, register: TradeRegister, books: OrderBooks) -> list[Desk]:
    return []
