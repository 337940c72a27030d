"""From starting `bestpage` to live prices on screen, beside a bare script that shows a window."""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

sys.path.insert(0, str(Path(__file__).parents[2]))

from tests.benchmarks.harness import CHECKOUT, Figure, arguments, report
from tests.benchmarks.stage import require_screen

TIMES_THE_BASELINE = 2

BARE = """
import time, pyqtgraph, QuantLib
from PySide6.QtWidgets import QApplication, QWidget

class Window(QWidget):
    def paintEvent(self, event):
        print(time.monotonic(), flush=True)
        app.exit()

app, window = QApplication([]), Window()
window.resize(1920, 1080)
window.show()
app.exec()
"""

# The real command. The probe joins it once Qt is running, so nothing loads out of order.
OURS = """
import sys
from terminal.__main__ import main

class Probe:
    def find_spec(self, name, *_):
        if name == "ui.catalogue":
            from tests.benchmarks.stage import quit_at_first_prices
            quit_at_first_prices()

sys.meta_path.insert(0, Probe())
main()
"""


def seconds(script, *options):
    began, command = time.monotonic(), [sys.executable, "-c", script, *options]
    run = subprocess.run(command, stdout=subprocess.PIPE, check=True, cwd=CHECKOUT, timeout=60)
    return float(run.stdout.split()[0]) - began


def one_round():
    """A new data folder has a morning to invent, and a used one a journal to read."""
    with TemporaryDirectory() as folder:
        return seconds(BARE), seconds(OURS, "--data", folder), seconds(OURS, "--data", folder)


if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    require_screen()
    rounds = [one_round() for _ in range(options.rounds)]
    bare, first, later = (round(median(times), 2) for times in zip(*rounds, strict=True))
    figures = [
        Figure(
            f"Start to live prices, {which}",
            f"{took:.2f} s",
            "",
            f"Bare window: {bare:.2f} s. **{took / bare:.1f}×**",
            f"Within {TIMES_THE_BASELINE}×",
            took <= TIMES_THE_BASELINE * bare,
        )
        for which, took in (("first time", first), ("after that", later))
    ]
    report(options, figures, bare_s=bare, first_s=first, later_s=later)
