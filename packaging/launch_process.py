"""How the launcher reports, and starts other programs."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NoReturn

# Runs a set-up command and returns its exit code. Tests pass their own.
Runner = Callable[[list[str]], int]

_GRACE_S = 5


class SetupError(Exception):
    """A failure of set-up, in words for the person at the keyboard."""


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def exit_code(work: Callable[[], int], failure: str) -> int:
    """What goes wrong is said in words. `failure` introduces an error of the system's."""
    try:
        return work()
    except SetupError as error:
        say(str(error))
    except OSError as error:
        say(f"{failure}: {error}")
    except KeyboardInterrupt:
        say("Interrupted.")
        return 128 + signal.SIGINT
    return 1


def run_to_end(command: list[str], **options: Any) -> int:
    """Like `subprocess.call`, but a program that is stopped gets time to clean up."""
    with subprocess.Popen(command, **options) as child:
        try:
            return child.wait()
        except (KeyboardInterrupt, SystemExit) as stop:
            if isinstance(stop, SystemExit):  # Ctrl+C has reached the child already.
                child.terminate()
            with suppress(subprocess.TimeoutExpired):
                child.wait(_GRACE_S)
            child.kill()
            raise


def run_aside(command: list[str]) -> int:
    """Run a set-up command away from standard input and output, which belong to `bestpage`."""
    return run_to_end(command, stdin=subprocess.DEVNULL, stdout=sys.stderr)


def hand_over(command: list[str]) -> NoReturn:
    """Become `command`, so that signals and the exit code are its own."""
    if sys.platform == "win32":
        # Windows has no true exec. Its console gives Ctrl+C to the child too, which decides.
        signal.signal(signal.SIGINT, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(command[0], command)
