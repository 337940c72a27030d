"""What the operator does about commitments."""

from terminal.protocol.base import Code
from terminal.protocol.supervision.acts import ALL_MARKETS, Act, Moment

ALL_MAKERS = "all"


class GrantExemption(Act, frozen=True, tag="grant_exemption"):
    """For exceptional circumstances. `start` may be earlier today; without it, it is now."""

    firm: Code = ALL_MAKERS
    market: Code = ALL_MARKETS
    start: Moment | None = None
    end: Moment | None = None


class EndExemption(Act, frozen=True, tag="end_exemption"):
    exemption_id: Code


class DemoteMaker(Act, frozen=True, tag="demote_maker"):
    """`group` is a class, or `allocated` on a market that allocates bonds."""

    firm: Code
    market: Code
    group: Code


class ReinstateMaker(Act, frozen=True, tag="reinstate_maker"):
    """Makes a demoted firm a Market Maker again, with a clean standing."""

    firm: Code
    market: Code
    group: Code
