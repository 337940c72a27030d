"""The end user's workspace: prices, requests for quotes, history and allocation."""

from dataclasses import replace

from ui.bondvision.client.allocation import ALLOCATE_VERB, AllocationsPage
from ui.bondvision.client.builder import BUILDER_VERBS, Builder
from ui.bondvision.client.cards import CARDS_VERB, CardsPage, OwnRfqs
from ui.bondvision.client.composite import CompositePage, DealerPage
from ui.bondvision.client.dealer_prices import PRICES_VERB, DealerPrices
from ui.bondvision.client.history import HistoryPage, RankingPage
from ui.bondvision.parts import is_dealer, is_end_user
from ui.cash.one_click import ONE_CLICK_VERB
from ui.kit.feature import PageSpec, WorkspaceSpec, across, down
from ui.kit.roles import trades_on_books

PAGES = (
    PageSpec("composite", "Composite", CompositePage, is_end_user, ("statistics", "trades")),
    PageSpec("dealer-page", "Dealer page", DealerPage, is_end_user, ("composite", "trades")),
    PageSpec("dealer-prices", "Dealer prices", DealerPrices, is_end_user, ("chart", "trades")),
    PageSpec("new-rfq", "New RFQ", Builder, is_end_user, ("dealer-prices", "trades")),
    PageSpec("my-rfqs", "Live RFQs", CardsPage, is_end_user, ("new-rfq", "trades")),
    PageSpec("rfq-history", "RFQ history", HistoryPage, lambda me: is_end_user(me) or me.operator),
    PageSpec("dealer-ranking", "Dealer ranking", RankingPage, is_end_user),
    PageSpec(
        "allocations", "Allocations", AllocationsPage, lambda me: is_end_user(me) or is_dealer(me)
    ),
)

_PRICES = ("composite", "dealer-page", "dealer-ranking")
_RECORDS = ("rfq-history", "allocations", "trades", "activity")
_ORDERS = ("executable-orders",)

WORKSPACE = WorkspaceSpec(
    "bondvision",
    "BondVision",
    across(
        (41, down((58, _PRICES), (42, _RECORDS))),
        (28, down((36, ("dealer-prices",)), (44, ("new-rfq",)), (20, _ORDERS))),
        (31, down((72, ("my-rfqs",)), (28, ("chart",)))),
    ),
    is_end_user,
    rank=5,
    compact=across(
        (36, down((52, _PRICES), (48, _RECORDS))),
        (31, down((46, ("dealer-prices", *_ORDERS)), (54, ("new-rfq",)))),
        (33, ("my-rfqs", "chart")),
    ),
)

VERBS = (
    *BUILDER_VERBS,
    CARDS_VERB,
    PRICES_VERB,
    ALLOCATE_VERB,
    replace(ONE_CLICK_VERB, shown_to=lambda me: is_end_user(me) and not trades_on_books(me)),
)
SERVICES = (OwnRfqs,)
