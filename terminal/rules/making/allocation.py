"""Italy's monthly allocation of bonds to Market Makers (IT 21.3)."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from decimal import Decimal

from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.making.record import BondAllocation, month_of
from terminal.protocol.making.terms import AllocationRules
from terminal.protocol.making.today import maker_key
from terminal.protocol.records import Records
from terminal.rules.making.criteria import commitment_rules


def allocated(records: Records, firm: str, market: str) -> set[str]:
    """A maker's own bonds and the month's new issues, which go to every maker."""
    allocation = records.get(BondAllocation, maker_key(firm, market))
    rules = commitment_rules(records, market)
    if allocation is None or rules is None or rules.allocation is None:
        return set()
    first = date.fromisoformat(f"{allocation.month}-01")
    return set(allocation.isins) | {
        each.bond.isin
        for each in records.all(Instrument)
        if (issued := _issued(each)) >= first
        and month_of(issued) == allocation.month
        and each.bond.type in rules.allocation.classes
        and not (each.grey or each.withdrawn)
    }


def was_dealt(records: Records, firm: str, listing: Listing) -> bool:
    allocation = records.get(BondAllocation, maker_key(firm, listing.market))
    return allocation is not None and listing.isin in allocation.isins


def eligible(instruments: Iterable[Instrument], rules: AllocationRules, first: date) -> list[Bond]:
    """`first` is the first day of the month."""
    return [
        each.bond
        for each in instruments
        if each.bond.type in rules.classes
        and (each.bond.maturity - first).days >= rules.min_days
        and _issued(each) < first
    ]


def most_traded(bonds: Iterable[Bond], spreads: Mapping[str, Decimal]) -> set[str]:
    """The tighter half of each class. Bonds with no spread on record come last, shortest first."""
    classes = defaultdict(list)
    for bond in bonds:
        classes[bond.type].append(
            (bond.isin not in spreads, spreads.get(bond.isin, 0), bond.maturity, bond.isin)
        )
    return {
        rank[-1] for ranks in classes.values() for rank in sorted(ranks)[: (len(ranks) + 1) // 2]
    }


def allocate(
    bonds: Sequence[Bond], busy: set[str], makers: Sequence[str], rules: AllocationRules, turn: int
) -> dict[str, list[str]]:
    """Deals the bonds like cards, from a pack sorted by how much they trade and by maturity.

    Every hand so spans the curve and has its share of the `busy`. Where the makers are too few
    for each bond to have enough of them, hands grow. `turn` moves the first card on each month.
    """
    hands: dict[str, list[str]] = {maker: [] for maker in makers}
    if not makers:
        return hands
    pack = sorted(bonds, key=lambda bond: (bond.isin not in busy, bond.maturity, bond.isin))
    linkers = [bond.isin for bond in pack if bond.type is BondType.BTPEI]
    others = [bond.isin for bond in pack if bond.type is not BondType.BTPEI]

    def deal(isins: list[str], wanted: int) -> int:
        to_cover = -(-rules.makers_per_bond * len(isins) // len(makers))
        each = min(len(isins), max(wanted, to_cover))
        cards = each * len(makers)
        # A bond's copies lie together and are never more than the makers, so no hand has two.
        for card in range(cards):
            hands[makers[(card + turn) % len(makers)]].append(isins[card * len(isins) // cards])
        return each

    deal(others, rules.bonds - deal(linkers, rules.linkers))
    return hands


def _issued(instrument: Instrument) -> date:
    return instrument.first_settlement or instrument.bond.accrual_start or date.min
