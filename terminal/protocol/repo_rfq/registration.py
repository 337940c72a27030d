"""A repo that two firms agree between themselves, and register (IT 43, BV 4.7).

It is answered with the commands of a cash registration, whose prices are then rates.
"""

from datetime import datetime
from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from terminal.protocol.base import Code, Command, Side, Size
from terminal.protocol.offbook.registration import Negotiation, Registration
from terminal.protocol.repo.contracts import Contract


class RegisterRepo(Command, frozen=True, tag="repo_register"):
    """Reports, from scratch, terms that were agreed elsewhere. `side` is the sender's."""

    market: Code
    contract: Contract
    counterparty: Code
    side: Side
    rate: Decimal
    size: Size
    agreed_at: Annotated[datetime, Meta(tz=True)]


class RegisterRepoFromBest(Command, frozen=True, tag="repo_register_from_best"):
    """Asks the owner of the best quote for another size or rate. `side` is the sender's."""

    market: Code
    contract: Contract
    side: Side
    rate: Decimal
    size: Size


class RepoRegistration(Negotiation, frozen=True, tag="repo_registration", kw_only=True):
    contract: Contract
    name: str


AnyRegistration = Registration | RepoRegistration
