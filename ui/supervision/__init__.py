"""Cancellations, notices, messages, and the operator."""

from terminal.protocol.rulebook import Role
from ui.kit.feature import Feature, PageSpec, WorkspaceSpec, across, down
from ui.kit.roles import has_role, is_operator
from ui.supervision import forms
from ui.supervision.act_dialog import form_verb
from ui.supervision.cases_page import CASE_VERBS, CasesPage
from ui.supervision.firms import FIRM_VERBS, FirmsPage, OrderRatiosPage
from ui.supervision.grey_market import GREY_VERBS, GreyMarketPage
from ui.supervision.incidents import INCIDENT_VERBS, IncidentsPage
from ui.supervision.markets import MARKET_VERBS, MarketsPage, StoppagesPage, ThresholdsPage
from ui.supervision.messages import MESSAGE_VERBS, MessagesPage
from ui.supervision.notices import LogPage, NoticesPage
from ui.supervision.poll_page import PollPage
from ui.supervision.request_dialog import REPO_REQUEST_VERB, REQUEST_VERB, WINDOW_COLUMN
from ui.supervision.watch import Supervision

_is_dealer = has_role(Role.MARKET_MAKER, Role.DEALER, Role.QUOTE_PROVIDER)

_CASES = ("cancellations", "best", "thresholds")
_TRADES = ("trades", "operator-log", "inbox", "activity")
_NOTICES = ("notices", "messages")

FEATURE = Feature(
    pages=(
        PageSpec("cancellations", "Cancellations", CasesPage, beside=("best",)),
        PageSpec("poll", "Poll", PollPage, _is_dealer, ("chart", "order-ticket")),
        PageSpec("notices", "Notices", NoticesPage, pinned=True),
        PageSpec("messages", "Messages", MessagesPage, beside=("notices", "trades")),
        PageSpec("halts", "Halts", StoppagesPage, beside=("notices", "trades")),
        PageSpec("thresholds", "Thresholds", ThresholdsPage, beside=("best",)),
        PageSpec("grey-market", "Grey market", GreyMarketPage),
        PageSpec("markets", "Markets", MarketsPage, is_operator),
        PageSpec("firms", "Firms", FirmsPage, is_operator),
        PageSpec("order-ratios", "Order ratios", OrderRatiosPage, is_operator, ("firms",)),
        PageSpec("incidents", "Incidents", IncidentsPage, is_operator, ("halts",)),
        PageSpec("operator-log", "Operator log", LogPage, is_operator),
    ),
    workspaces=(
        WorkspaceSpec(
            "operator",
            "Operator",
            across(
                (60, down((58, _CASES), (42, _TRADES))),
                (
                    40,
                    down(
                        (23, ("markets", "grey-market")),
                        (22, ("halts", "incidents")),
                        (29, ("firms", "order-ratios")),
                        (26, _NOTICES),
                    ),
                ),
            ),
            is_operator,
            rank=5,
            compact=across(
                (60, down((68, _CASES), (32, _TRADES))),
                (
                    40,
                    down(
                        (37, ("markets", "firms", "order-ratios", "grey-market")),
                        (28, ("halts", "incidents")),
                        (35, _NOTICES),
                    ),
                ),
            ),
        ),
    ),
    verbs=(
        REQUEST_VERB,
        REPO_REQUEST_VERB,
        *CASE_VERBS,
        *MARKET_VERBS,
        *FIRM_VERBS,
        *INCIDENT_VERBS,
        *GREY_VERBS,
        form_verb("Post a notice", forms.post_notice, menu="Operator", button_on=("notices",)),
        *MESSAGE_VERBS,
    ),
    services=(Supervision,),
    columns=(WINDOW_COLUMN,),
)
