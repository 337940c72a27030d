"""Reports, a trade's details, and the public feed."""

from ui.kit.feature import Feature, PageSpec, Verb
from ui.reports.details import DETAILS_VERBS, PUBLISHED_COLUMN
from ui.reports.page import ReportsPage
from ui.reports.public_feed import PublicFeedPage

_ROOMY = ("best", "trades")

FEATURE = Feature(
    pages=(
        PageSpec("reports", "Reports", ReportsPage, beside=_ROOMY),
        PageSpec("public-feed", "Public feed", PublicFeedPage, beside=_ROOMY),
    ),
    verbs=(
        Verb(
            "Open the reports", lambda context, _: context.shell.show_page("reports"), menu="File"
        ),
        *DETAILS_VERBS,
    ),
    columns=(PUBLISHED_COLUMN,),
)
