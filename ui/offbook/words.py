"""A block's terms, as its tickets and the inbox restate them."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import Registration, RegistrationStatus
from terminal.protocol.words import size_words
from ui.kit.context import Context
from ui.kit.send_bar import yield_words


def settling(listing: Listing, day: date | None) -> Listing:
    """The listing as if it settled on that day, so that yield and cash are worked out for it."""
    return replace(listing, settlement_date=day) if day else listing


def terms_words(context: Context, listing: Listing, side: Side, price: Decimal, size: int) -> str:
    return (
        f"{side.upper()} {size_words(size)} {listing.name} at {price:.{listing.decimals}f}"
        f" · {yield_words(context, listing, price)}"
    )


def registration_words(context: Context, registration: Registration) -> str:
    """From this firm's side: `BUY 25m Bund 2.60 08/35 at 99.52 from MM2`."""
    side, terms = registration.side_of(context.firm), registration.terms
    bond = context.bond_name(registration.isin)
    words = f"{side.upper()} {size_words(terms.size)} {bond} at {terms.price}"
    if registration.from_best:
        return words
    return f"{words} {with_words(side, registration.firm_on(side.opposite))}"


def with_words(side: Side, counterparty: str) -> str:
    return f"{'from' if side is Side.BUY else 'to'} {counterparty}"


def method_words(registration: Registration) -> str:
    return "From best" if registration.from_best else "From scratch"


def state_of(registration: Registration, firm: str) -> tuple[str, str]:
    """A few words, and their tone."""
    if registration.open and firm in registration.parties:
        return ("Your turn", "warning") if registration.awaited == firm else ("Their turn", "text")
    tones = {RegistrationStatus.OPEN: "text", RegistrationStatus.REGISTERED: "good"}
    return registration.status.capitalize(), tones.get(registration.status, "muted")


def ending_words(registration: Registration, firm: str) -> str:
    mine = registration.proposer == firm
    words = {
        RegistrationStatus.REGISTERED: f"Registered as trade {registration.trade_id}",
        RegistrationStatus.REJECTED: f"Rejected by {'the other party' if mine else 'you'}",
        RegistrationStatus.WITHDRAWN: f"Withdrawn{'' if mine else ' by the other party'}",
        RegistrationStatus.LAPSED: f"Lapsed: {'they' if mine else 'you'} did not answer in time",
    }.get(registration.status, "Cancelled")
    return f"{words}. {registration.note}" if registration.note else words
