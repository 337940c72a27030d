"""A block's terms, as its tickets and the inbox restate them."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import Side
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.registration import RegistrationStatus
from terminal.protocol.repo_rfq.registration import AnyRegistration, RepoRegistration
from terminal.protocol.words import size_words
from ui.kit.context import Context
from ui.kit.send_bar import yield_words
from ui.supervision.case_words import side_words


def settling(listing: Listing, day: date | None) -> Listing:
    """The listing as if it settled on that day, so that yield and cash are worked out for it."""
    return replace(listing, settlement_date=day) if day else listing


def terms_words(context: Context, listing: Listing, side: Side, price: Decimal, size: int) -> str:
    return (
        f"{side.upper()} {size_words(size)} {listing.name} at {price:.{listing.decimals}f}"
        f" · {yield_words(context, listing, price)}"
    )


def registration_words(context: Context, registration: AnyRegistration) -> str:
    """From this firm's side: `BUY 25m Bund 2.60 08/35 at 99.52 from MM2`."""
    side, terms = registration.side_of(context.firm), registration.terms
    repo = isinstance(registration, RepoRegistration)
    words = (
        f"{side_words(side, repo)} {size_words(terms.size)} {name_of(context, registration)}"
        f" at {terms.price}{'%' if repo else ''}"
    )
    if registration.from_best:
        return words
    other = registration.firm_on(side.opposite)
    return f"{words} with {other}" if repo else f"{words} {with_words(side, other)}"


def name_of(context: Context, registration: AnyRegistration) -> str:
    if isinstance(registration, RepoRegistration):
        return registration.name
    return context.bond_name(registration.isin)


def with_words(side: Side, counterparty: str) -> str:
    return f"{'from' if side is Side.BUY else 'to'} {counterparty}"


def method_words(registration: AnyRegistration) -> str:
    return "From best" if registration.from_best else "From scratch"


def state_of(registration: AnyRegistration, firm: str) -> tuple[str, str]:
    """A few words, and their tone."""
    if registration.open and firm in registration.parties:
        return ("Your turn", "warning") if registration.awaited == firm else ("Their turn", "text")
    tones = {RegistrationStatus.OPEN: "text", RegistrationStatus.REGISTERED: "good"}
    return registration.status.capitalize(), tones.get(registration.status, "muted")


def ending_words(registration: AnyRegistration, firm: str) -> str:
    mine = registration.proposer == firm
    words = {
        RegistrationStatus.REGISTERED: f"Registered as trade {registration.trade_id}",
        RegistrationStatus.REJECTED: f"Rejected by {'the other party' if mine else 'you'}",
        RegistrationStatus.WITHDRAWN: f"Withdrawn{'' if mine else ' by the other party'}",
        RegistrationStatus.LAPSED: f"Lapsed: {'they' if mine else 'you'} did not answer in time",
    }.get(registration.status, "Cancelled")
    return f"{words}. {registration.note}" if registration.note else words
