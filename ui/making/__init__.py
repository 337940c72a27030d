"""The market maker's quote sheet and commitments."""

from terminal.protocol.directory import Participant
from ui.kit.feature import Feature, PageSpec, WorkspaceSpec, across, down
from ui.kit.roles import is_operator
from ui.making.actions import SHEET_VERBS, is_maker, quotes_both_sides
from ui.making.commitments_page import CommitmentsPage
from ui.making.desk import SHEET, QuoteDesk
from ui.making.exemptions_page import OPERATOR_VERBS, ExemptionsPage
from ui.making.protection_page import ProtectionPage
from ui.making.record_page import RecordPage
from ui.making.sheet_page import SheetPage
from ui.making.standings_page import StandingsPage
from ui.making.watch import CommitmentWatch


def _has_commitments(me: Participant) -> bool:
    return me.operator or is_maker(me)


_RECORD = ("commitments", "makers", "maker-record", "exemptions")
_BOOK = ("positions", "risk", "trades", "inbox")
_BESIDE = ("commitments", "my-quotes", "trades")

FEATURE = Feature(
    pages=(
        PageSpec(SHEET, "Quote sheet", SheetPage, quotes_both_sides, ("best",)),
        PageSpec("protection", "Protection", ProtectionPage, quotes_both_sides, ("chart",)),
        PageSpec(
            "commitments", "Commitments", CommitmentsPage, _has_commitments, ("my-quotes",), True
        ),
        PageSpec("makers", "Standings", StandingsPage, _has_commitments, _BESIDE),
        PageSpec("maker-record", "Record", RecordPage, _has_commitments, _BESIDE),
        PageSpec("exemptions", "Exemptions", ExemptionsPage, _has_commitments, _BESIDE),
    ),
    workspaces=(
        WorkspaceSpec(
            "making",
            "Market making",
            across(
                (77, down((79, (SHEET,)), (21, across((52, _RECORD), (48, _BOOK))))),
                (23, down((22, ("depth",)), (55, ("curves", "chart")), (23, ("protection",)))),
            ),
            quotes_both_sides,
            rank=15,
            compact=down(
                (63, (SHEET,)),
                (
                    37,
                    across((38, _RECORD), (34, _BOOK), (28, ("depth", "protection", "curves"))),
                ),
            ),
        ),
        WorkspaceSpec(
            "makers",
            "Market makers",
            across(
                (56, down((75, ("makers",)), (25, ("exemptions",)))),
                (44, down((62, ("commitments",)), (38, ("maker-record",)))),
            ),
            is_operator,
            rank=15,
        ),
    ),
    verbs=(*SHEET_VERBS, *OPERATOR_VERBS),
    services=(QuoteDesk, CommitmentWatch),
)
