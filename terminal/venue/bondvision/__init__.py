"""RFQ, click-to-trade and allocation."""

from terminal.venue.bondvision.allocation import Allocations
from terminal.venue.bondvision.auto_execution import AutoExecutions
from terminal.venue.bondvision.bond_legs import BondLegs
from terminal.venue.bondvision.executable_orders import ExecutableOrders
from terminal.venue.bondvision.inventory import Inventories
from terminal.venue.bondvision.rfq_answers import RfqAnswers
from terminal.venue.bondvision.rfq_life import RfqLife
from terminal.venue.bondvision.rfq_requests import RfqRequests
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger
from terminal.venue.order_books import OrderBooks
from terminal.venue.trade_register import TradeRegister


def desks(ledger: Ledger, register: TradeRegister, books: OrderBooks) -> list[Desk]:
    life = RfqLife(ledger, BondLegs(ledger, register))
    return [
        life,
        RfqRequests(life),
        RfqAnswers(life),
        AutoExecutions(life),
        Inventories(ledger),
        ExecutableOrders(ledger, register),
        Allocations(ledger),
    ]
