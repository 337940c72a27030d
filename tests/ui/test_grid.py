"""The shared grid."""

from datetime import timedelta
from decimal import Decimal

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from tests.ui.driver import table
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.export import table_text
from ui.grid.grid import Grid
from ui.grid.rows import ComputedRows

COLUMNS = [
    Column("Name", 10, lambda row: row[0]),
    col.price("Price", lambda row: row[1], flash=True),
    Column("Note", 30, lambda row: "", spare=1),
]


class Sheet:
    def __init__(self, me):
        self.me = me
        self.rows = {
            "a": ("b", Decimal("100.10")),
            "b": ("=SUM(A1)", Decimal("99.5")),
            "c": ("C", None),
            "d": ("a", Decimal("9.99")),
        }
        self.grid = Grid(me.context, "sheet", COLUMNS, ComputedRows(lambda: self.rows))
        self.grid.resize(600, 200)
        self.grid.show()
        self.grid.refresh()

    def order(self):
        self.grid.refresh()
        return "".join(self.grid.table.keys)

    def sort_by(self, number):
        header = self.grid.header
        point = header.viewport().rect().center()
        point.setX(header.sectionViewportPosition(number) + 20)
        QTest.mouseClick(header.viewport(), Qt.MouseButton.LeftButton, pos=point)

    def pointer(self, kind):
        QApplication.sendEvent(self.grid.viewport(), QEvent(kind))


@pytest.fixture
def sheet(floor):
    sheet = Sheet(floor.seat("OPS"))
    yield sheet
    sheet.grid.deleteLater()


def test_it_sorts_by_value_filters_copies_and_gives_way_when_narrow(sheet):
    grid = sheet.grid
    sheet.sort_by(1)
    assert sheet.order() == "dbac"
    sheet.sort_by(1)
    assert sheet.order() == "abdc", "a blank is last either way"

    grid.filter("99,5")
    assert [row["Name"] for row in table(grid)] == ["=SUM(A1)"]
    QTest.keyClick(grid, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text().splitlines() == [
        "Name\tPrice\tNote",
        "'=SUM(A1)\t99.5\t",
    ]
    assert grid.model().index(0, 1).data() == "99.5"

    grid.resize(200, 200)
    sheet.me.floor.settle()
    assert grid.header.shown() == [0, 1]


def test_rows_keep_their_places_under_the_pointer_and_a_selection_keeps_its_id(sheet):
    grid = sheet.grid
    sheet.sort_by(1)
    grid.select("b")
    grid.viewport().repaint()
    sheet.pointer(QEvent.Type.Enter)
    del sheet.rows["d"]
    sheet.rows |= {"b": ("b", Decimal(200)), "e": ("e", Decimal(1))}
    sheet.order()
    sheet.me.pause(5)
    assert sheet.order() == "dbace"
    assert grid.on_screen("d") is None, "a row that has left cannot be acted on"

    sheet.pointer(QEvent.Type.Leave)
    assert sheet.order() == "eabc"
    assert grid.current_key == "b"


def test_sizes_in_words_sort_by_their_figure_and_copy_as_words():
    sizes = Column("Sizes", 9, lambda most: col.Worded(most, f"up to {most}m"))
    assert table_text([sizes], sorted([25, 5, 100], key=sizes.value), "\t").splitlines() == [
        "Sizes", "up to 5m", "up to 25m", "up to 100m",
    ]  # fmt: skip


def test_a_countdown_has_only_its_own_row_painted_again(floor):
    me = floor.seat("OPS")
    rows = {"due": [me.context.session.now() + timedelta(seconds=30)], "open": [None]}
    columns = [col.countdown("Left", lambda row: row[0], me.context.session.now)]
    grid = Grid(me.context, "deadlines", columns, ComputedRows(lambda: rows))
    grid.show()
    grid.refresh()
    floor.until(lambda: grid.painted("open"))
    floor.wait(5)
    grid.refresh()
    assert [key for key, shown in grid._shown.items() if shown.stale] == ["due"]
    floor.until(lambda: grid._shown["due"].cells[0].text == "0:25")
    grid.deleteLater()
