"""What became of a command, in a trader's words."""

from terminal.client.repo.outcomes import repo_fell_short, repo_outcome
from terminal.client.sent import Progress, Sent
from terminal.protocol.base import Record
from terminal.protocol.book import (
    EnterQuote,
    Order,
    OrderStatus,
    PullAll,
    Quote,
    QuoteStatus,
    ResumeAll,
    ResumeQuote,
    SendOrder,
)
from terminal.protocol.offbook.mid_price import MidOrder, ResumeMidOrder, SendMidOrder
from terminal.protocol.offbook.registration import Negotiation
from terminal.protocol.trades import Trade
from terminal.protocol.words import counted, size_words

_QUOTING = (EnterQuote, ResumeQuote, ResumeAll)


def outcome_words(sent: Sent) -> str:
    if sent.progress is Progress.PENDING:
        return "Pending…"
    if sent.progress is Progress.UNKNOWN:
        return "Unknown: the connection failed first. The venue is asked when it is back"
    if sent.refusal:
        return f"Refused: {sent.refusal}"
    if words := repo_outcome(sent):
        return words
    if isinstance(sent.command, SendOrder) and (orders := sent.records(Order)):
        return _order_words(orders[-1])
    if isinstance(sent.command, SendMidOrder | ResumeMidOrder) and (mids := sent.records(MidOrder)):
        return mids[-1].outcome
    if any(registration.open for registration in sent.records(Negotiation)):
        return "Sent: waiting for the other party"
    if isinstance(sent.command, _QUOTING) and (trades := sent.records(Trade)):
        return f"Done: traded {size_words(sum(trade.size for trade in trades))} on entry"
    if isinstance(sent.command, PullAll) and (quotes := sent.records(Quote)):
        pulled = sum(quote.status is QuoteStatus.ENDED for quote in quotes)
        return f"Done: {counted(pulled, 'quote')} pulled"
    waiting = any(record.deadline for record in sent.records(Record))
    # On a desk, done means traded.
    return "Sent" if waiting and not sent.records(Trade) else "Done"


def fell_short(sent: Sent) -> bool:
    """An order that the venue took, but that did not fill."""
    if isinstance(sent.command, SendMidOrder):
        return any(order.fell_short for order in sent.records(MidOrder)[-1:])
    return repo_fell_short(sent) or any(
        order.status is not OrderStatus.FILLED for order in sent.records(Order)
    )


def _order_words(order: Order) -> str:
    if order.average_price is None:
        return "Killed: there was not enough at your limit, and nothing traded"
    price = order.average_price.normalize()
    shown = price.quantize(order.price) if price == price.quantize(order.price) else price
    words = f"Filled {size_words(order.filled)} at {shown:f}"
    rest = order.size - order.filled
    return f"{words}; the other {size_words(rest)} was killed" if rest else words
