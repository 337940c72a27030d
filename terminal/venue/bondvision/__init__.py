"""RFQ, click-to-trade and allocation."""

from terminal.protocol.bondvision.rfq import Rfq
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
from terminal.venue.trade_register import TradeRegister


def desks(ledger: Ledger, register: TradeRegister, life: RfqLife) -> list[Desk]:
    legs = BondLegs(ledger, register)
    life.serve(Rfq, legs)
    return [
        life,
        RfqRequests(life, legs),
        RfqAnswers(life),
        AutoExecutions(life, legs),
        Inventories(ledger),
        ExecutableOrders(ledger, register),
        Allocations(ledger),
    ]
