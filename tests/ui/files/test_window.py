"""Importing and exporting through the real window."""

import gc
import threading
from decimal import Decimal

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog, QLineEdit

from terminal.files.positions import PositionList
from terminal.protocol.base import Side
from terminal.protocol.bondvision.allocation import Allocation
from terminal.protocol.bondvision.inventory import (
    AnswerExecutableOrder,
    ExecutableOrder,
    InventoryLine,
    SendExecutableOrder,
    ShowInventory,
)
from terminal.protocol.day import TradingDay
from terminal.protocol.directory import Instrument
from terminal.protocol.imports.reference import ImportBonds
from terminal.protocol.risk.opening import OpeningLine
from terminal.protocol.trades import Trade
from tests.files.samples import A, B, C, taken
from tests.scenario import BUND
from tests.ui.driver import table
from tests.venue.bondvision.dealing import BTP, leg, shown
from ui.files.window import Importer
from ui.grid.export import EUROPEAN_CSV, WORKBOOK
from ui.making.desk import SHEET, QuoteDesk


def importer(trader, title=""):
    trader.press("Ctrl+Shift+I")
    (window,) = [each for each in trader.window.findChildren(Importer) if each.isVisible()]
    if title:
        trader.click(trader.find(title, window))
    return window


def settled(trader, window):
    trader.until(lambda: not window.progress.isVisible())


def paste(trader, window, text):
    QApplication.clipboard().setText(text)
    trader.focus(window.open_button)
    trader.press("Ctrl+V")
    settled(trader, window)


def pick(trader, window, picker, text):
    picker.showPopup()
    picker.view().setCurrentIndex(picker.model().index(picker.findText(text), 0))
    QTest.keyClick(picker.view(), Qt.Key.Key_Return)
    settled(trader, window)


def name_file(trader, path, kind=None):
    (dialog,) = [each for each in trader.window.findChildren(QFileDialog) if each.isVisible()]
    if kind:
        dialog.selectNameFilter(kind)
    trader.type(dialog.findChild(QLineEdit, "fileNameEdit"), str(path))
    dialog.accept()
    trader.floor.settle()


def test_bonds_are_previewed_corrected_and_listed_for_everyone(floor, tmp_path):
    trader, other = floor.seat("MM1"), floor.script("PT1")
    window = importer(trader, "Bonds")
    (path := tmp_path / "nuovi.csv").write_text(
        f"Elenco\nISIN;Tipo;Cedola;Fine\n{A};BTP;3,1;01/03/2037\n{B};BTP Valore;3;05/03/2030\n"
        f"{C};Covered;2;02/04/2033"
    )
    trader.click(window.open_button)
    name_file(trader, path)
    settled(trader, window)
    assert (window.status.text(), window.go.isEnabled()) == (
        "Choose the column for Maturity",
        False,
    )
    pick(trader, window, trader.find("Column for Maturity", window), "D: Fine")
    assert (window.status.text(), window.go.isEnabled()) == ("Choose how to read: dates", False)
    pick(trader, window, trader.find("Dates", window), "Day first: 31/01/2035")
    assert [row["Maturity"] for row in table(window.preview.taken)] == ["1 Mar 2037", "2 Apr 2033"]
    assert table(window.preview.skipped)[1] == {
        "Row": "4", "Name": f"{B} BTP Valore", "Cause": "A step-up bond is not supported"
    }  # fmt: skip

    # Someone lists one of them first, so the venue refuses both, and the window keeps everything.
    assert floor.send("OPS", ImportBonds((window.preview.reading.taken[5],))).refusal is None
    trader.click(window.go)
    trader.until(lambda: window.status.text().startswith("Nothing was imported"))
    assert trader.view.get(Instrument, A) is None
    pick(trader, window, trader.find("Dates", window), "Day first: 31/01/2035")
    assert window.go.text() == "IMPORT 1 bond"
    trader.click(window.go)
    trader.until(lambda: other.view.get(Instrument, A) and not trader.window.findChildren(Importer))
    floor.quote("MM2", ask="5m @ 99.54", market="italy-cash", isin=A)


def test_index_values_and_positions_from_the_clipboard(floor, tmp_path):
    trader = floor.seat("PT1")
    window = importer(trader)
    paste(trader, window, " ")
    assert window.status.text().startswith("The clipboard holds no text")
    paste(trader, window, "Month\tHICP\tEuribor\nOct 26\t101,5\t2,15")
    assert window.kind.value == "index values"
    trader.click(window.go)
    trader.until(lambda: trader.view.table(TradingDay)[""].fixings.euribor == Decimal("2.15"))
    trader.until(lambda: not trader.window.findChildren(Importer))

    window = importer(trader, "Opening positions")
    paste(trader, window, f"ISIN\tNominal\tAverage price\n{BUND}\t-2.500.000\t99,5")
    assert table(window.preview.taken)[0]["Nominal"] == "−2,500,000"
    trader.click(window.go)
    trader.until(lambda: trader.context.positions.net(BUND) == -2_500_000)
    trader.until(lambda: not trader.window.findChildren(Importer))
    grid = trader.page("positions").grid
    trader.until(grid.all_rows)
    trader.focus(grid)
    trader.press("Ctrl+E")
    name_file(trader, path := tmp_path / "positions.csv")
    trader.until(lambda: trader.was_told("Exported 1 row"))
    assert taken(path.read_bytes(), PositionList) == [
        OpeningLine(BUND, -2_500_000, Decimal("99.5"))
    ]


def test_a_long_file_shows_progress_and_can_be_replaced_meanwhile(floor):
    trader = floor.seat("OPS")
    window = importer(trader, "Bonds")
    headings, row = "ISIN,Type,Coupon,Maturity\n", f"{A},BTP,3,2037-03-01\n"
    QApplication.clipboard().setText(headings + row * 30_000)
    trader.click(window.paste_button)
    trader.until(lambda: window.progress.maximum() == 30_000)
    assert window.progress.isVisible() and not window.go.isEnabled()
    assert not gc.isenabled(), "a collection on the reader's thread could destroy a widget there"
    paste(trader, window, headings + row)
    assert window.go.text() == "IMPORT 1 bond"
    trader.click(trader.find("Cancel", window))
    trader.until(lambda: "files" not in [thread.name for thread in threading.enumerate()])
    assert trader.view.get(Instrument, A) is None


def test_an_rfq_list_fills_the_builder_and_allocations_reach_the_venue(floor):
    client = floor.seat("EU1")
    window = importer(client)
    paste(client, window, f"Titolo;Segno;Nominale\n{BUND};A;1.500.000\nBTP 3,45 02/36;V;250.000")
    client.click(window.go)
    legs = client.page("new-rfq").legs
    assert (legs.kind, legs.value()) == ("list", (leg("buy 1.5m bund"), leg("sell 250k btp")))
    client.until(lambda: not client.window.findChildren(Importer))

    floor.send(
        "MM1", ShowInventory("bv-cash", (InventoryLine(BUND, ("EU1",), None, shown("99.5")),))
    )
    floor.send("EU1", SendExecutableOrder("bv-cash", BUND, "MM1", Side.BUY, Decimal("99.5"), 10**7))
    (order,) = client.until(lambda: client.view.table(ExecutableOrder))
    floor.send("MM1", AnswerExecutableOrder(order, True))
    (trade,) = client.until(lambda: client.view.table(Trade))
    window = importer(client, "Allocations")
    paste(client, window, f"ISIN\tAccount\tShare\n{BUND}\tAlpha\t75%\n{BUND}\tBeta\t25%")
    client.click(window.go)
    allocation = client.until(lambda: client.view.get(Allocation, trade))
    assert allocation.parts == {"Alpha": 7_500_000, "Beta": 2_500_000}


def test_a_quote_sheet_arrives_switched_off_and_its_export_imports_the_same(floor, tmp_path):
    maker = floor.seat("MM1")
    sheet = maker.context.service(QuoteDesk).sheet
    window = importer(maker, "Quote sheet")
    paste(
        maker,
        window,
        "ISIN;Denaro;Lettera;Nominale;Ref;Level;Benchmark;Width;Skew;Visible\n"
        f"{BUND};99,50;99,55;10;;;;;;2\n{BTP};;;5;spread;72,5;{BUND};6;-1",
    )
    maker.click(window.go)
    rows = dict(sheet.rows)
    assert [(row.market, row.level, row.width) for row in rows.values()] == [
        ("ebm", Decimal("99.525"), Decimal("0.05")),
        ("italy-cash", Decimal("72.5"), Decimal("0.06")),
    ]
    assert not sheet.runs
    maker.until(lambda: not maker.window.findChildren(Importer))
    grid = maker.page(SHEET).grid
    maker.focus(grid)
    maker.press("Ctrl+E")
    name_file(maker, path := tmp_path / "sheet.xlsx")
    maker.until(lambda: maker.was_told("Exported 2 rows"))
    sheet.remove(list(rows))
    window = importer(maker)
    window.open_file(path)
    settled(maker, window)
    maker.click(window.go)
    assert sheet.rows == rows


def test_an_exported_grid_imports_as_the_same_bonds(floor, tmp_path):
    trader = floor.seat("MM1")
    (odd,) = taken(f"ISIN;Type;Coupon;Maturity;Issuer\n{C};Covered;2;2033-04-02;=1+1")
    floor.send("OPS", ImportBonds((odd,)))
    grid = trader.page("instruments").grid
    trader.until(lambda: f"ebm/{C}" in grid.table.members)
    listed = {trader.view.table(Instrument)[row.isin].bond for row in grid.all_rows()}
    for name, kind in (("a.xlsx", WORKBOOK), ("a.csv", EUROPEAN_CSV)):
        trader.focus(grid)
        trader.press("Ctrl+E")
        name_file(trader, path := tmp_path / name, kind)
        trader.until(lambda path=path: trader.was_told(f"rows to {path}"))
        assert set(taken(path.read_bytes())) == listed
    assert ";'=1+1;2;2033-04-02;;;EUR;0,01;1;" in path.read_text("utf-8-sig")
    trader.focus(grid)
    trader.press("Ctrl+E")
    name_file(trader, tmp_path / "a.pdf")
    trader.until(lambda: trader.was_told("must end in .xlsx or .csv"))
