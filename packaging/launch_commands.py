"""Decides what a command line needs, sets that up, and runs it."""

import os
import signal
from pathlib import Path

from launch_checks import run_checks
from launch_environment import Environment
from launch_postgres import provide_postgres
from launch_process import Runner, SetupError, exit_code, hand_over, run_aside
from launch_system import provide_qt

from terminal.cli import system_libraries


def main(checkout: Path, arguments: list[str]) -> int:
    # Told to stop, we unwind, which ends the program we were waiting for.
    signal.signal(signal.SIGTERM, _exit_on_signal)
    return exit_code(
        lambda: launch(Environment(checkout), arguments, run_aside), "Bestpage could not be set up"
    )


def launch(environment: Environment, arguments: list[str], run: Runner) -> int:
    testing = arguments[:1] == ["test"]
    environment.prepare(run, test_tools=testing, postgresql=uses_database(arguments))
    provide_qt(qt_platforms(arguments), run)
    if not testing:
        hand_over([str(environment.program("bestpage")), *arguments])
    if needs := system_libraries.missing("offscreen"):
        raise SetupError(system_libraries.explain(needs))
    provide_postgres(run)
    return run_checks(environment, arguments[1:])


def uses_database(arguments: list[str]) -> bool:
    named = any(each.partition("=")[0] == "--database" for each in arguments)
    return named or bool(os.environ.get("BESTPAGE_DATABASE"))


def qt_platforms(arguments: list[str]) -> list[str]:
    """The Qt platforms to set up for a command line: none, if it draws nothing."""
    first = arguments[0] if arguments else None
    if first == "test":
        return ["xcb"]  # More than the tests need, so that this is the whole set-up.
    if {"--help", "-h", "--version"}.intersection(arguments):
        return []
    if first == "screenshot":
        return ["offscreen"]
    if first is None or first.startswith("-"):
        return system_libraries.window_platforms(os.environ)
    return []


def _exit_on_signal(number: int, _frame: object) -> None:
    raise SystemExit(128 + number)
