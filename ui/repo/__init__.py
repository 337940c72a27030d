"""Repo: the book, tickets, credit, collateral and the blotter."""

from terminal.protocol.directory import Participant
from ui.kit.feature import Feature, PageSpec, WorkspaceSpec, across, down
from ui.repo.agent import AGENT_VERBS, ClientClearing, may_be_agent
from ui.repo.allocation import ALLOCATE_VERB, AllocationPage
from ui.repo.best_page import RepoBestPage
from ui.repo.blotter import CCP_VERB, CashLadder, RepoTrades
from ui.repo.credit import MATCH_VERBS, CreditLines, CreditQueue
from ui.repo.curve import TermCurve
from ui.repo.depth_page import RepoDepthPage
from ui.repo.desk import RepoDesk
from ui.repo.my_quotes import QUOTE_VERBS, MyRepoQuotes
from ui.repo.order_ticket import ORDER_VERBS, RepoOrderTicket
from ui.repo.parts import deals_on_the_book, trades_repo
from ui.repo.quote_ticket import QUOTE_VERB, RepoQuoteTicket


def _sees_the_book(me: Participant) -> bool:
    return me.operator or deals_on_the_book(me)


def _sees_trades(me: Participant) -> bool:
    return me.operator or trades_repo(me)


_LARGE = ("repo-best", "repo-trades", "trades")
_BEST = ("repo-best", "repo-allocate", "repo-lines")
_MINE, _TRADES = ("repo-quotes", "repo-credit"), ("repo-trades", "repo-ladder", "repo-agent")
_TICKETS = ("repo-order", "repo-quote")

FEATURE = Feature(
    pages=(
        PageSpec("repo-best", "Repo Best Page", RepoBestPage, _sees_the_book, ("best",)),
        PageSpec("repo-depth", "Repo depth", RepoDepthPage, _sees_the_book, ("depth",)),
        PageSpec("repo-curve", "Term curve", TermCurve, _sees_the_book, ("chart",), charts=True),
        PageSpec("repo-order", "Repo order", RepoOrderTicket, deals_on_the_book, _TICKETS),
        PageSpec("repo-quote", "Repo quote", RepoQuoteTicket, deals_on_the_book, _TICKETS),
        PageSpec("repo-quotes", "My repo quotes", MyRepoQuotes, deals_on_the_book),
        PageSpec("repo-credit", "Credit checks", CreditQueue, deals_on_the_book),
        PageSpec("repo-lines", "Credit lines", CreditLines, trades_repo, _LARGE),
        PageSpec("repo-allocate", "GC allocation", AllocationPage, trades_repo, _LARGE),
        PageSpec("repo-trades", "Repo trades", RepoTrades, _sees_trades),
        PageSpec("repo-ladder", "Cash ladder", CashLadder, trades_repo, _TRADES),
        PageSpec("repo-agent", "Client clearing", ClientClearing, may_be_agent, _TRADES),
    ),
    workspaces=(
        WorkspaceSpec(
            "repo",
            "Repo",
            across(
                (74, down((66, _BEST), (34, across((41, _MINE), (59, _TRADES))))),
                (
                    26,
                    down(
                        (26, ("repo-depth",)),
                        (27, ("repo-order",)),
                        (27, ("repo-quote",)),
                        (20, ("repo-curve",)),
                    ),
                ),
            ),
            _sees_the_book,
            rank=25,
            compact=across(
                (66, down((62, _BEST), (38, (*_TRADES, *_MINE)))),
                (34, down((45, ("repo-depth", "repo-curve")), (55, _TICKETS))),
            ),
        ),
    ),
    verbs=(
        *ORDER_VERBS,
        QUOTE_VERB,
        *QUOTE_VERBS,
        *MATCH_VERBS,
        *AGENT_VERBS,
        ALLOCATE_VERB,
        CCP_VERB,
    ),
    services=(RepoDesk,),
)
