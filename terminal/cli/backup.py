"""`bestpage backup` and `bestpage restore`: copies of a venue, even a running one."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import data_folder
from terminal.cli.stores import DatabaseUrl, StoreFolder, named_database, named_store
from terminal.protocol.errors import PlainError
from terminal.protocol.words import counted


def backup(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder for the copy.")],
    data: StoreFolder = None,
    database: DatabaseUrl = None,
) -> None:
    """Copy a venue's journal and logins, even while it runs. The copy is itself a data folder."""
    from terminal.store.backup import back_up

    trades = back_up(named_store(data, database, or_practice=True), data_folder(out))
    typer.echo(f"Copied and verified the venue, with {counted(trades, 'trade')}, in {out}")


def restore(
    data: Annotated[
        Path, typer.Option(metavar="DIR", help="A backup, or a stopped venue's folder.")
    ],
    database: DatabaseUrl = None,
) -> None:
    """Copy a folder's journal and logins into an empty PostgreSQL database."""
    from terminal.store.backup import restore as fill

    if (target := named_database(database)) is None:
        raise PlainError("Give --database URL. To restore without one, serve the backup's folder")
    trades = fill(data_folder(data), target)
    typer.echo(f"Verified and copied the venue, with {counted(trades, 'trade')}, to {target}")
