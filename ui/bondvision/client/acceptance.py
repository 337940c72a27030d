"""A client's acceptance of a quote: in words, checked, and doubted where it looks wrong."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from msgspec.structs import replace

from terminal.client.bondvision.comparison import Compared
from terminal.client.bondvision.words import leg_words, level_words, prices_words
from terminal.protocol.bondvision.rfq import Acceptance, AcceptQuote, Reply, Rfq, RfqPhase
from terminal.protocol.directory import Instrument
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import countdown_words, money_words
from terminal.rules.bondvision.negotiation import check_acceptance
from ui.bondvision.parts import settlement_words
from ui.kit.context import Context
from ui.kit.send_bar import Draft
from ui.kit.theme import side_tone

_FAR_BP = 5


def acceptable(context: Context, rfq: Rfq, quote: Compared) -> None:
    check_acceptance(context.view, context.firm, _command(rfq, quote))


def draft_acceptance(context: Context, rfq: Rfq, quote: Compared, best: Compared) -> Draft:
    """It is spelt out in every phase, so that the client knows it before it can be sent."""
    if not quote.prices:
        raise Refused(Reason.STATE, f"{quote.dealer} has not quoted this")
    view, legs = context.view, rfq.of_lot(quote.lot, rfq.legs)
    level, at = level_words(quote.level, len(legs)) or "no yield", prices_words(quote.prices)
    words = (
        f"{rfq.kind.title()} at {at}" if len(legs) > 1 else f"{leg_words(view, legs[0])} at {at}"
    )
    subject = ", if it confirms" if rfq.phase is RfqPhase.EXTENDED else ""
    doubts = []
    if quote.distance_bp is not None and quote.distance_bp > _FAR_BP:
        doubts.append(f"it is {quote.distance_bp:.1f} bp from the mid")
    if best.competing and best.cost < quote.cost:
        currency = view.table(Instrument)[legs[0].isin].bond.currency
        doubts.append(f"{best.dealer} is better by {money_words(quote.cost - best.cost, currency)}")
    return Draft(
        _command(rfq, quote),
        f"{words} · {level} with {quote.dealer}{subject}",
        settlement_words(context, legs, quote.prices, rfq.settlement_date, as_dealer=False),
        doubts,
        side_tone(legs[0].side) if len(legs) == 1 else "text",
    )


def accept_all(context: Context, rfq: Rfq, quotes: Sequence[Compared]) -> None:
    send_undoubted(context, {q.lot: partial(draft_acceptance, context, rfq, q, q) for q in quotes})


def send_undoubted(context: Context, drafts: Mapping[int, Callable[[], Draft]]) -> None:
    """Each line is its own command, since each is decided alone. A doubtful one is left."""
    on_the_way, left = [replace(sent.command, id="") for sent in context.unsettled], []
    for lot, make in drafts.items():
        try:
            draft = make()
            doubts = [*draft.doubts, *context.vet(draft.command)]
        except Refused as refused:
            doubts = [str(refused)]
        if doubts:
            left.append(f"line {lot}: {doubts[0]}")
        elif draft.command not in on_the_way:
            context.send(draft.command, draft.words)
    if left:
        context.shell.announce(f"Left for you to check, {'; '.join(left)}", "warning")


def waiting_words(context: Context, rfq: Rfq, lot: int) -> str:
    """What has become of the lot's latest acceptance, in an extension."""
    acceptances = context.view.all(Acceptance) if rfq.phase is RfqPhase.EXTENDED else ()
    last = next(
        (a for a in reversed(list(acceptances)) if (a.rfq_id, a.lot) == (rfq.key, lot)), None
    )
    if last is None or last.status is Reply.ACCEPTED:
        return ""
    if last.status is Reply.PENDING:
        left = countdown_words((last.expires - context.session.now()).total_seconds())
        return f"Waiting for {last.dealer} to confirm  {left}"
    return f"{last.dealer} did not confirm: {last.status}. You can accept again."


def _command(rfq: Rfq, quote: Compared) -> AcceptQuote:
    return AcceptQuote(rfq.key, quote.dealer, quote.version, quote.lot)
