"""What a drill can speak of: the events that it may wait for, and the fields of its names."""

from functools import cache
from typing import NamedTuple

from msgspec import inspect

from terminal.protocol.base import Record, Side
from terminal.protocol.bondvision.allocation import Allocation
from terminal.protocol.bondvision.inventory import ExecutableOrder
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import Rfq, RfqQuote
from terminal.protocol.book import Order, Quote
from terminal.protocol.day import MarketStatus
from terminal.protocol.offbook.mid_price import MidOrder
from terminal.protocol.offbook.registration import Registration
from terminal.protocol.refusals import Reason
from terminal.protocol.repo.book import RepoOrder, RepoQuote
from terminal.protocol.repo.credit import Match
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.supervision.cases import Case
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.trades import Trade


class EventKind(NamedTuple):
    """An event has the fields of its record, and the `added` ones that training works out."""

    record: type[Record] | None
    added: dict[str, object] = {}


EVENTS = {
    "order": EventKind(Order),
    "quote": EventKind(Quote),
    "trade": EventKind(Trade, {"side": Side, "cost_bp": float}),
    "mid_order": EventKind(MidOrder),
    "registration": EventKind(
        Registration, {"side": Side, "counterparty": str, "price": float, "size": int}
    ),
    "rfq": EventKind(Rfq, {"risk_gap": float, "keen_prices": list}),
    "rfq_quote": EventKind(RfqQuote, {"delay": float, "cost_bp": float}),
    "rfq_result": EventKind(
        RfqResult, {"traded": bool, "best": bool, "quotes": int, "risk_gap": float}
    ),
    "executable_order": EventKind(ExecutableOrder, {"behind": float}),
    "allocation": EventKind(Allocation),
    "cancellation": EventKind(Case, {"delay": float}),
    "halt": EventKind(Stoppage, {"active": bool}),
    "phase": EventKind(MarketStatus),
    "repo_order": EventKind(RepoOrder),
    "repo_quote": EventKind(RepoQuote),
    "repo_trade": EventKind(RepoTrade, {"side": Side}),
    "credit_check": EventKind(Match),
    "refusal": EventKind(None, {"command": str, "code": Reason, "field": str, "rule": str}),
}

BOND_FIELDS = (
    *("bid", "ask", "bid_size", "ask_size", "bids", "asks", "bid_dealer", "ask_dealer"),
    *("mid", "spread", "bid_yield", "ask_yield", "fair", "tick", "bpv", "max_spread"),
)
REPO_FIELDS = ("bid", "ask", "bid_size", "ask_size", "tick", "term")
BEST_FIELDS = ("dealer", "version")
GIVEN_NAMES = ("me", "now", "last", "it", "best", "cover", "trainee", "operator", "round")
"""A drill cannot use these for its own."""

PLACING_KEYS = ("event", "step", "since")
"""The keys of a pattern that are not fields of its event."""


@cache
def event_fields(event: str) -> dict[str, inspect.Type]:
    record, added = EVENTS[event]
    fields = fields_of(inspect.type_info(record)) if record else {}
    added = added | {"elapsed": float}
    return (fields or {}) | {name: inspect.type_info(kind) for name, kind in added.items()}


def fields_of(kind: inspect.Type) -> dict[str, inspect.Type] | None:
    """Unless it is a type without fields."""
    kind = plain(kind)
    if isinstance(kind, inspect.StructType):
        return {field.name: field.type for field in kind.fields}
    return None


def plain(kind: inspect.Type) -> inspect.Type:
    """Without its notes, and without the choice of being absent."""
    if isinstance(kind, inspect.Metadata):
        return plain(kind.type)
    if isinstance(kind, inspect.UnionType):
        return plain(next(each for each in kind.types if not isinstance(each, inspect.NoneType)))
    return kind
