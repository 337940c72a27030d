"""Which bonds the seller of a GC trade may name, and until when (IT 42, BV 4.7)."""

from decimal import Decimal

from terminal.protocol.directory import Instrument
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.repo.trades import (
    AllocateCollateral,
    AllocationState,
    Delivery,
    Piece,
    RepoTrade,
)
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.words import money_words, size_words
from terminal.rules.permissions import refusal_of
from terminal.rules.repo.cash import RepoPricer
from terminal.rules.repo.contracts import (
    collateral_bonds,
    find_collateral,
    in_basket,
    repo_rules,
)

_OVER = {
    AllocationState.NONE: "Only a GC trade is allocated on the venue",
    AllocationState.ALLOCATED: "Its bonds have been named",
    AllocationState.MISSED: "Its allocation cut-off has passed",
    AllocationState.LAPSED: "It was not allocated, and left the system at the close",
}
_LARGE_NOMINAL = 10**9


def find_unallocated(records: Records, firm: str, trade_id: str) -> RepoTrade:
    """A suspended firm may still allocate: the trade already stands."""
    trade = records.get(RepoTrade, trade_id)
    if trade is None or firm not in trade.parties:
        raise Refused(Reason.UNKNOWN, f"You have no repo trade {trade_id!r}", field="trade_id")
    rule = records.table(Rulebook)[trade.market].article("allocation")
    if not trade.awaits_bonds:
        cause = _OVER[trade.allocation] if trade.stands else "The trade no longer stands"
        raise Refused(Reason.STATE, cause, rule=rule)
    if firm != trade.seller:
        raise Refused(Reason.ROLE, "The seller, who takes the cash, names the bonds", rule=rule)
    return trade


def check_allocation(
    records: Records, pricer: RepoPricer, firm: str, command: AllocateCollateral
) -> tuple[RepoTrade, tuple[Delivery, ...]]:
    trade = find_unallocated(records, firm, command.trade_id)
    rules = repo_rules(records, trade.market).allocation
    rule = records.table(Rulebook)[trade.market].article("allocation")
    if not 1 <= len(command.bonds) <= rules.max_bonds:
        cause = f"Name from 1 to {rules.max_bonds} bonds, not {len(command.bonds)}"
        raise Refused(Reason.SIZE, cause, field="bonds", rule=rule)
    bonds: dict[str, Delivery] = {}
    for place, piece in enumerate(command.bonds):
        field = f"bonds[{place}]"
        name = check_deliverable(records, trade, piece.isin, field).name
        if piece.isin in bonds:
            raise Refused(Reason.MALFORMED, f"{name} is named twice", field=field)
        if piece.nominal <= 0 or piece.nominal % rules.lot:
            cause = f"{name}: {size_words(piece.nominal)} is not whole lots of {rules.lot:,}"
            raise Refused(Reason.SIZE, cause, field=field)
        bonds[piece.isin] = pricer.deliver(trade.market, piece.isin, piece.nominal, trade.start)
    excess = sum(bond.value for bond in bonds.values()) - trade.cash.start_cash
    amount = money_words(abs(excess), trade.currency)
    if excess < 0:
        raise Refused(Reason.SIZE, f"The bonds are worth {amount} too little", field="bonds")
    if excess * 100 > trade.cash.start_cash * rules.excess_percent:
        cause = (
            f"The bonds are worth {amount} too much: at most {rules.excess_percent}% may be over"
        )
        raise Refused(Reason.SIZE, cause, field="bonds")
    return trade, tuple(bonds.values())


def check_deliverable(records: Records, trade: RepoTrade, isin: str, field: str = "") -> Instrument:
    """A coupon in the term is no obstacle."""
    rulebook = records.table(Rulebook)[trade.market]
    instrument = find_collateral(records, rulebook, isin, trade.start, trade.end, field)
    basket = repo_rules(records, trade.market).baskets.get(trade.contract.collateral)
    if basket and not in_basket(basket, instrument.bond, trade.start):
        life = f" with at most {basket.max_years} years to run" if basket.max_years else ""
        takes = f"{', '.join(basket.classes)}{life}"
        cause = f"{instrument.name} is not eligible for {basket.name}, which takes {takes}"
        raise Refused(Reason.UNKNOWN, cause, field=field, rule=rulebook.article("allocation"))
    return instrument


def deliverable_bonds(records: Records, trade: RepoTrade) -> list[Instrument]:
    def allowed(isin: str) -> bool:
        return refusal_of(lambda: check_deliverable(records, trade, isin)) is None

    return [each for each in collateral_bonds(records, trade.market) if allowed(each.key)]


def piece_to_cover(
    records: Records, pricer: RepoPricer, trade: RepoTrade, isin: str, given: Decimal
) -> Piece:
    """Enough of a bond to reach the middle of the allowed excess, so that a tick can't undo it."""
    rules = repo_rules(records, trade.market).allocation
    wanted = trade.cash.start_cash * (200 + rules.excess_percent) / 200 - given
    worth = pricer.deliver(trade.market, isin, _LARGE_NOMINAL, trade.start).value / _LARGE_NOMINAL
    return Piece(isin, max(0, round(wanted / worth / rules.lot)) * rules.lot)
