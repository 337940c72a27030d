"""Registration and mid-price crossing."""

from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.offbook.bond_registration import BondRegistrations
from terminal.venue.offbook.mid_price import MidPriceBooks
from terminal.venue.offbook.registration import Registrations
from terminal.venue.order_books import OrderBooks
from terminal.venue.trade_register import TradeRegister


def desks(
    ledger: Ledger, register: TradeRegister, books: OrderBooks, life: Registrations
) -> list[Desk]:
    return [life, BondRegistrations(life, register, books), MidPriceBooks(ledger, register, books)]
