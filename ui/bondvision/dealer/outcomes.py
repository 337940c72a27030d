"""How each request ended for me, and my hit ratio by client and by bond."""

from decimal import Decimal

from terminal.client.bondvision.scores import (
    Score,
    all_results,
    hit_ratios_by_bond,
    hit_ratios_by_client,
)
from terminal.client.bondvision.words import firm_name, legs_words, prices_words
from terminal.protocol.bondvision.results import Answer, RfqResult
from terminal.rules.bondvision.competition import cost_of
from ui.bondvision.parts import OUTCOME_TONES, price_or_spread
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.history import EarlierButton
from ui.grid.page import GridPage
from ui.grid.rows import ComputedRows, RecordRows
from ui.kit.buttons import Choice
from ui.kit.context import Context


class OutcomesPage(GridPage[RfqResult]):
    def __init__(self, context: Context) -> None:
        rows = RecordRows(context.view, RfqResult, earlier=True)
        empty = "No request has ended yet. Each outcome appears here, with the cover when you win."
        grid = Grid(context, "outcomes", _outcome_columns(context), rows, empty, ("Time", True))
        grid.shows_prices = False
        super().__init__(context, grid, EarlierButton(context, RfqResult))


def _outcome_columns(context: Context) -> list[Column[RfqResult]]:
    def mine(result: RfqResult) -> Answer:
        return result.answers[0]

    def outcome(result: RfqResult) -> str:
        return mine(result).outcome if mine(result).prices else mine(result).status

    def tone(result: RfqResult) -> str:
        return OUTCOME_TONES[mine(result).outcome] if mine(result).prices else "muted"

    def terms(result: RfqResult) -> str:
        return legs_words(context.view, result.kind, result.legs, as_dealer=True)

    def left(result: RfqResult) -> Decimal | None:
        values = result.point_values
        return (
            cost_of(values, result.cover) - cost_of(values, result.prices) if result.cover else None
        )

    return [
        col.moment("Time", lambda result: result.at, context.session.now),
        Column("Outcome", 10, outcome, str.upper, tone, bold=True),
        Column("Client", 4, lambda result: result.client),
        Column("Kind", 7, lambda result: result.kind, str.title, "muted", spare=2),
        Column("You", 22, terms, grows=True),
        price_or_spread(context, "Price", lambda result: mine(result).prices, bold=True),
        price_or_spread(
            context, "Cover", lambda result: result.cover, help="Shown only when you win"
        ),
        col.number("Won by", left, width=5, spare=3, help="The cash between you and the cover"),
        Column("Prices", 22, lambda result: prices_words(mine(result).prices), spare=1),
        Column("Covers", 22, lambda result: prices_words(result.cover), spare=1),
        Column("RFQ", 15, lambda result: result.rfq_id, tone="muted", spare=1),
    ]


class HitRatiosPage(GridPage[Score]):
    def __init__(self, context: Context) -> None:
        self._changes = context.view.watch(RfqResult)
        self._scores: dict[str, Score] = {}
        self.by_client = Choice("Group", {True: "By client", False: "By bond"})
        empty = "Hit ratios appear here once requests have ended."
        rows = ComputedRows(lambda: self._scores)
        grid = Grid(context, "hit-ratios", self._columns(), rows, empty, ("Asked", True))
        grid.shows_prices = False
        super().__init__(context, grid, before=(self.by_client,))
        self.by_client.chosen.connect(self._count)

    def refresh(self) -> None:
        if self._changes.any():
            self._count()
        super().refresh()

    def _count(self) -> None:
        results, firm = all_results(self.view), self.context.firm
        clients = hit_ratios_by_client(results, firm)
        self._scores = clients if self.by_client.value else hit_ratios_by_bond(results, firm)
        won, lost = sum(s.won for s in clients.values()), sum(s.lost for s in clients.values())
        self.summary.say(
            f"{won / (won + lost):.0%} in all, {won} of {won + lost}" if won + lost else ""
        )

    def _name(self, score: Score) -> str:
        if self.by_client.value:
            return f"{score.subject}  {firm_name(self.view, score.subject)}"
        return self.context.bond_name(score.subject)

    def _columns(self) -> list[Column[Score]]:
        return [
            Column("Name", 20, self._name, grows=True),
            col.number("Asked", lambda score: score.asked, width=4),
            col.number("Quoted", lambda score: score.quoted, width=4),
            col.number("Won", lambda score: score.won, width=4),
            col.number("Cover", lambda score: score.covered, width=4, help="Cover or tied"),
            col.number(
                "Hit ratio",
                lambda score: score.hit_ratio,
                width=10,
                show="{:.0%}".format,
                tone="good",
                bold=True,
                bar=lambda score: -(score.hit_ratio or 0),
                help="Of the lots that you quoted and that traded, the share that you won",
            ),
            col.size("Volume", lambda score: score.volume),
        ]
