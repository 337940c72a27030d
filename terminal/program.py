"""How Bestpage runs itself, from an environment or from a bundle that has no Python.

It is loaded before anything else, so it imports only what Python starts quickly.
"""

import gc
import os
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

# A child starts here, and not in the user's folder, where another `terminal` could shadow ours.
HOME = Path(__file__).parent.parent
EMBEDDED_VENUE = "embedded-venue"
VENUE_LOG = "venue.log"
PASSWORD_VARIABLE = "BESTPAGE_PASSWORD"

VenueProcess = subprocess.Popen[bytes]


def own_command(*arguments: str) -> list[str]:
    module = [] if getattr(sys, "frozen", False) else ["-m", "terminal"]
    return [sys.executable, *module, *arguments]


def launch_venue(command: Sequence[str] = ()) -> VenueProcess:
    """It loads, and then waits for its settings on standard input."""
    return subprocess.Popen(
        command or own_command(EMBEDDED_VENUE),
        cwd=HOME,
        env={name: value for name, value in os.environ.items() if name != PASSWORD_VARIABLE},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        # Until the settings tell it where its log is.
        stderr=subprocess.STDOUT,
        # Ctrl+C goes to the terminal alone, which then stops the venue in order.
        start_new_session=True,
    )


@contextmanager
def without_collecting(*, for_good: bool = False) -> Iterator[None]:
    """For making what will be kept, where looking for garbage would only cost time.

    With `for_good`, later collections pass over everything that exists by the end.
    """
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if for_good:
            gc.freeze()
        if collecting:
            gc.enable()
