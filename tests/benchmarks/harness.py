"""What the benchmarks share: percentiles, the hardware line, and how figures are printed."""

import argparse
import json
import math
import os
import platform
import subprocess
import sys
from dataclasses import asdict, dataclass
from pathlib import Path

CHECKOUT = Path(__file__).parents[2]


@dataclass
class Figure:
    """One row of the table in docs/performance.md. Every text carries its unit."""

    name: str
    result: str
    tenth: str  # the same at a tenth of the size
    baseline: str  # the peer or baseline in the same run, and the ratio to it
    target: str
    met: bool


def percentile(values, percent):
    """By nearest rank, so the answer is always a value that was measured."""
    ordered = sorted(values)
    return ordered[max(0, math.ceil(len(ordered) * percent / 100) - 1)]


def hardware():
    processor, cpuinfo = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    for line in cpuinfo.read_text().splitlines() if cpuinfo.exists() else []:
        if line.startswith("model name"):
            processor = line.partition(":")[2].strip()
    system = f"{platform.system()} {platform.machine()}"
    return f"{processor}, {os.cpu_count()} cores, {system}, Python {platform.python_version()}"


def arguments(description):
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    return parser


def table(figures):
    rows = [["Benchmark", "Result", "At a tenth", "Baseline", "Target", ""], ["---"] * 6]
    for each in figures:
        verdict = "Met" if each.met else "**Missed**"
        rows.append([each.name, each.result, each.tenth, each.baseline, each.target, verdict])
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def report(options, figures, **measured):
    """`measured` holds the plain numbers behind the figures."""
    if options.json:
        rows = [asdict(figure) for figure in figures]
        print(json.dumps({**measured, "hardware": hardware(), "figures": rows}))
        return
    print(hardware(), *(f"{name}: {value}" for name, value in measured.items()), sep="\n")
    if figures:
        print(f"\n{table(figures)}")


def measured_by(script, *options, python=sys.executable):
    """The JSON that a benchmark prints when it is run in a process of its own."""
    command = [python, Path(__file__).with_name(script), *map(str, options), "--json"]
    output = subprocess.run(command, stdout=subprocess.PIPE, check=True, cwd=CHECKOUT).stdout
    return json.loads(output.splitlines()[-1])
