"""A request for firm repo quotes (IT 41, BV 4.7).

It is answered, accepted and cancelled with the commands of a cash RFQ, whose prices are then rates.
"""

from terminal.protocol.base import Code, Command, Part, Side, Size
from terminal.protocol.bondvision.results import LotResult
from terminal.protocol.bondvision.rfq import Enquiry, Rfq
from terminal.protocol.repo.contracts import Contract


class RepoLeg(Part, frozen=True):
    """`side` is the requester's: a buy gives cash."""

    contract: Contract
    side: Side
    size: Size


class RequestRepoQuotes(Command, frozen=True, tag="repo_request_quotes"):
    """One leg is an outright. More are a list, whose lines are each decided alone."""

    market: Code
    legs: tuple[RepoLeg, ...]
    dealers: tuple[Code, ...]


class RepoRfq(Enquiry, frozen=True, tag="repo_rfq", kw_only=True):
    """Its quotes are firm, so it spends its whole life in the execution phase."""

    legs: tuple[RepoLeg, ...]
    names: tuple[str, ...]
    """Of each leg's contract."""


class RepoRfqResult(LotResult, frozen=True, tag="repo_rfq_result", kw_only=True):
    leg: RepoLeg
    name: str


AnyRfq = Rfq | RepoRfq
