"""`bestpage`: the terminal."""

import typer

from terminal.cli.display import require_display
from terminal.cli.options import As, At, Data, Rulebooks, Seed, data_folder, embedded_start


def window(
    context: typer.Context,
    firm: As = "MM1",
    at: At = None,
    seed: Seed = 1,
    data: Data = None,
    rulebooks: Rulebooks = None,
) -> None:
    """A terminal for wholesale bond markets. With no command, opens it on the practice venue."""
    if context.invoked_subcommand is not None:
        return
    folder = data_folder(data)
    start = embedded_start(firm, at, seed, folder, rulebooks)
    require_display()

    from terminal.client.embedded import EmbeddedVenue

    venue = EmbeddedVenue(start)
    try:
        from ui.run import run_terminal

        run_terminal(venue, start.seat, folder)
    finally:
        venue.stop()
