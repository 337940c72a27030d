"""`bestpage backup`: a copy of a venue, even a running one."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Data, data_folder
from terminal.protocol.words import counted


def backup(
    out: Annotated[Path, typer.Option(metavar="DIR", help="A new or empty folder for the copy.")],
    data: Data = None,
) -> None:
    """Copy a venue's journal and logins, even while it runs. The copy is itself a data folder."""
    from terminal.store.backup import back_up

    trades = back_up(data_folder(data), data_folder(out))
    typer.echo(f"Copied and verified the venue, with {counted(trades, 'trade')}, in {out}")
