"""Makers' standings, group by group: my own, or everyone's for the operator."""

from terminal.client.making.commitments import Progress, progress
from terminal.protocol.directory import Participant
from terminal.protocol.making.record import ALLOCATED, MonthRecord, Score, Standing
from terminal.protocol.making.today import Exemption, Tally, TradingHours
from terminal.protocol.rulebook import Role
from terminal.protocol.words import counted, date_words
from terminal.rules.making.criteria import commitment_rules
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Choice
from ui.kit.context import Context
from ui.making.figures import score_column
from ui.making.watch import CommitmentWatch

_ROUND_SECONDS = 5


class StandingsPage(GridPage[Progress]):
    """One firm is worked out a tick, so that the operator's window never stalls."""

    def __init__(self, context: Context) -> None:
        self._firms: dict[str, dict[str, Progress]] = {}
        self._rows: dict[str, Progress] = {}
        self._queue: list[str] = []
        self._due = 0.0
        self._changes = context.view.watch(
            Tally, Standing, MonthRecord, Exemption, TradingHours, Participant
        )
        self.shown = Choice("Groups shown", {"all": "All", "behind": "Behind"})
        empty = "Nothing to show: no maker is behind, or none has commitments today."
        grid = Grid(context, "makers", _columns(context), ComputedRows(lambda: self._rows), empty)
        super().__init__(context, grid, before=(self.shown,))
        self.shown.chosen.connect(self._list)
        grid.picked.connect(self._choose)

    def refresh(self) -> None:
        context = self.context
        if not self._queue and (self._changes.any() or context.monotonic() >= self._due):
            self._due = context.monotonic() + _ROUND_SECONDS
            firms = self.view.table(Participant) if context.me.operator else [context.firm]
            self._queue = [firm for firm in firms if self._is_judged(firm)]
        if self._queue:
            firm = self._queue.pop(0)
            self._firms[firm] = progress(self.view, firm, context.session.now())
            self._list()
        super().refresh()
        if not context.service(CommitmentWatch).firm and self._rows:
            key, first = next(iter(self._rows.items()))
            self.grid.select(key)
            self._choose(first)

    def _is_judged(self, firm: str) -> bool:
        roles = self.view.table(Participant)[firm].roles.values()
        return Role.MARKET_MAKER in roles or any(e.firm == firm for e in self.view.all(Standing))

    def _list(self) -> None:
        """The markets come in their own order, so that each one's makers can be compared."""
        markets = list(self.view.table(TradingHours))
        every = [item for groups in self._firms.values() for item in groups.items()]
        every = [item for item in every if item[1].market in markets]
        every.sort(key=lambda item: (markets.index(item[1].market), item[1].group))
        behind = [item for item in every if _is_behind(item[1])]
        self._rows = dict(behind if self.shown.value == "behind" else every)
        made_up = " · part illustrative" if any(e.illustrative for _, e in every) else ""
        self.summary.say(f"{len(behind)} of {len(every)} behind{made_up}")

    def _choose(self, row: Progress) -> None:
        self.context.service(CommitmentWatch).firm = row.firm


def group_name(group: str) -> str:
    return "Allocated" if group == ALLOCATED else group


def _is_behind(row: Progress) -> bool:
    standing = row.standing
    return bool((row.month and not row.month.passed) or standing.notice or standing.failing)


def _columns(context: Context) -> list[Column[Progress]]:
    def needed(row: Progress) -> int | None:
        return score.needed if (score := row.month or row.today) else None

    def counting(row: Progress) -> Score | None:
        return None if row.standing.demoted else Score(row.counting, needed(row) or 0)

    def months(row: Progress) -> str | None:
        return (
            " ".join("✓" if e.passed else "✗" for e in [*row.standing.months.values()][-6:]) or None
        )

    def standing(row: Progress) -> str:
        now, rules = row.standing, commitment_rules(context.view, row.market)
        if now.demoted:
            return f"Demoted on {date_words(now.demoted)}"
        if now.demotable:
            return f"May be demoted: notice for {now.notice}"
        if now.notice and rules:
            return (
                f"Notice for {now.notice}; failed {now.failing} of {rules.months_to_demotion} more"
            )
        return f"Failed {counted(now.failing, 'month')} in a row" if now.failing else "Good"

    def tone(row: Progress) -> str:
        now = row.standing
        if now.demoted or now.demotable:
            return "bad"
        return "warning" if now.notice or now.failing else "muted"

    def name(row: Progress) -> str:
        return context.view.table(Participant)[row.firm].name

    alone = not context.me.operator
    return [
        Column("Firm", 5, lambda row: row.firm, bold=True, hidden=alone),
        Column("Name", 19, name, tone="muted", hidden=alone, spare=1),
        Column("Market", 7, lambda row: context.market_name(row.market)),
        Column("Group", 8.5, lambda row: group_name(row.group)),
        col.number("Needed", needed, width=5, tone="muted", help="The fewest bonds that will do"),
        score_column("Now", counting, "whose quote counts at this moment"),
        score_column("Today", lambda row: row.today, "with enough of today's hours so far"),
        score_column("Month", lambda row: row.month, "with enough of this month's hours so far"),
        Column("Past months", 10, months, tone="muted", spare=2, help="The latest is last"),
        Column("Standing", 17, standing, tone=tone, grows=True),
    ]
