"""Each bond's commitment today: whether it counts, what it has earned, and when to start."""

from collections import Counter
from datetime import date

from terminal.client.making.commitments import Commitment, Outlook
from terminal.protocol.directory import Listing
from terminal.protocol.making.today import Tally
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.widgets import Label, Line
from ui.making.figures import OUTLOOK_TONES, duration_words, percent_words, share_column
from ui.making.watch import CommitmentWatch


class CommitmentsPage(GridPage[Commitment]):
    def __init__(self, context: Context) -> None:
        self._watch = context.service(CommitmentWatch)
        self._read: dict[str, Commitment] | None = None
        self._rows: dict[str, Commitment] = {}
        empty = "Bonds appear here once they are allocated to you, quoted, or on your quote sheet."
        if context.me.operator:
            empty = "Select a maker to see the bonds that it owes or has quoted today."
        rows = ComputedRows(lambda: self._rows)
        self.whose = Label(look="strong")
        self.made_up = Line("Includes illustrative time", tone="muted")
        grid = Grid(context, "commitments", _columns(context), rows, empty)
        super().__init__(context, grid, self.made_up, before=(self.whose,))
        self.whose.setVisible(context.me.operator)

    def refresh(self) -> None:
        if (bonds := self._watch.bonds()) is not self._read:
            self._read, firm = bonds, self._watch.firm
            self._rows = dict(sorted(bonds.items(), key=self._order))
            outlooks = Counter(bond.outlook for bond in bonds.values())
            self.summary.say(" · ".join(f"{outlooks[e]} {e}" for e in Outlook if outlooks[e]))
            self.whose.say(firm)
            tallies = self.view.all(Tally)
            self.made_up.setVisible(any(e.illustrative and e.firm == firm for e in tallies))
        super().refresh()

    def _order(self, item: tuple[str, Commitment]) -> tuple[bool, str, str, date]:
        listing = self.view.get(Listing, item[0])
        curve = (listing.bond_type, listing.maturity) if listing else ("", date.max)
        return (not item[1].allocated, item[1].market, *curve)


def _columns(context: Context) -> list[Column[Commitment]]:
    def month(bond: Commitment) -> float | None:
        return None if bond.month_share is None else bond.month_share * 100

    def now_tone(bond: Commitment) -> str:
        if not bond.why_not:
            return "good"
        return "warning" if bond.start_by else "muted"

    return [
        Column("Bond", 15, lambda bond: context.bond_name(bond.isin)),
        Column("Market", 6, lambda bond: context.market_name(bond.market), tone="muted", spare=4),
        Column("Owed", 8, lambda e: "Allocated" if e.allocated else None, tone="muted", spare=1),
        share_column("Today", lambda bond: None if bond.outlook is Outlook.EXCUSED else bond),
        col.number("Earned", lambda bond: bond.earned, show=duration_words, live=True, width=6.5),
        col.number(
            "Needed", lambda e: e.needed, show=duration_words, tone="muted", width=6.5, spare=2
        ),
        Column(
            "Outlook",
            8,
            lambda bond: bond.outlook,
            str.capitalize,
            lambda bond: OUTLOOK_TONES[bond.outlook],
            spare=3,
        ),
        col.clock(
            "Start by",
            lambda bond: bond.start_by,
            tone="warning",
            live=True,
            help="The last moment to start quoting without a break and still meet it today",
        ),
        col.number(
            "Month",
            month,
            show=percent_words,
            live=True,
            spare=5,
            tone=lambda bond: "good" if bond.month_met else "bad",
            help="Its share of this month's closed days",
        ),
        Column("Now", 14, lambda bond: bond.why_not or "Counting", tone=now_tone, grows=True),
    ]
