"""Exemptions, and the operator's acts on commitments."""

from datetime import datetime

from terminal.client.entry import parse_day, parse_time
from terminal.client.making.commitments import Progress
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Participant
from terminal.protocol.making import acts
from terminal.protocol.making.today import Exemption
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision.acts import ALL_MARKETS
from terminal.protocol.words import ROME, moment_words
from terminal.rules.making.acts import makers_words
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.fields import Field, Picker
from ui.kit.widgets import captioned, row
from ui.making.actions import is_maker
from ui.supervision.act_dialog import ActDialog, act_verb, form_verb

_MAKER_READS = "Reason, which the maker is told"


class ExemptionsPage(GridPage[Exemption]):
    def __init__(self, context: Context) -> None:
        def when(at: datetime) -> str:
            return moment_words(at, context.view.table(TradingDay)[""].day)

        columns: list[Column[Exemption]] = [
            Column("Who", 16, lambda each: makers_words(each.firms)),
            Column("Market", 7, lambda each: context.market_name(each.market) or "All"),
            Column("From", 9, lambda each: each.start, when),
            Column("Until", 9, lambda each: each.end, when),
            Column("Reason", 16, lambda each: each.reason, grows=True),
        ]
        empty = "No exemption applies. They cover exceptional circumstances and home holidays."
        rows = RecordRows(context.view, Exemption)
        super().__init__(context, Grid(context, "exemptions", columns, rows, empty))
        self.grid.dimmed = lambda each: each.over


def _grant(context: Context, subject: Progress | None) -> ActDialog:
    view = context.view
    makers = {e.code: f"{e.code} · {e.name}" for e in view.all(Participant) if is_maker(e)}
    books = {each.market: each.name for each in view.all(Rulebook) if each.commitments}
    firm = Picker("Maker", {acts.ALL_MAKERS: "Every Market Maker"} | makers)
    market = Picker("Market", {ALL_MARKETS: "Every market"} | books)
    start, end = Field("Start", "now", 17), Field("End", "further notice", 17)
    if subject:
        firm.choose(subject.firm)

    def moment(field: Field) -> datetime | None:
        if field.blank:
            return None
        day, _, clock = field.text().strip().rpartition(" ")
        on = parse_day(day, field.name) if day else view.table(TradingDay)[""].day
        return datetime.combine(on, parse_time(clock, field.name), ROME)

    def make() -> acts.GrantExemption:
        return acts.GrantExemption(firm.value or "", market.value or "", moment(start), moment(end))

    return ActDialog(
        context,
        "Grant an exemption",
        make,
        row(captioned("Maker", firm), captioned("Market", market), None),
        row(
            captioned("From, such as 09:30", start),
            captioned("Until, such as 2026-12-23 17:30", end),
            None,
        ),
        readers="Reason, which those exempted are told",
    )


OPERATOR_VERBS = (
    form_verb("Grant an exemption", _grant, menu="Operator", button_on=("exemptions",)),
    form_verb("Exempt", _grant, Progress, button_on=("makers",)),
    act_verb(
        "End",
        Exemption,
        lambda each: acts.EndExemption(each.key),
        readers="Reason, which those exempted are told",
        button_on=("exemptions",),
    ),
    act_verb(
        "Demote",
        Progress,
        lambda row: acts.DemoteMaker(row.firm, row.market, row.group),
        readers=_MAKER_READS,
        doubt="its quotes there are cancelled at once",
        button_on=("makers",),
    ),
    act_verb(
        "Reinstate",
        Progress,
        lambda row: acts.ReinstateMaker(row.firm, row.market, row.group),
        readers=_MAKER_READS,
        button_on=("makers",),
    ),
)
