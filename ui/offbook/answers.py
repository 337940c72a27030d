"""The answers to a registration, for the pages and the inbox. Each binds to an id and a version."""

from dataclasses import replace
from decimal import Decimal

from terminal.client.repo.rates import repo_doubts
from terminal.protocol.base import Command
from terminal.protocol.offbook.registration import (
    AcceptRegistration,
    CounterRegistration,
    RejectRegistration,
    WithdrawRegistration,
)
from terminal.protocol.repo_rfq.registration import AnyRegistration, RepoRegistration
from terminal.rules.offbook import answers as rules
from terminal.rules.permissions import find_listing
from terminal.rules.repo.contracts import find_contract
from ui.kit.context import Context
from ui.kit.send_bar import Draft, cash_words
from ui.kit.theme import side_tone
from ui.offbook.ticket import doubts_about
from ui.offbook.words import registration_words, settling, terms_words, with_words
from ui.repo import parts as repo


def acceptance(context: Context, registration: AnyRegistration) -> Draft:
    command = AcceptRegistration(registration.key, registration.version)
    rules.check_acceptance(context.view, context.firm, command)
    return _draft(context, registration, command, registration.terms.price, registration.terms.size)


def counter(context: Context, registration: AnyRegistration, price: Decimal, size: int) -> Draft:
    command = CounterRegistration(registration.key, registration.version, price, size)
    rules.check_counter(context.view, context.firm, command)
    draft = _draft(context, registration, command, price, size)
    return replace(draft, words=f"Counter: {draft.words}")


def _draft(
    context: Context, registration: AnyRegistration, command: Command, price: Decimal, size: int
) -> Draft:
    view, side = context.view, registration.side_of(context.firm)
    other = "" if registration.from_best else registration.proposer
    if isinstance(registration, RepoRegistration):
        contract = find_contract(view, registration.market, registration.contract)
        words = repo.deal_words(contract, side, price, size) + (other and f" with {other}")
        details = repo.cash_words(context, contract, side, price, size, other)
        doubts = repo_doubts(view, contract, price, size)
    else:
        listing = find_listing(view, registration.market, registration.isin)
        valued = settling(listing, registration.settlement_date)
        words = terms_words(context, valued, side, price, size)
        words += other and f" · {with_words(side, other)}"
        details = cash_words(context, valued, price, size)
        doubts = doubts_about(context, listing, price, size)
    return Draft(command, words, details, doubts, side_tone(side))


def check_counter(context: Context, registration: AnyRegistration) -> None:
    rules.permit_counter(context.view, context.firm, registration.key, registration.version)


def check_rejection(context: Context, registration: AnyRegistration) -> None:
    context.session.require_live()
    rules.check_rejection(context.view, context.firm, registration.key)


def check_withdrawal(context: Context, registration: AnyRegistration) -> None:
    context.session.require_live()
    rules.check_withdrawal(context.view, context.firm, registration.key)


def reject(context: Context, registration: AnyRegistration) -> None:
    words = f"Reject: {registration_words(context, registration)}"
    context.send_once(RejectRegistration(registration.key), words)


def withdraw(context: Context, registration: AnyRegistration) -> None:
    words = f"Withdraw: {registration_words(context, registration)}"
    context.send_once(WithdrawRegistration(registration.key), words)
