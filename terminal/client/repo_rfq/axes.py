"""The indicative best page: the axes shown to one requester, by contract."""

from collections import defaultdict
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from terminal.protocol.base import Side
from terminal.protocol.directory import Instrument
from terminal.protocol.records import Records
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo_rfq.axes import Axe

_TERMS = list(Term)


class Indicated(NamedTuple):
    dealer: str
    rate: Decimal
    size: int


class AxedContract(NamedTuple):
    """Each side is best first: the lowest bid, and the highest offer."""

    market: str
    contract: Contract
    name: str
    bids: tuple[Indicated, ...]
    asks: tuple[Indicated, ...]

    def against(self, side: Side) -> tuple[Indicated, ...]:
        return self.asks if side is Side.BUY else self.bids


def axed_contracts(records: Records, client: str) -> dict[str, AxedContract]:
    """By market, baskets before bonds, and then by term."""
    groups: defaultdict[str, list[Axe]] = defaultdict(list)
    axes = (each for each in records.all(Axe) if each.is_for(client))
    for axe in sorted(axes, key=partial(_place, records)):
        groups[axe.contract.key_on(axe.market)].append(axe)
    return {
        key: AxedContract(
            group[0].market,
            group[0].contract,
            group[0].name,
            _ranked(group, Side.SELL),
            _ranked(group, Side.BUY),
        )
        for key, group in groups.items()
    }


def _place(records: Records, axe: Axe) -> tuple[str, bool, str, int]:
    code = axe.contract.collateral
    return axe.market, code in records.table(Instrument), code, _TERMS.index(axe.contract.term)


def _ranked(axes: list[Axe], side: Side) -> tuple[Indicated, ...]:
    shown = [Indicated(a.dealer, s.rate, s.size) for a in axes if (s := a.against(side))]
    return tuple(sorted(shown, key=lambda each: (-side.sign * each.rate, -each.size)))
