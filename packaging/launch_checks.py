"""The checks behind `launch.py test`."""

import os
from collections.abc import Callable

from launch_environment import Environment
from launch_process import run_to_end, say

_STATIC_CHECKS = [
    ["ruff", "check", "."],
    ["ruff", "format", "--check", "."],
    ["mypy"],
    # Its cache goes stale when a module appears after the file that imports it.
    ["lint-imports", "--no-cache"],
]
# A container may see all of its host's cores, and each worker starts venues of its own.
_PYTEST = ["pytest", "-n", "auto", "--maxprocesses", "4"]


def run_checks(
    environment: Environment,
    pytest_arguments: list[str],
    call: Callable[..., int] = run_to_end,
) -> int:
    """Run every check, even after one fails, so that a single run shows all there is to fix."""
    variables = os.environ | {
        "QT_QPA_PLATFORM": "offscreen",
        "PATH": os.pathsep.join([str(environment.programs), *os.get_exec_path()]),
    }
    variables.pop("PYTHONDONTWRITEBYTECODE", None)
    failures = []
    for name, *arguments in [*_STATIC_CHECKS, [*_PYTEST, *pytest_arguments]]:
        label = " ".join([name, *arguments])
        say(f"== {label}")
        command = [str(environment.program(name)), *arguments]
        if call(command, cwd=environment.checkout, env=variables) != 0:
            failures.append(label)
    if failures:
        say(f"Failed: {'; '.join(failures)}")
    return 1 if failures else 0
