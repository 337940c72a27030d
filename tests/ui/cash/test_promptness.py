"""What the window shows without waiting, and what it leaves out."""

import time
from datetime import timedelta
from decimal import Decimal
from types import SimpleNamespace

from msgspec.structs import replace
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget
from shiboken6 import delete

from terminal.protocol.base import Side
from terminal.protocol.book import SendOrder
from terminal.protocol.trades import Deferral, Print, Trade
from tests.scenario import BUND
from tests.ui.driver import PATIENCE_SECONDS
from ui.shell.pace import Pace


def run_until(condition):
    """Unlike the driver, it never ticks a window."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.001)
        QApplication.processEvents()


def test_ticks_make_way_for_a_command_only_for_a_moment(qtbot):
    window, ticks = QWidget(), []
    qtbot.addWidget(window)
    context = SimpleNamespace(session=SimpleNamespace(), unsettled=[])
    pace = Pace(window, context, lambda: ticks.append("tick"), lambda: None)
    pace.start(3_600_000)

    context.session.on_send(SimpleNamespace(words=""))
    pace.timeout.emit()
    assert len(ticks) == 1, "a tool's routine traffic holds nothing up"

    context.session.on_send(SimpleNamespace(words="Buy"))
    pace.timeout.emit()
    assert len(ticks) == 1
    run_until(lambda: len(ticks) == 2)

    delete(pace)
    context.session.on_news()
    context.session.on_send(SimpleNamespace(words="Buy"))
    assert len(ticks) == 2, "a frame may still arrive once the window has gone"


def test_a_click_is_painted_once_its_command_has_left_but_ticks_wait_on(qtbot):
    class Window(QWidget):
        def paintEvent(self, event):
            done.append("paint")

    window, done = Window(), []
    qtbot.addWidget(window)
    context = SimpleNamespace(session=SimpleNamespace(), unsettled=[])
    pace = Pace(window, context, lambda: done.append("tick"), lambda: None)
    pace.start(3_600_000)
    pace.findChild(QTimer).setInterval(3_600_000)
    window.show()
    run_until(lambda: done)
    done.clear()

    context.session.on_send(SimpleNamespace(words="Buy"))
    window.update()
    QApplication.processEvents()
    assert done == []
    context.session.on_left()
    pace.timeout.emit()
    run_until(lambda: done)
    assert done == ["paint"]


def test_a_fill_shows_before_any_tick_and_a_burst_is_announced_in_brief(floor):
    floor.quote("MM2", ask="5m @ 99.56")
    me = floor.seat("MM1")
    me.select()
    blotter, chart = me.page("trades").grid, me.page("chart")
    me.window.timer.start(3_600_000)
    me.context.send(SendOrder("ebm", BUND, Side.BUY, Decimal("99.56"), 2_000_000), "Buy")
    run_until(lambda: blotter.table.keys)
    assert me.status.endswith("Buy › Filled 2m at 99.56")

    (trade,), (public,) = me.view.all(Trade), me.until(lambda: me.view.all(Print))
    earlier = public.at - timedelta(hours=1)
    block = replace(public, trade_id="D", at=earlier, price=Decimal(90), deferral=Deferral.ILLIQUID)
    me.view.apply([block, *(replace(trade, trade_id=f"X{at}") for at in range(60))])
    floor.tick()
    assert chart.prints.getData()[1].tolist() == [99.56], "a deferred print is not plotted"
    assert me.status.endswith("You did 35 more trades: see Trades")
    assert len(blotter.table.keys) == 61
