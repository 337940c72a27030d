"""`bestpage`: the terminal."""

import os
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from msgspec.structs import replace

from terminal.cli.display import require_display
from terminal.cli.instruments import Instruments
from terminal.cli.options import At, Data, Rulebooks, Seed, data_folder, embedded_start
from terminal.program import PASSWORD_VARIABLE, without_collecting
from terminal.protocol.errors import PlainError

if TYPE_CHECKING:
    from terminal.client.saved_venues import SavedVenue

_FIRST_SEAT = "MM1"


def window(
    context: typer.Context,
    who: Annotated[
        str | None,
        typer.Option(
            "--as",
            metavar="CODE",
            help=f"The cast member to be; {_FIRST_SEAT} unless given. With --venue, the user.",
        ),
    ] = None,
    at: At = None,
    seed: Seed = 1,
    data: Data = None,
    instruments: Instruments = None,
    rulebooks: Rulebooks = None,
    venue: Annotated[
        str | None,
        typer.Option(
            metavar="URL",
            help=f"Log in to a served venue; commas separate its standbys' addresses."
            f" It asks unless {PASSWORD_VARIABLE} is set.",
        ),
    ] = None,
    authority: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="That venue's private certificate authority."),
    ] = None,
    connect: Annotated[
        bool, typer.Option("--connect", help="Choose between practice and saved venues.")
    ] = False,
) -> None:
    """A terminal for wholesale bond markets. With no command, opens it on the practice venue."""
    if context.invoked_subcommand is not None:
        if launched_ahead := context.obj:
            launched_ahead.kill()
            launched_ahead.wait()
        return
    # Taken out, so that no child process inherits it.
    password = os.environ.pop(PASSWORD_VARIABLE, "")
    if venue is None and authority:
        raise PlainError("--authority is for a served venue: give --venue too")
    for option, given in (("--at", at), ("--instruments", instruments), ("--rulebooks", rulebooks)):
        if venue is not None and given:
            raise PlainError(f"{option} is for the practice venue; a served one has its own")
    wanted = None if venue is None else _login(venue, who, authority, password)
    folder = data_folder(data)
    seat = _FIRST_SEAT if wanted or who is None else who
    start = embedded_start(seat, at, seed, folder, rulebooks, instruments)
    require_display()

    from terminal.client.embedded import EmbeddedVenue

    with ExitStack() as started:

        def start_practice(firm: str) -> EmbeddedVenue:
            launched, context.obj = context.obj, None
            practice = EmbeddedVenue(replace(start, seat=firm, hurried=True), launched)
            started.callback(practice.stop)
            return practice

        # The venue is started first, so that it loads while Qt does.
        practice = None if wanted or connect else start_practice(start.seat)
        with without_collecting(for_good=True):
            from ui.run import run_connecting, run_terminal

        if practice:
            run_terminal(practice, start.seat, folder)
        else:
            run_connecting(folder, wanted, password, start_practice)


def _login(venue: str, user: str | None, authority: Path | None, password: str) -> "SavedVenue":
    from terminal.client.remote import parse_address
    from terminal.client.saved_venues import SavedVenue

    try:
        url = parse_address(venue)
    except PlainError as error:
        raise PlainError(f"--venue: {error}") from None
    if password and not user:
        raise PlainError(f"{PASSWORD_VARIABLE} is set, but not whose it is: give --as USER")
    return SavedVenue(url, user or "", str(authority.absolute()) if authority else "")
