"""The cash order books: Best and Depth Pages, tickets, my quotes and the chart."""

from terminal.protocol.directory import Participant
from ui.cash.best_page import BestPage
from ui.cash.chart import ChartPage
from ui.cash.depth_page import DepthPage
from ui.cash.my_quotes import QUOTE_VERBS, MyQuotes
from ui.cash.one_click import ONE_CLICK_VERB, OneClick
from ui.cash.order_ticket import ORDER_VERBS, OrderTicket
from ui.cash.quote_ticket import QUOTE_TICKET_VERBS, QuoteTicket
from ui.cash.watchlists import WATCHLIST_VERBS
from ui.kit.feature import Feature, PageSpec, WorkspaceSpec, across, down
from ui.kit.roles import trades_on_books


def _sees_books(me: Participant) -> bool:
    return me.operator or trades_on_books(me)


_PRICES = down(
    (68, ("best",)),
    (32, across((46, ("my-quotes", "inbox")), (54, ("trades", "orders", "activity")))),
)
_CHART = ("chart", "market-trades")
_BOND = down((22, ("depth",)), (25, ("order-ticket",)), (27, ("quote-ticket",)), (26, _CHART))
_COMPACT_BOND = down((32, ("depth",)), (45, ("order-ticket", "quote-ticket")), (23, _CHART))

FEATURE = Feature(
    pages=(
        PageSpec("best", "Best Page", BestPage, _sees_books),
        PageSpec("depth", "Depth", DepthPage, _sees_books, ("chart",)),
        PageSpec("order-ticket", "Order", OrderTicket, trades_on_books, ("quote-ticket", "depth")),
        PageSpec("quote-ticket", "Quote", QuoteTicket, trades_on_books, ("order-ticket", "depth")),
        PageSpec("my-quotes", "My quotes", MyQuotes, trades_on_books),
        PageSpec("chart", "Chart", ChartPage, beside=("market-trades", "trades"), charts=True),
    ),
    workspaces=(
        WorkspaceSpec(
            "trading",
            "Trading",
            across((73, _PRICES), (27, _BOND)),
            trades_on_books,
            rank=10,
            compact=across((68, _PRICES), (32, _COMPACT_BOND)),
        ),
        WorkspaceSpec(
            "market",
            "Market",
            across(
                (64, down((60, ("statistics", "best")), (40, ("instruments", "participants")))),
                (36, down((40, ("chart", "depth")), (60, ("market-trades",)))),
            ),
            rank=90,
        ),
    ),
    verbs=(*ORDER_VERBS, *QUOTE_TICKET_VERBS, *QUOTE_VERBS, ONE_CLICK_VERB, *WATCHLIST_VERBS),
    services=(OneClick,),
)
