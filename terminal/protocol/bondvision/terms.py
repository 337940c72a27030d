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
    switch_seconds: Seconds
    butterfly_seconds: Seconds
    list_seconds: Seconds
    quote_seconds: Seconds
    execution_seconds: Seconds
    executable_order_seconds: Seconds
