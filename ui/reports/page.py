"""Every report, on one page. The venue makes them, so each firm gets only what it may see."""

from datetime import date

from shiboken6 import isValid

from terminal.client.entry import parse_day
from terminal.protocol.day import TradingDay
from terminal.protocol.errors import PlainError
from terminal.protocol.reports import Report, ReportName, ReportRequest
from terminal.protocol.words import clock_words
from terminal.reports.output import period_words
from terminal.rules.reports import check_report, offered
from ui.grid.page import GridPage
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.fields import Field, Picker
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.widgets import Label, Line, column, toolbar
from ui.reports.saving import ask_to_save
from ui.reports.table import Cells, report_table


class ReportsPage(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.report: Report | None = None
        self.table: GridPage[Cells] | None = None
        self._wanted: ReportRequest | None = None
        self._fetching = self._begun = False
        self.kind = Picker(
            "Report", {name: kind.title for name, kind in offered(context.me).items()}
        )
        self.first, self.last = Field("From", characters=11), Field("To", characters=11)
        self.save = Button("Save…", self._save)
        self.status = Line(tone="muted")
        self.status.setAccessibleName("About the report")
        self._body = column(None, gap=0)
        days = (Label("From", tone="muted"), self.first, Label("to", tone="muted"), self.last)
        show = Button("Show", self.ask, look="solid")
        self.stack(
            toolbar(self.kind, *days, show, self.save, None), toolbar(self.status), self._body
        )
        for field in (self.first, self.last):
            field.setFixedWidth(field.sizeHint().width())
            field.submitted.connect(self.ask)
        self.kind.activated.connect(self.ask)

    def ask(self) -> None:
        """A blank day is the report's usual one, which its field shows in grey."""
        try:
            name = self.kind.value or ReportName.CONFIRMATIONS
            request = ReportRequest(name, _day(self.first), _day(self.last))
            period = check_report(self.context.me, request, self.view.table(TradingDay)[""].day)
        except PlainError as error:
            self._wanted = None
            self._show(None, str(error))
            return
        for field, day in zip((self.first, self.last), period, strict=True):
            field.setPlaceholderText(day.isoformat())
        self._wanted = request
        self.status.say("The venue is making the report…", "muted")
        if not self._fetching:
            self._fetching = True
            self.context.session.spawn(self._fetch())

    def refresh(self) -> None:
        if not self._begun:
            self._begun = True
            self.ask()
        allow(self.save, self.report is not None and not self._fetching, "Show a report first")
        if self.table:
            self.table.refresh()

    async def _fetch(self) -> None:
        """One at a time: whatever was asked for last is what is shown."""
        try:
            while request := self._wanted:
                try:
                    report, problem = await self.context.session.report(request), ""
                except PlainError as error:
                    report, problem = None, str(error)
                if not isValid(self):
                    return
                if request is self._wanted:
                    self._wanted = None
                    self._show(report, problem)
        finally:
            self._fetching = False

    def _show(self, report: Report | None, problem: str) -> None:
        if self.table:
            self._body.removeWidget(self.table)
            self.table.hide()
            self.table.deleteLater()
        self.report, self.table = report, report_table(self.context, report) if report else None
        if report and self.table:
            self._body.insertWidget(0, self.table, 1000)
            made = f"{period_words(report)}, as at {clock_words(report.made)}"
            self.status.say(f"{made}. {report.note}", "muted")
        else:
            self.status.say(problem, "bad")

    def _save(self) -> None:
        if self.report:
            ask_to_save(self.context, self.report)


def _day(field: Field) -> date | None:
    return None if field.blank else parse_day(field.text(), field.name)
