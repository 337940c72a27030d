"""The dealer's workspace: requests to price, inventory, orders and outcomes."""

from ui.bondvision.dealer.desk import DESK_VERBS, DealerDesk
from ui.bondvision.dealer.inventory import INVENTORY_VERBS, InventoryPage
from ui.bondvision.dealer.outcomes import HitRatiosPage, OutcomesPage
from ui.bondvision.dealer.requests import RequestsPage
from ui.bondvision.dealer.rules import RulesPage
from ui.bondvision.parts import is_dealer
from ui.kit.feature import PageSpec, WorkspaceSpec, across, down

PAGES = (
    PageSpec("requests", "Requests", RequestsPage, is_dealer, ("best", "trades")),
    PageSpec("inventory", "Inventory", InventoryPage, is_dealer),
    PageSpec("quoting-rules", "Auto-quoting", RulesPage, is_dealer, ("inventory", "best")),
    PageSpec("outcomes", "Outcomes", OutcomesPage, is_dealer),
    PageSpec("hit-ratios", "Hit ratios", HitRatiosPage, is_dealer, ("outcomes", "trades")),
)

_OWN_PRICES = ("inventory", "quoting-rules")
_RESULTS = ("outcomes", "hit-ratios", "trades", "activity")
_ORDERS = ("executable-orders",)

WORKSPACE = WorkspaceSpec(
    "clients",
    "Clients",
    down(
        (47, ("requests",)),
        (
            53,
            across(
                (38, down((60, _OWN_PRICES), (40, _ORDERS))),
                (38, _RESULTS),
                (24, down((42, ("depth",)), (58, ("chart",)))),
            ),
        ),
    ),
    is_dealer,
    rank=12,
    compact=down(
        (56, ("requests",)),
        (44, across((48, (*_OWN_PRICES, "depth", "chart")), (52, (*_ORDERS, *_RESULTS)))),
    ),
)

VERBS = (*DESK_VERBS, *INVENTORY_VERBS)
SERVICES = (DealerDesk,)
