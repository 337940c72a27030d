"""A firm's trade confirmations (EBM 4.6). The operator has both sides of everyone's."""

from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.reports import Holds
from terminal.protocol.trades import Trade
from terminal.protocol.words import counted
from terminal.reports.sides import confirmed, sides
from terminal.reports.source import Row, Source, Table, sums_words
from terminal.rules.publication.deferrals import publication_words

_FIRST = {"Trade": Holds.TEXT, "Time": Holds.TIME, "Firm": Holds.TEXT, "Side": Holds.TEXT}
_LAST = dict.fromkeys(
    ("Market", "Way", "Clearing", "Firm name", "LEI", "Counterparty", "Note"), Holds.TEXT
)
CASH_COLUMNS = {
    **_FIRST,
    "Nominal": Holds.WHOLE,
    "Bond": Holds.TEXT,
    "Price": Holds.DECIMAL,
    "Cash": Holds.DECIMAL,
    "Ccy": Holds.TEXT,
    "Settles": Holds.DATE,
    "With": Holds.TEXT,
    "State": Holds.TEXT,
    "Accrued": Holds.DECIMAL,
    "ISIN": Holds.TEXT,
    "Published": Holds.TEXT,
    **_LAST,
}
REPO_COLUMNS = {
    **_FIRST,
    "Size": Holds.WHOLE,
    "Contract": Holds.TEXT,
    "Rate": Holds.DECIMAL,
    "Start": Holds.DATE,
    "End": Holds.DATE,
    **dict.fromkeys(("Start cash", "Interest", "End cash"), Holds.DECIMAL),
    **dict.fromkeys(("Ccy", "With", "State", "Form", "Collateral"), Holds.TEXT),
    **_LAST,
}


def cash_confirmations(source: Source) -> Table:
    rows: list[Row] = [
        {
            **confirmed(source, firm, trade),
            **source.bond(trade.market, trade.isin),
            "Nominal": trade.size,
            "Price": trade.price,
            "Cash": trade.cash,
            "Accrued": trade.accrued,
            "Settles": trade.settlement_date,
            "Clearing": "Central counterparty" if trade.cleared else "Bilateral",
            "Published": publication_words(trade),
            "Note": _note(trade),
        }
        for firm, trade in sides(source, Trade)
    ]
    return _totalled(rows, "Nominal")


def repo_confirmations(source: Source) -> Table:
    rows: list[Row] = [
        {
            **confirmed(source, firm, trade),
            **({} if trade.stands else {"State": "Cancelled"}),
            "Size": trade.size,
            "Contract": trade.name,
            "Rate": trade.rate,
            "Start": trade.start,
            "End": trade.end,
            "Start cash": trade.cash.start_cash,
            "Interest": trade.cash.interest,
            "End cash": trade.cash.end_cash,
            "Ccy": trade.currency,
            "Form": trade.contract.form.capitalize(),
            "Collateral": "; ".join(f"{each.nominal:,} of {each.isin}" for each in trade.bonds)
            or trade.contract.collateral,
            "Clearing": f"Central counterparty: {trade.clearing}" if trade.cleared else "Bilateral",
            "Note": trade.note,
        }
        for firm, trade in sides(source, RepoTrade)
    ]
    return _totalled(rows, "Size")


def _note(trade: Trade) -> str:
    notes = ("Registered late" * trade.late, "When issued" * trade.when_issued, trade.note)
    return "; ".join(filter(None, notes))


def _totalled(rows: list[Row], size: str) -> Table:
    standing = [row for row in rows if row["State"] != "Cancelled"]
    bought, sold = (
        sums_words((row for row in standing if row["Side"] == side), size)
        for side in ("Buy", "Sell")
    )
    count = f"{counted(len(rows), 'confirmation')}, {len(rows) - len(standing)} cancelled"
    return Table(rows, f"{count}. Bought {bought}; sold {sold}")
