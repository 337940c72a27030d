"""Keeps the commitments current for the pages, and warns before a bond is lost for the day."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from terminal.client.making.commitments import Commitment, commitments
from terminal.protocol.making.record import BondAllocation, MonthRecord
from terminal.protocol.making.today import Exemption, Tally, TradingHours
from terminal.protocol.words import counted, moment_words
from ui.kit.context import Context
from ui.kit.feature import Service, Waiting
from ui.making.desk import QuoteDesk

WARNING = timedelta(minutes=15)


class CommitmentWatch(Service):
    """`firm` is whose commitments the pages show: my own, or the maker that the operator chose."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.firm = "" if context.me.operator else context.firm
        self._changes = context.view.watch(
            Tally, TradingHours, Exemption, BondAllocation, MonthRecord
        )
        self._bonds: dict[str, Commitment] = {}
        self._made_from: tuple[str, int, int] | None = None
        self._warning: Waiting | None = None

    def bonds(self) -> dict[str, Commitment]:
        return self._bonds

    def tick(self) -> None:
        context = self.context
        if not self.firm:
            return
        now, sheet = context.session.now(), context.service(QuoteDesk).sheet
        # Real seconds bound the work when a practice clock runs fast.
        made_from = (self.firm, int(context.monotonic()), sheet.version)
        if self._changes.any() or made_from != self._made_from:
            self._made_from = made_from
            self._bonds = commitments(context.view, self.firm, now, sheet.rows)
            self._warning = None if context.me.operator else self._warn(now)

    def waiting(self) -> Iterable[Waiting]:
        return [self._warning] if self._warning else ()

    def _warn(self, now: datetime) -> Waiting | None:
        """A bond that was only put on the sheet, and never quoted, is not one to lose."""
        soon = [
            (bond.start_by, bond.isin)
            for bond in self._bonds.values()
            if bond.start_by and bond.start_by - now <= WARNING and (bond.allocated or bond.earned)
        ]
        if not soon:
            return None
        by, isin = min(soon)
        which = counted(len(soon), "bond") if soon[1:] else self.context.bond_name(isin)
        words = f"{which} will be lost for today: quote by {moment_words(by, by.date())}"
        return Waiting("commitments-at-risk", "Commitment", words, by, "commitments")
