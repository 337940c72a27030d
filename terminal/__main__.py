"""The way in. The command line is slow to load, so a practice venue does not wait for it."""

import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress

from terminal.program import EMBEDDED_VENUE, launch_venue, without_collecting

_NO_PRACTICE = ("--help", "--venue", "--connect")


def main() -> None:
    arguments = sys.argv[1:]
    if arguments == [EMBEDDED_VENUE] and not sys.stdin.isatty():
        _be_the_venue()
        return
    with ExitStack() as launched:
        venue = None
        if opens_practice(arguments):
            # The command line tries again, and says what is wrong.
            with suppress(OSError):
                venue = launched.enter_context(launch_venue())
                launched.callback(venue.kill)
        with without_collecting(for_good=True):
            from terminal.cli import main as command_line

        command_line.main(venue)


def opens_practice(arguments: Sequence[str]) -> bool:
    """A guess: a wrong one only costs time."""
    no_subcommand = not arguments or arguments[0].startswith("--")
    return no_subcommand and not any(each.startswith(_NO_PRACTICE) for each in arguments)


def _be_the_venue() -> None:
    with without_collecting(for_good=True):
        from terminal.protocol.errors import PlainError
        from terminal.server.embedded import run_embedded
    try:
        run_embedded()
    except PlainError as error:
        sys.exit(f"bestpage: {error}")


if __name__ == "__main__":
    main()
