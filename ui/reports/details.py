"""One trade in full, with when and why it will be published, and its confirmation."""

from PySide6.QtWidgets import QFormLayout

from terminal.protocol.errors import PlainError
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.reports import ReportName, ReportRequest
from terminal.protocol.trades import Trade
from terminal.protocol.words import money_words, size_words, weekday_words
from terminal.reports.output import cell_words
from terminal.rules.publication.deferrals import publication_words
from ui.blotters.trades import kind_words
from ui.grid.columns import Column
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.feature import ExtraColumn, Verb
from ui.kit.page import Dialog
from ui.kit.widgets import Label, column, row
from ui.reports.saving import ask_to_save


class TradeDetails(Dialog):
    def __init__(self, context: Context, trade: Trade) -> None:
        super().__init__(context, f"Trade {trade.trade_id}")
        self._trade = trade
        self.values = {title: Label() for title in self._facts()}
        self.note = Label(tone="warning", wrap=True)
        form = QFormLayout()
        form.setHorizontalSpacing(16)
        for title, value in self.values.items():
            value.setAccessibleName(title)
            form.addRow(Label(title, tone="muted"), value)
        confirm = Button("Save the confirmation…", lambda: save_confirmation(context, trade))
        self.fill(column(form, self.note, row(None, confirm, Button("Close", self.close)), gap=8))
        self.refresh()

    def refresh(self) -> None:
        self._trade = self.context.view.with_earlier(Trade, self._trade.key) or self._trade
        for title, words in self._facts().items():
            self.values[title].say(words)
        self.note.say(self._trade.note)

    def _facts(self) -> dict[str, str]:
        context, trade = self.context, self._trade
        return {
            "Bond": f"{context.bond_name(trade.isin)} · {trade.isin}",
            "Terms": f"{size_words(trade.size)} at {trade.price}",
            "Buyer": trade.buyer,
            "Seller": trade.seller,
            "Concluded": cell_words(trade.at),
            "Market": f"{context.market_name(trade.market)} · {kind_words(trade.kind)}",
            "Settles": weekday_words(trade.settlement_date),
            "Cash": money_words(trade.cash, trade.currency),
            "Accrued": money_words(trade.accrued, trade.currency),
            "Clearing": "Central counterparty" if trade.cleared else "Bilateral",
            "State": trade.status.capitalize(),
            "Published": publication_words(trade),
        }


def save_confirmation(context: Context, trade: Trade | RepoTrade) -> None:
    name = ReportName.CONFIRMATIONS if isinstance(trade, Trade) else ReportName.REPO_CONFIRMATIONS

    async def fetch() -> None:
        try:
            report = await context.session.report(ReportRequest(name, trade=trade.trade_id))
        except PlainError as error:
            context.shell.announce(f"There is no confirmation: {error}", "bad")
        else:
            ask_to_save(context, report, f"confirmation-{trade.trade_id}")

    context.shell.announce(f"Fetching the confirmation of {trade.trade_id}", "muted")
    context.session.spawn(fetch())


def _published(_: Context) -> Column[Trade]:
    return Column(
        "Published",
        26,
        publication_words,
        tone=lambda trade: "warning" if trade.deferral else "muted",
        spare=1,
        help="When the public learns of the trade, and why then",
    )


PUBLISHED_COLUMN = ExtraColumn("trades", "Trade", _published)
DETAILS_VERBS = (
    Verb("Trade details…", lambda context, trade: TradeDetails(context, trade).show(), Trade),
    Verb("Save the confirmation…", save_confirmation, Trade),
    Verb("Save the repo confirmation…", save_confirmation, RepoTrade),
)
