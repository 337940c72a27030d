"""What the repo RFQ pages share: who sees them, and the columns and words of a line."""

from terminal.client.repo_rfq.lines import RfqLine
from terminal.protocol.base import Side
from terminal.protocol.directory import Participant
from terminal.protocol.repo_rfq.rfq import RepoRfq
from terminal.protocol.rulebook import Role
from terminal.protocol.words import counted, date_words, day_words, size_words
from terminal.rules.repo.contracts import RepoListing
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.kit.context import Context
from ui.repo.parts import SIDE_WORDS, contract_column, deals_on_the_book, side_column


def asks_for_repo(me: Participant) -> bool:
    return deals_on_the_book(me) or Role.QUOTE_REQUESTER in me.roles.values()


def provides_repo(me: Participant) -> bool:
    return deals_on_the_book(me) or Role.QUOTE_PROVIDER in me.roles.values()


def my_side(context: Context, line: RfqLine) -> Side:
    """For the operator, the requester's."""
    return line.leg.side.opposite if context.firm in line.rfq.dealers else line.leg.side


def want_words(side: Side, size: int, name: str) -> str:
    return f"{SIDE_WORDS[side].upper()} {size_words(size)} {name}"


def rfq_words(context: Context, rfq: RepoRfq) -> str:
    if len(rfq.legs) > 1:
        return list_words([leg.size for leg in rfq.legs])
    side = rfq.legs[0].side
    return want_words(
        side if rfq.client == context.firm else side.opposite, rfq.legs[0].size, rfq.names[0]
    )


def list_words(sizes: list[int]) -> str:
    return f"List of {counted(len(sizes), 'repo')}, {size_words(sum(sizes))} in all"


def dates_words(listing: RepoListing) -> str:
    return f"{day_words(listing.start)} – {date_words(listing.end)}, {counted(listing.days, 'day')}"


def line_columns(
    context: Context, state: Column[RfqLine], *figures: Column[RfqLine]
) -> list[Column[RfqLine]]:
    def place(line: RfqLine) -> str | None:
        return f"{line.lot}/{len(line.rfq.legs)}" if len(line.rfq.legs) > 1 else None

    now = context.session.now
    return [
        col.clock("Time", lambda line: line.rfq.at, spare=4),
        col.countdown("Left", lambda line: None if line.result else line.rfq.expires, now, width=4),
        state,
        Column("Line", 4, place, tone="muted", spare=3, help="Its place in a list"),
        side_column(lambda line: my_side(context, line)),
        col.size(
            "Size", lambda line: line.leg.size, width=5, help="Millions; of cash for a basket"
        ),
        contract_column(lambda line: line.name, grows=True),
        *figures,
        Column(
            "Market", 9, lambda line: context.market_name(line.rfq.market), tone="muted", spare=2
        ),
        Column("RFQ", 16, lambda line: line.rfq.key, tone="muted", spare=1),
    ]
