"""The peer of feed.py: vn.py's table of ticks. Run it with a Python that has `vnpy`.

Its ticks come from a thread, with one level, and are timed only until their cells are set.
"""

import json
import os
import sys
import time
from datetime import UTC, datetime
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from threading import Thread

sys.path.insert(0, str(Path(__file__).parents[2]))

from tests.benchmarks.harness import arguments, percentile

SECONDS = 4


def measure(bonds, rate):
    from PySide6.QtCore import QTimer
    from PySide6.QtWidgets import QApplication
    from vnpy.event import Event, EventEngine
    from vnpy.trader.constant import Exchange
    from vnpy.trader.event import EVENT_TICK
    from vnpy.trader.object import TickData
    from vnpy.trader.ui.widget import TickMonitor

    app, events, random, delays = QApplication([]), EventEngine(), Random(1), []
    monitor = TickMonitor(None, events)

    def event_for(bond, due):
        tick = TickData("feed", f"IT{bond:010}", Exchange.LOCAL, datetime.now(UTC))
        tick.bid_price_1 = tick.last_price = random.randint(9_900, 10_100) / 100
        tick.ask_price_1 = round(tick.bid_price_1 + 0.03, 2)
        tick.bid_volume_1, tick.ask_volume_1 = random.choices(range(2, 51), k=2)
        tick.extra = {"due": due}
        return Event(EVENT_TICK, tick)

    def publish(epoch):
        order = random.sample(range(bonds), bonds)
        for number in range(rate * SECONDS):
            due = epoch + number / rate
            if (early := due - time.monotonic()) > 0:
                time.sleep(early)
            events.put(event_for(order[number % bonds], due))

    def applied(event):
        delays.append((time.monotonic() - event.data.extra["due"]) * 1000)

    def begin():
        monitor.signal.connect(applied)
        Thread(target=publish, args=(time.monotonic(),), daemon=True).start()
        QTimer.singleShot(SECONDS * 1000 + 100, app.quit)

    for bond in range(bonds):
        monitor.process_event(event_for(bond, 0))
    monitor.resize(1920, 1080)
    monitor.show()
    events.start()
    QTimer.singleShot(500, begin)
    app.exec()
    events.stop()
    return {"applied_per_s": len(delays) / SECONDS, "p99_ms": percentile(delays, 99)}


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--bonds", type=int, required=True)
    parser.add_argument("--rate", type=int, required=True)
    options = parser.parse_args()
    with TemporaryDirectory() as folder:
        # vn.py keeps its settings in the home folder, unless it finds this one.
        Path(folder, ".vntrader").mkdir()
        os.chdir(folder)
        print(json.dumps(measure(options.bonds, options.rate)), flush=True)
        os.chdir(Path.home())
