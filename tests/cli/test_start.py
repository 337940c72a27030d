"""What lets prices show soon: a venue launched ahead, and work that is left until later."""

import subprocess
import sys
from contextlib import closing
from datetime import time

import pytest
from typer.testing import CliRunner

from terminal import __main__ as entry
from terminal import program
from terminal.cli.main import app
from terminal.client.embedded import EmbeddedVenue
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.day import Wait
from terminal.protocol.errors import PlainError
from terminal.protocol.repo.book import RepoDepth
from terminal.protocol.wire import EmbeddedStart
from terminal.rules.phases import rome_time
from terminal.server.clock import Clock
from terminal.server.identity import Identity
from terminal.server.startup import open_host
from tests.processes import CHECKOUT
from tests.scenario import DAY


@pytest.mark.parametrize(
    ("line", "launches"),
    [
        ("", True),
        ("--as PT1 --at 09:00", True),
        ("--venue=localhost", False),
        ("--as anna --venue localhost", False),
        ("--connect", False),
        ("--help", False),
        ("price --json", False),
    ],
)
def test_a_venue_is_launched_ahead_only_for_the_practice_market(line, launches):
    assert entry.opens_practice(line.split()) is launches


def test_a_venue_launched_for_a_wrong_command_line_is_ended(monkeypatch, tmp_path):
    launched = []

    def launch():
        launched.append(program.launch_venue())
        return launched[0]

    monkeypatch.setattr(entry, "launch_venue", launch)
    monkeypatch.setattr("gc.freeze", lambda: None)
    monkeypatch.setattr(sys, "argv", ["bestpage", "--as", "nobody", "--data", str(tmp_path)])
    with pytest.raises(SystemExit, match="not in the cast"):
        entry.main()
    assert launched[0].returncode is not None


def test_a_venue_launched_ahead_is_ended_before_a_subcommand_runs():
    waits = [sys.executable, "-c", "input()"]
    with program.launch_venue(waits) as launched:
        result = CliRunner().invoke(app, ["--seed", "2", "price", "--help"], obj=launched)
        assert (result.exit_code, launched.returncode is None) == (0, False)


def test_a_venue_never_inherits_the_password(monkeypatch):
    monkeypatch.setenv(program.PASSWORD_VARIABLE, "secret")
    check = f"import os; print({program.PASSWORD_VARIABLE!r} in os.environ)"
    with program.launch_venue([sys.executable, "-c", check]) as child:
        assert child.stdout.read().strip() == b"False"


@pytest.mark.anyio
async def test_why_a_venue_could_not_load_is_in_its_log(tmp_path):
    broken = program.launch_venue([sys.executable, "-c", "import a_missing_library"])
    venue = EmbeddedVenue(EmbeddedStart(data=str(tmp_path), seat="MM1"), broken)
    with pytest.raises(PlainError, match=r"did not start; see .*venue\.log"):
        await venue.connect("MM1")
    venue.stop()
    assert "a_missing_library" in (tmp_path / "venue.log").read_text()


@pytest.mark.anyio
async def test_a_hurried_venue_shows_the_best_prices_first_but_no_command_finds_it_thin(tmp_path):
    paused = Clock(rome_time(DAY, time(8, 20)), 0)
    with closing(open_host(tmp_path, lambda _: paused, seed=1, thinly=True)) as host:

        def quoted():
            levels = {len(depth.asks) for depth in host.ledger.all(Depth)}
            return levels, *(bool(host.ledger.table(kind)) for kind in (BondVisionMid, RepoDepth))

        books = set(host.ledger.table(Depth))
        assert quoted() == ({1}, False, False)
        await host.execute(Identity("MM1", "practice"), Wait(id="1"))
        assert quoted() == ({5}, True, True)
        assert set(host.ledger.table(Depth)) == books


def test_charts_are_loaded_only_after_the_way_to_the_first_prices():
    check = """
import sys, terminal.cli.main, ui.run, ui.catalogue, ui.terminal, ui.loading
ui.loading.load_for_prices()
print({"numpy", "pyqtgraph"} & set(sys.modules))
charts = ui.loading.ChartLoader()
while charts.work():
    pass
print("pyqtgraph" in sys.modules)
"""
    printed = subprocess.check_output([sys.executable, "-c", check], cwd=CHECKOUT, text=True)
    assert printed.split() == ["set()", "True"]
