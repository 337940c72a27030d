"""What each command could trade for its sender."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from terminal.protocol import book, day, repo, repo_rfq
from terminal.protocol.base import Command, Side
from terminal.protocol.bondvision import allocation, inventory, rfq
from terminal.protocol.imports.allocations import AllocateMany
from terminal.protocol.imports.reference import Import
from terminal.protocol.making.bulk import BulkQuote
from terminal.protocol.offbook import mid_price, registration
from terminal.protocol.records import Records
from terminal.protocol.risk.opening import SetOpeningPositions
from terminal.protocol.supervision import acts, cases, notices
from terminal.protocol.training.classroom import ClassCommand
from terminal.protocol.training.drill import DrillCommand
from terminal.rules.bondvision.competition import open_lots


class Fill(NamedTuple):
    """`nominal` is negative for a sale."""

    isin: str
    nominal: int


Package = tuple[Fill, ...]
"""Fills that happen together or not at all."""

Reader = Callable[[Records, str, Any], Iterable[Package]]

HARMLESS: tuple[type[Command], ...] = (
    # Nothing is traded.
    acts.Act,
    allocation.Allocate,
    AllocateMany,
    Import,
    day.Wait,
    day.SetSpeed,
    day.MoveClock,
    day.SkipAhead,
    notices.SendMessage,
    notices.ReadMessages,
    SetOpeningPositions,
    DrillCommand,
    ClassCommand,
    # Repo lends bonds and cash, so no position changes. Credit lines limit it.
    *(kind for kind in (repo.AnyCommand | repo_rfq.AnyCommand).__args__ if not kind.withdraws),
    # The trade takes a later command, which is checked.
    inventory.ShowInventory,
    rfq.ExtendExecution,
    # They put right a trade that has been done.
    cases.RequestCancellation,
    cases.RequestAmendment,
    cases.AnswerCase,
    cases.WithdrawCase,
    cases.AnswerPoll,
    cases.DeclinePoll,
)
"""So is every command that `withdraws`."""


def packages(records: Records, firm: str, command: Command) -> list[Package]:
    """Any of them may trade without the others. A command that the venue will refuse has none."""
    read = READERS.get(type(command))
    return list(read(records, firm, command)) if read else []


def _one(isin: str, side: Side, size: int) -> Package:
    return (Fill(isin, side.sign * size),)


def _outright(_: Records, __: str, command: Any) -> Iterator[Package]:
    yield _one(command.isin, command.side, command.size)


def _quote(records: Records, firm: str, quote: book.EnterQuote) -> Iterator[Package]:
    """A side no larger than the live one adds nothing, and a block would leave it stale."""
    old = records.get(book.Quote, book.quote_key(firm, quote.market, quote.isin))
    live = (old.bid, old.ask) if old and old.status is book.QuoteStatus.LIVE else (None, None)
    for side, new, working in zip((Side.BUY, Side.SELL), (quote.bid, quote.ask), live, strict=True):
        if new and (working is None or new.size > working.size):
            yield _one(quote.isin, side, new.size)


def _bulk(records: Records, firm: str, command: BulkQuote) -> Iterator[Package]:
    for entry in command.quotes:
        yield from _quote(records, firm, entry.quote)


def _resumed(quote: book.Quote | None) -> Iterator[Package]:
    if quote and quote.status is book.QuoteStatus.SUSPENDED:
        for side, working in ((Side.BUY, quote.bid), (Side.SELL, quote.ask)):
            if working:
                yield _one(quote.isin, side, working.size)


def _resume(records: Records, firm: str, command: book.ResumeQuote) -> Iterator[Package]:
    return _resumed(records.get(book.Quote, book.quote_key(firm, command.market, command.isin)))


def _resume_all(records: Records, firm: str, _: book.ResumeAll) -> Iterator[Package]:
    for quote in records.all(book.Quote):
        if quote.firm == firm:
            yield from _resumed(quote)


def _legs(legs: Iterable[rfq.Leg], sign: int = 1) -> Package:
    return tuple(Fill(leg.isin, sign * leg.side.sign * leg.size) for leg in legs)


def _lot(request: rfq.Rfq, firm: str, lot: int) -> Package:
    return _legs(request.of_lot(lot, request.legs), 1 if firm == request.client else -1)


def _request(_: Records, __: str, request: rfq.RequestQuotes) -> list[Package]:
    if request.kind is rfq.RfqKind.LIST:
        return [_legs([leg]) for leg in request.legs]
    return [_legs(request.legs)]


def _answer(records: Records, firm: str, answer: rfq.AnswerRfq) -> Iterator[Package]:
    request = records.get(rfq.Rfq, answer.rfq_id)
    if request and len(answer.prices) == len(request.legs):
        for lot in open_lots(records, request):
            if any(request.of_lot(lot, answer.prices)):
                yield _lot(request, firm, lot)


def _start(records: Records, firm: str, start: rfq.StartExecution) -> Iterator[Package]:
    if (request := records.get(rfq.Rfq, start.rfq_id)) and request.auto:
        yield from (_lot(request, firm, lot) for lot in open_lots(records, request))


def _accept(records: Records, firm: str, accept: rfq.AcceptQuote) -> Iterator[Package]:
    if (request := records.get(rfq.Rfq, accept.rfq_id)) and (accept.lot or 1) in request.lots:
        yield _lot(request, firm, accept.lot or 1)


def _confirm(records: Records, firm: str, command: rfq.ConfirmQuote) -> Iterator[Package]:
    accepted = records.get(rfq.Acceptance, command.acceptance_id)
    if command.confirm and accepted and (request := records.get(rfq.Rfq, accepted.rfq_id)):
        yield _lot(request, firm, accepted.lot)


def _take_order(
    records: Records, _: str, answer: inventory.AnswerExecutableOrder
) -> Iterator[Package]:
    if answer.accept and (order := records.get(inventory.ExecutableOrder, answer.order_id)):
        yield _one(order.isin, order.side.opposite, order.size)


def _reply(
    records: Records,
    firm: str,
    reply: registration.AcceptRegistration | registration.CounterRegistration,
) -> Iterator[Package]:
    if found := records.get(registration.Registration, reply.registration_id):
        terms = reply if isinstance(reply, registration.CounterRegistration) else found.terms
        yield _one(found.isin, found.side_of(firm), terms.size)


def _resume_mid(records: Records, _: str, command: mid_price.ResumeMidOrder) -> Iterator[Package]:
    if order := records.get(mid_price.MidOrder, command.order_id):
        yield _one(order.isin, order.side, order.left)


READERS: dict[type[Command], Reader] = {
    book.SendOrder: _outright,
    book.EnterQuote: _quote,
    BulkQuote: _bulk,
    book.ResumeQuote: _resume,
    book.ResumeAll: _resume_all,
    rfq.RequestQuotes: _request,
    rfq.AnswerRfq: _answer,
    rfq.StartExecution: _start,
    rfq.AcceptQuote: _accept,
    rfq.ConfirmQuote: _confirm,
    inventory.SendExecutableOrder: _outright,
    inventory.AnswerExecutableOrder: _take_order,
    registration.RegisterTrade: _outright,
    registration.RegisterFromBest: _outright,
    registration.AcceptRegistration: _reply,
    registration.CounterRegistration: _reply,
    mid_price.SendMidOrder: _outright,
    mid_price.ResumeMidOrder: _resume_mid,
}
