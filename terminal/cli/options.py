"""Options that several subcommands share."""

from pathlib import Path
from typing import Annotated

import typer
from platformdirs import user_data_path

from terminal.cli.instruments import bonds_to_list
from terminal.client.entry import parse_time
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import EmbeddedStart

As = Annotated[
    str, typer.Option("--as", metavar="CODE", help="The cast member to be, such as MM1 or PT1.")
]
At = Annotated[
    str | None, typer.Option(metavar="HH:MM", help="Start the practice clock at this Rome time.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed gives the same curves.")]
Data = Annotated[
    Path | None, typer.Option(metavar="DIR", help="The folder for the journal and settings.")
]
VenueData = Annotated[Path, typer.Option(metavar="DIR", help="The venue's folder.")]
Rulebooks = Annotated[
    Path | None,
    typer.Option(metavar="DIR", help="TOML rulebooks that replace the built-in ones."),
]


def data_folder(data: Path | None) -> Path:
    return (data or user_data_path("bestpage", appauthor=False)).expanduser().absolute()


def embedded_start(
    firm: str,
    at: str | None,
    seed: int,
    folder: Path,
    rulebooks: Path | None,
    instruments: Path | None,
) -> EmbeddedStart:
    from terminal.rules.cast import cast

    codes = [participant.code for participant in cast()]
    if firm.upper() not in codes:
        raise PlainError(f"--as {firm!r} is not in the cast; choose one of {', '.join(codes)}")
    return EmbeddedStart(
        data=str(folder),
        seat=firm.upper(),
        at=None if at is None else parse_time(at, "--at"),
        seed=seed,
        rulebooks=str(rulebooks.absolute()) if rulebooks else None,
        bonds=bonds_to_list(instruments),
    )
