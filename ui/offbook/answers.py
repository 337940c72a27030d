"""The answers to a registration, for the pages and the inbox. Each binds to an id and a version."""

from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    Registration,
    RejectRegistration,
    WithdrawRegistration,
)
from terminal.rules.offbook import answers as rules
from terminal.rules.permissions import find_listing
from ui.kit.context import Context
from ui.kit.send_bar import Draft, cash_words
from ui.kit.theme import side_tone
from ui.offbook.ticket import doubts_about
from ui.offbook.words import registration_words, settling, terms_words, with_words


def acceptance(context: Context, registration: Registration) -> Draft:
    command = AcceptRegistration(registration.key, registration.version)
    rules.check_acceptance(context.view, context.firm, command)
    listing = find_listing(context.view, registration.market, registration.isin)
    valued, terms = settling(listing, registration.settlement_date), registration.terms
    side = registration.side_of(context.firm)
    words = terms_words(context, valued, side, terms.price, terms.size)
    if not registration.from_best:
        words += f" · {with_words(side, registration.proposer)}"
    return Draft(
        command,
        words,
        cash_words(context, valued, terms.price, terms.size),
        doubts_about(context, listing, terms.price, terms.size),
        side_tone(side),
    )


def check_counter(context: Context, registration: Registration) -> None:
    rules.permit_counter(context.view, context.firm, registration.key, registration.version)


def check_rejection(context: Context, registration: Registration) -> None:
    context.session.require_live()
    rules.check_rejection(context.view, context.firm, registration.key)


def check_withdrawal(context: Context, registration: Registration) -> None:
    context.session.require_live()
    rules.check_withdrawal(context.view, context.firm, registration.key)


def reject(context: Context, registration: Registration) -> None:
    words = f"Reject: {registration_words(context, registration)}"
    context.send_once(RejectRegistration(registration.key), words)


def withdraw(context: Context, registration: Registration) -> None:
    words = f"Withdraw: {registration_words(context, registration)}"
    context.send_once(WithdrawRegistration(registration.key), words)
