"""What the checks of RFQ and click-to-trade share."""

from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.rfq import Leg
from terminal.protocol.bondvision.terms import RfqRules
from terminal.protocol.directory import Instrument
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.permissions import find_rulebook

BV_CASH = "bv-cash"


def rfq_rules(records: Records, market: str) -> RfqRules:
    rulebook = find_rulebook(records, market)
    if rulebook.rfq is None:
        cause = f"{rulebook.name} has neither requests for quotes nor click-to-trade"
        raise Refused(Reason.ROLE, cause, field="market")
    return rulebook.rfq


def article(records: Records, market: str, topic: str) -> str:
    return find_rulebook(records, market).article(topic)


def name_of(records: Records, isin: str) -> str:
    instrument = records.get(Instrument, isin)
    return instrument.name if instrument else isin


def mids_of(records: Records, legs: tuple[Leg, ...]) -> tuple[Decimal, ...]:
    """The BondVision mid of each leg, or nothing unless all of them have one."""
    composites = (records.get(BondVisionMid, leg.isin) for leg in legs)
    mids = tuple(mid for each in composites if each and (mid := each.mid) is not None)
    return mids if len(mids) == len(legs) else ()


@contextmanager
def about(subject: str, field: str) -> Iterator[None]:
    """Says which of several things a refusal concerns. `{}` in `field` is the refusal's own."""
    try:
        yield
    except Refused as refused:
        was = refused.refusal
        message = f"{subject}: {was.message}" if subject else was.message
        raise Refused.again(
            was, message=message, field=field.format(was.field).rstrip(".")
        ) from None
