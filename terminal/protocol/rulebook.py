"""A market's rulebook, as written in TOML and as sent to terminals."""

from datetime import time
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, ClassVar

from msgspec import Meta

from terminal.protocol.base import Part, Record
from terminal.protocol.bonds import BondType
from terminal.protocol.bondvision.terms import RfqRules
from terminal.protocol.making.terms import CommitmentRules
from terminal.protocol.offbook.terms import MidPriceRules, RegistrationRules
from terminal.protocol.repo.terms import RepoRules
from terminal.protocol.supervision.terms import CancellationRules, ControlRules

Positive = Annotated[int, Meta(gt=0)]


class Phase(StrEnum):
    PRE_MARKET = "pre-market"
    OFFER = "offer"
    OPEN = "open"
    SPLIT_ONLY = "split-only"
    CLOSED = "closed"


class Role(StrEnum):
    MARKET_MAKER = "market-maker"
    LIQUIDITY_PROVIDER = "liquidity-provider"
    PRICE_TAKER = "price-taker"
    DEALER = "dealer"
    END_USER = "end-user"
    QUOTE_REQUESTER = "quote-requester"
    QUOTE_PROVIDER = "quote-provider"

    @property
    def label(self) -> str:
        return self.value.replace("-", " ").title()


class Action(StrEnum):
    """Something that a role and a phase must both allow."""

    TWO_SIDED_QUOTE = "two-sided-quote"
    ONE_SIDED_QUOTE = "one-sided-quote"
    ORDER = "order"
    REQUEST_QUOTE = "request-quote"
    ANSWER_REQUEST = "answer-request"
    INVENTORY_QUOTE = "inventory-quote"
    EXECUTABLE_ORDER = "executable-order"
    ALLOCATE = "allocate"
    REGISTER = "register"
    REGISTER_FROM_BEST = "register-from-best"
    MID_FILL_AND_STORE = "mid-fill-and-store"
    MID_FILL_OR_KILL = "mid-fill-or-kill"
    REPO_QUOTE = "repo-quote"
    REPO_ORDER = "repo-order"
    AXE = "axe"


class PhaseRule(Part, frozen=True):
    """A phase runs from `start`, Rome time, to the next one. `only` narrows it to some roles."""

    phase: Phase
    start: time
    allows: frozenset[Action] = frozenset()
    only: frozenset[Role] = frozenset()


class Sizes(Part, frozen=True):
    min_quote: Positive
    min_one_sided_quote: Positive
    min_trade: Positive
    increment: Positive
    maximum: Positive


class Ticks(Part, frozen=True):
    """`short` applies to bonds with under `short_years` to run."""

    standard: Decimal
    short: Decimal
    short_years: Annotated[int, Meta(ge=0, le=100)]


class Clearing(Part, frozen=True):
    """Trades in `classes` clear between CCP members, or between anyone if `compulsory`."""

    classes: frozenset[BondType] = frozenset()
    compulsory: bool = False


class Liquidity(Part, frozen=True):
    """Which classes count as liquid, and their pre-trade large-in-scale threshold."""

    liquid_classes: frozenset[BondType]
    large_in_scale: Positive
    large_in_scale_by_class: dict[BondType, Positive] = {}


NO_LIQUIDITY = Liquidity(frozenset(), 1)
"""Only a repo market does without."""


class BondOverride(Part, frozen=True, omit_defaults=True):
    min_quote: Positive | None = None
    min_one_sided_quote: Positive | None = None
    min_trade: Positive | None = None
    increment: Positive | None = None
    maximum: Positive | None = None
    tick: Decimal | None = None
    liquid: bool | None = None
    large_in_scale: Positive | None = None


class Rulebook(Record, frozen=True, tag="rulebook", forbid_unknown_fields=True, kw_only=True):
    public: ClassVar[bool] = True
    stored: ClassVar[bool] = False

    market: str
    name: str
    position: int
    """Its place in menus."""
    classes: tuple[BondType, ...]
    currencies: tuple[str, ...]
    trading_calendar: str
    settlement_calendar: str
    settlement_days: Annotated[int, Meta(ge=0, le=30)]
    phases: tuple[PhaseRule, ...]
    roles: dict[Role, frozenset[Action]]
    sizes: Sizes
    ticks: Ticks
    liquidity: Liquidity = NO_LIQUIDITY
    clearing: Clearing = Clearing()
    rfq: RfqRules | None = None
    registration: RegistrationRules | None = None
    mid_price: MidPriceRules | None = None
    controls: ControlRules | None = None
    cancellation: CancellationRules | None = None
    commitments: CommitmentRules | None = None
    repo: RepoRules | None = None
    """A repo market trades contracts on its `classes`, and has no listings."""
    bonds: dict[str, BondOverride] = {}
    articles: dict[str, str] = {}
    """The article to cite, by topic."""

    @property
    def key(self) -> str:
        return self.market

    @property
    def lasting(self) -> bool:
        return True

    def offers(self, action: Action) -> bool:
        return any(action in actions for actions in self.roles.values())

    def article(self, topic: str) -> str:
        return self.articles.get(topic, "")
