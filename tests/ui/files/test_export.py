from decimal import Decimal

from PySide6.QtCore import QLocale

from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.export import table_text

COLUMNS = [
    Column("Account", 8, lambda row: row[0]),
    Column("Mid", 8, lambda row: row[1], right=True),
    col.size("Size", lambda row: row[2]),
    col.price("Price", lambda row: row[3]),
]
ROWS = [("1.50", "−1,100.505", -2_500_000, Decimal("99.50")), ("=A1", "3.5 bp", None, None)]


def test_figures_are_copied_with_this_machines_decimal_mark_and_text_as_it_is(monkeypatch):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale("it_IT"))
    assert table_text(COLUMNS, ROWS, "\t").splitlines() == [
        "Account\tMid\tSize\tPrice",
        "1.50\t-1100,505\t-2,5\t99,50",
        "'=A1\t3.5 bp\t\t",
    ]
