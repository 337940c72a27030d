"""What has been traded and sent, and who and what is on the venue."""

from ui.blotters.activity import ActivityPage
from ui.blotters.directory import InstrumentsPage, ParticipantsPage
from ui.blotters.inbox import InboxPage
from ui.blotters.market import MarketTradesPage, StatisticsPage
from ui.blotters.orders import OrdersPage
from ui.blotters.trades import TradesPage
from ui.kit.feature import Feature, PageSpec
from ui.kit.roles import trades_on_books
from ui.shell.alerts import Outcomes

FEATURE = Feature(
    pages=(
        PageSpec("trades", "Trades", TradesPage, beside=("orders", "activity")),
        PageSpec("orders", "Orders", OrdersPage, lambda me: me.operator or trades_on_books(me)),
        PageSpec("activity", "Activity", ActivityPage),
        PageSpec("inbox", "Inbox", InboxPage, beside=("my-quotes", "trades")),
        PageSpec("market-trades", "Market trades", MarketTradesPage, beside=("chart", "trades")),
        PageSpec("statistics", "Statistics", StatisticsPage, beside=("best", "trades")),
        PageSpec("instruments", "Instruments", InstrumentsPage, beside=("best", "trades")),
        PageSpec("participants", "Participants", ParticipantsPage, beside=("best", "trades")),
    ),
    services=(Outcomes,),
)
