"""Runs the benchmarks one after another, and prints the table of docs/performance.md."""

import subprocess
import sys
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[2]))

from tests.benchmarks.harness import Figure, arguments, measured_by, report

NAMES = ("feed", "confirm", "matching", "start", "venue_start", "blotter", "crowd", "day", "idle")

if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"only these: {', '.join(NAMES)}")
    options, figures, failed = parser.parse_args(), [], []
    if unknown := set(options.names) - set(NAMES):
        parser.error(f"no benchmark is named {min(unknown)}; there are {', '.join(NAMES)}")
    for name in options.names or NAMES:
        began = time.monotonic()
        try:
            figures += [Figure(**row) for row in measured_by(f"{name}.py")["figures"]]
        except subprocess.CalledProcessError:
            failed.append(name)
        print(f"{name}: {time.monotonic() - began:.0f} s", file=sys.stderr)
    report(options, figures)
    sys.exit(f"These did not finish: {', '.join(failed)}" if failed else 0)
