"""Repo away from the book: axes, RFQ and registration."""

from terminal.protocol.directory import Participant
from ui.kit.feature import Feature, PageSpec, WorkspaceSpec, across, down
from ui.repo.parts import trades_repo
from ui.repo_rfq.axes_page import ASK_VERBS, BOOK_RFQ_VERB, AxesPage
from ui.repo_rfq.builder import RepoRfqBuilder
from ui.repo_rfq.desk import RepoRfqDesk
from ui.repo_rfq.my_axes import AXE_VERBS, AxeTicket, MyAxes
from ui.repo_rfq.my_rfqs import MyRepoRfqs
from ui.repo_rfq.parts import asks_for_repo, provides_repo
from ui.repo_rfq.register_ticket import FROM_BEST_VERB, RepoRegisterTicket
from ui.repo_rfq.registrations import RepoNegotiation, RepoRegistrations
from ui.repo_rfq.requests import RepoRequests


def _sees_rfqs(me: Participant) -> bool:
    return me.operator or asks_for_repo(me)


def _sees_registrations(me: Participant) -> bool:
    return me.operator or trades_repo(me)


_AXES = ("repo-axes", "repo-my-axes")
_TICKETS = ("repo-new-rfq", "repo-axe", "repo-register")
_TERMS = ("repo-negotiation",)
_BESIDE = (*_TICKETS, *_TERMS, "repo-order", "repo-quote")
_WORK = ("repo-allocate", "repo-lines")
_RFQS = ("repo-requests", "repo-rfqs")
_TRADES = ("repo-trades", "repo-ladder", "repo-agent")
_LARGE = (*_RFQS, "repo-best", "best")

FEATURE = Feature(
    pages=(
        PageSpec("repo-axes", "Axes", AxesPage, asks_for_repo),
        PageSpec("repo-my-axes", "My axes", MyAxes, provides_repo),
        PageSpec("repo-new-rfq", "Repo RFQ", RepoRfqBuilder, asks_for_repo, _BESIDE),
        PageSpec("repo-axe", "Axe", AxeTicket, provides_repo, _BESIDE),
        PageSpec("repo-register", "Register repo", RepoRegisterTicket, trades_repo, _BESIDE),
        PageSpec("repo-negotiation", "Repo terms", RepoNegotiation, trades_repo, _BESIDE),
        PageSpec("repo-rfqs", "Repo RFQs sent", MyRepoRfqs, _sees_rfqs, _LARGE),
        PageSpec("repo-requests", "Repo requests", RepoRequests, provides_repo, _LARGE),
        PageSpec(
            "repo-registrations",
            "Repo registrations",
            RepoRegistrations,
            _sees_registrations,
            _TRADES,
        ),
    ),
    workspaces=(
        WorkspaceSpec(
            "repo-rfq",
            "Repo RFQ",
            across(
                (
                    76,
                    down(
                        (65, across((44, _AXES), (56, (*_RFQS, *_WORK)))),
                        (35, (*_TRADES, "repo-registrations", "inbox", "activity")),
                    ),
                ),
                (24, down((65, _TICKETS), (35, _TERMS))),
            ),
            trades_repo,
            rank=26,
            compact=across(
                (
                    68,
                    down(
                        (60, (*_RFQS, *_WORK)),
                        (40, (*_AXES, *_TRADES, "repo-registrations", "inbox", "activity")),
                    ),
                ),
                (32, (*_TICKETS, *_TERMS)),
            ),
        ),
    ),
    verbs=(*ASK_VERBS, *AXE_VERBS, BOOK_RFQ_VERB, FROM_BEST_VERB),
    services=(RepoRfqDesk,),
)
