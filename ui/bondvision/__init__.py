"""RFQ and click-to-trade, for end users and dealers."""

from ui.bondvision import client, dealer
from ui.bondvision.orders import ORDER_VERBS, ExecutableOrdersPage, WaitingOrders
from ui.bondvision.parts import is_dealer, is_end_user
from ui.bondvision.past import PastResults
from ui.kit.feature import Feature, PageSpec

_ORDERS = PageSpec(
    "executable-orders",
    "Executable orders",
    ExecutableOrdersPage,
    lambda me: is_dealer(me) or is_end_user(me) or me.operator,
)

FEATURE = Feature(
    pages=(*client.PAGES, *dealer.PAGES, _ORDERS),
    workspaces=(client.WORKSPACE, dealer.WORKSPACE),
    verbs=(*client.VERBS, *dealer.VERBS, *ORDER_VERBS),
    services=(*client.SERVICES, *dealer.SERVICES, PastResults, WaitingOrders),
)
