"""What only the market operator may do."""

from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

from msgspec import Meta

from terminal.protocol.base import Code, Command, Record, Size, Text
from terminal.protocol.bonds import BondType
from terminal.protocol.supervision.terms import Method

ALL_MARKETS = "all"

Moment = Annotated[datetime, Meta(tz=True)]


class Act(Command, frozen=True, kw_only=True):
    """Every act needs a reason, and is recorded."""

    reason: Text = ""


class SuspendTrading(Act, frozen=True, tag="suspend_trading"):
    """A market, or one class or bond on it; `market` may be `all`. `minutes` makes it end."""

    market: Code
    bond_type: BondType | None = None
    isin: Code = ""
    minutes: Size | None = None


class ResumeTrading(Act, frozen=True, tag="resume_trading"):
    """Lifts the halt or suspension with exactly this scope."""

    market: Code
    bond_type: BondType | None = None
    isin: Code = ""


class SuspendParticipant(Act, frozen=True, tag="suspend_participant"):
    """Its prices are pulled, and its trades stand."""

    firm: Code
    minutes: Size | None = None


class ResumeParticipant(Act, frozen=True, tag="resume_participant"):
    firm: Code


class ExcludeParticipant(Act, frozen=True, tag="exclude_participant"):
    """For good, after two months' suspension."""

    firm: Code


class PullParticipant(Act, frozen=True, tag="pull_participant"):
    """Cancels every price that the firm is showing. It may quote again at once."""

    firm: Code


class DelayOpening(Act, frozen=True, tag="delay_opening"):
    """Moves the next opening later, with any phase before it that has not begun."""

    market: Code
    minutes: Size


class ExtendDay(Act, frozen=True, tag="extend_day"):
    """Moves the end of today's trading later, with the phases after it."""

    market: Code
    minutes: Size


class SetThresholds(Act, frozen=True, tag="set_thresholds"):
    """For a market, or one class or bond on it. One left out is no longer set.

    `size_limit` is nominal, and the others are percentages.
    """

    market: Code
    bond_type: BondType | None = None
    isin: Code = ""
    static: Decimal | None = None
    dynamic: Decimal | None = None
    price_limit: Decimal | None = None
    size_limit: Size | None = None


class SetThrottle(Act, frozen=True, tag="set_throttle"):
    messages_per_second: Size


class SetMethod(Act, frozen=True, tag="set_cancellation_method"):
    """Selects how fair value is found for requests made from now on."""

    market: Code
    method: Method


class ClosePoll(Act, frozen=True, tag="close_poll"):
    """Stops waiting for the other dealers, once three have answered."""

    case_id: Code


class DecideCase(Act, frozen=True, tag="decide_case"):
    """Grants or denies a request: cancels the trade or amends its price, or lets it stand."""

    case_id: Code
    grant: bool


class RevealIdentities(Act, frozen=True, tag="reveal_identities"):
    """Tells each party to a cleared trade who the other is."""

    trade_id: Code


class DeclareIncident(Act, frozen=True, tag="declare_incident"):
    """`market` may be `all`. Without `end` the incident is still going on."""

    market: Code
    start: Moment
    end: Moment | None = None


class EndIncident(Act, frozen=True, tag="end_incident"):
    incident_id: Code


class CancelIncidentTrades(Act, frozen=True, tag="cancel_incident_trades"):
    """The trades need not lie within the incident's period."""

    incident_id: Code
    trade_ids: tuple[Code, ...]


class ListGreyBond(Act, frozen=True, tag="list_grey_bond"):
    """Lists an announced bond on every market that takes its class and currency."""

    isin: Code
    bond_type: BondType
    issuer: Code
    coupon: Decimal
    maturity: date
    first_settlement: date
    currency: Code = "EUR"


class IssueBond(Act, frozen=True, tag="issue_bond"):
    isin: Code


class WithdrawBond(Act, frozen=True, tag="withdraw_bond"):
    """The auction is off: trading ends, and every trade in the bond is cancelled."""

    isin: Code


class PostNotice(Act, frozen=True, tag="post_notice"):
    """Tells everyone its `reason`."""


class ActRecord(Record, frozen=True, tag="operator_act"):
    """One line of the operator's log. `act` is the command's type, and `words` what it did."""

    act_id: str
    at: datetime
    by: str
    act: str
    words: str
    reason: str

    @property
    def key(self) -> str:
        return self.act_id
