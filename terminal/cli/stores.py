"""Which store a subcommand means: a venue's folder, or its database."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from terminal.cli.options import data_folder
from terminal.protocol.errors import PlainError

if TYPE_CHECKING:
    from terminal.store.database import Store
    from terminal.store.postgres.store import Database

VARIABLE = "BESTPAGE_DATABASE"

DatabaseUrl = Annotated[
    str | None,
    typer.Option(
        "--database",
        metavar="URL",
        help=f"The venue's PostgreSQL database. {VARIABLE} keeps it off the command line.",
    ),
]
StoreFolder = Annotated[
    Path | None, typer.Option("--data", metavar="DIR", help="The venue's folder, running or not.")
]


def named_database(url: str | None) -> "Database | None":
    from terminal.store.places import database_at

    url = os.environ.get(VARIABLE) or None if url is None else url
    return None if url is None else database_at(url)


def named_store(data: Path | None, url: str | None, *, or_practice: bool = False) -> "Store":
    """A folder that was named goes before the environment, unless its venue uses a database."""
    from terminal.store.folder import Folder

    folder = Folder(data_folder(data))
    if (url is not None or data is None or folder.superseded) and (found := named_database(url)):
        return found
    if data is None and not or_practice:
        raise PlainError("Say which venue: give --data DIR or --database URL")
    return folder
