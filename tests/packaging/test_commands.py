import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from launch_checks import run_checks
from launch_commands import qt_platforms, uses_database

CHECKOUT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("arguments", "platforms"),
    [
        ("", ["xcb"]),
        ("--as MM1", ["xcb"]),
        ("test -k price", ["xcb"]),
        ("screenshot --out a.png", ["offscreen"]),
        ("screenshot --help", []),
        ("--help", []),
        ("price --json", []),
        ("serve --port 1", []),
    ],
)
def test_only_commands_that_draw_need_qt(monkeypatch, arguments, platforms):
    monkeypatch.delenv("QT_QPA_PLATFORM", raising=False)
    monkeypatch.delenv("WAYLAND_DISPLAY", raising=False)
    assert qt_platforms(arguments.split()) == platforms


def test_psycopg_is_installed_for_the_first_command_that_names_a_database(runner, environment):
    def installed(arguments):
        runner.commands.clear()
        environment.prepare(runner, test_tools=False, postgresql=uses_database(arguments.split()))
        return [each[-1].partition("[")[2] for each in runner.commands if "pip" in each]

    assert installed("serve --data venue") == [""]
    assert installed("serve --database=postgresql://db") == ["postgresql]"]
    assert installed("users list --database postgresql://db") == installed("price") == []


@pytest.mark.parametrize("failing", [None, "ruff", "mypy", "lint-imports", "pytest"])
def test_every_check_runs_and_any_one_fails_the_run(environment, failing):
    ran = []

    def call(command, cwd, env):
        assert (cwd, env["QT_QPA_PLATFORM"]) == (environment.checkout, "offscreen")
        name = Path(command[0]).stem
        ran.append(" ".join([name, *command[1:]]))
        return int(name == failing)

    assert run_checks(environment, ["-x"], call) == (1 if failing else 0)
    assert ran == [
        "ruff check .",
        "ruff format --check .",
        "mypy",
        "lint-imports --no-cache",
        "pytest -n auto --maxprocesses 4 -x",
    ]


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in is a shell script")
@pytest.mark.parametrize(("ending", "code"), [("exit 7", 7), ("kill $$", -signal.SIGTERM)])
def test_bestpage_gets_the_arguments_and_folder_and_decides_the_ending(
    runner, environment, tmp_path, ending, code
):
    for folder in ("packaging", "terminal"):
        shutil.copytree(CHECKOUT / folder, environment.checkout / folder, dirs_exist_ok=True)
    runner.prepare()
    environment.program("bestpage").write_text(f'#!/bin/sh\npwd -P\necho "$2"\n{ending}\n')
    environment.program("bestpage").chmod(0o755)
    # Without site-packages, as on a new machine.
    launcher = [sys.executable, "-I", "-S", environment.checkout / "packaging" / "launch.py"]
    result = subprocess.run(
        [*launcher, "replay", "my day.jsonl"], cwd=tmp_path, capture_output=True, text=True
    )
    assert (result.stdout, result.stderr) == (f"{tmp_path}\nmy day.jsonl\n", "")
    assert result.returncode == code


def test_an_old_python_gets_a_plain_message():
    pretend = "import runpy, sys; sys.version_info = (3, 10); runpy.run_path(sys.argv[1])"
    command = [sys.executable, "-c", pretend, CHECKOUT / "packaging" / "launch.py"]
    result = subprocess.run(command, capture_output=True, text=True)
    assert result.returncode == 1
    assert result.stderr.startswith("Bestpage needs Python 3.11 or newer")
