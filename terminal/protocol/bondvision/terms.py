"""The `[rfq]` table of a rulebook."""

from typing import Annotated

from msgspec import Meta

from terminal.protocol.base import Part

Count = Annotated[int, Meta(gt=0, le=100)]
Seconds = Annotated[int, Meta(gt=0, le=3600)]


class RfqRules(Part, frozen=True):
    max_dealers: Count
    max_list_legs: Count
    outright_seconds: Seconds
    list_seconds: Seconds
    quote_seconds: Seconds
    # A repo market has no use for the rest.
    switch_seconds: Seconds = 120
    butterfly_seconds: Seconds = 120
    execution_seconds: Seconds = 10
    executable_order_seconds: Seconds = 15
    confirmation_seconds: Seconds = 10
    max_settlement_days: Count = 20
    """Business days from today to the latest settlement date that a client may choose."""
    max_accounts: Count = 50
    mid_dealers: Count = 3
    """The fewest dealers on each side that make a BondVision mid."""
