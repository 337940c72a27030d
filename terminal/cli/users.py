"""`bestpage users`: the logins of a served venue. Changes take effect while it runs."""

import json
import sys
from collections import Counter
from contextlib import closing
from getpass import getpass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from terminal.cli.stores import DatabaseUrl, StoreFolder, named_store
from terminal.protocol.errors import PlainError
from terminal.protocol.words import counted

if TYPE_CHECKING:
    from terminal.store.database import Store
    from terminal.store.logins import Logins

users = typer.Typer(help="Manage a venue's logins, even while it runs.", rich_markup_mode=None)
User = Annotated[str, typer.Argument(metavar="USER", help="The login's name.")]


@users.command()
def add(
    user: User,
    firm: Annotated[str, typer.Option(metavar="CODE", help="The trader's firm, such as MM1.")],
    data: StoreFolder = None,
    database: DatabaseUrl = None,
    view_only: Annotated[
        bool, typer.Option("--view-only", help="Sees what the firm sees, and sends nothing.")
    ] = False,
) -> None:
    """Add a login. The password is asked for, or read from standard input."""
    from terminal.store.logins import Login, Logins, hash_password

    store = named_store(data, database)
    code = _member(firm, store)
    with closing(Logins(store)) as logins:
        logins.require_free(user)
        logins.add([Login(user, code, view_only, hash_password(_new_password()))])
    typer.echo(f"Added {user}, who {'views' if view_only else 'acts for'} {code}")


@users.command("list")
def list_users(
    data: StoreFolder = None,
    database: DatabaseUrl = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print a JSON array.")] = False,
) -> None:
    """List the logins, and how many tokens each holds."""
    with _existing(data, database) as logins:
        everyone, tokens = logins.all(), Counter(login.user for login in logins.holders())
    if as_json:
        rows = [
            {"user": user, "firm": firm, "view_only": view_only, "tokens": tokens[user]}
            for user, firm, view_only, _ in everyone
        ]
        typer.echo(json.dumps(rows))
        return
    width = max((len(login.user) for login in everyone), default=0) + 4
    typer.echo(f"{'User':{width}}  Firm    Access     Tokens")
    for user, firm, view_only, _ in everyone:
        access = "view only" if view_only else "full"
        typer.echo(f"{user:{width}}  {firm:6}  {access:9}  {tokens[user]:6}")


@users.command()
def password(user: User, data: StoreFolder = None, database: DatabaseUrl = None) -> None:
    """Set a new password, and revoke the login's tokens."""
    from terminal.store.logins import hash_password

    with _existing(data, database) as logins:
        logins.set_hash(logins.require(user).user, hash_password(_new_password()))
    typer.echo(f"Changed the password of {user}, who must log in again")


@users.command()
def revoke(user: User, data: StoreFolder = None, database: DatabaseUrl = None) -> None:
    """Revoke a login's tokens, which ends its connections. The password still works."""
    with _existing(data, database) as logins:
        revoked = logins.revoke_all(logins.require(user).user)
    typer.echo(f"Revoked {counted(revoked, 'token')} of {user}")


@users.command()
def remove(user: User, data: StoreFolder = None, database: DatabaseUrl = None) -> None:
    """Remove a login and its tokens. Its commands and trades stay in the journal."""
    with _existing(data, database) as logins:
        logins.remove(logins.require(user).user)
    typer.echo(f"Removed {user}")


def _existing(data: Path | None, database: str | None) -> "closing[Logins]":
    from terminal.store.folder import LOGINS_FILE, Folder
    from terminal.store.logins import Logins

    store = named_store(data, database)
    if isinstance(store, Folder):
        store.require_in_use()
        exists = (store.path / LOGINS_FILE).exists()
    else:
        with store.reading() as db:
            exists = db is not None
    if not exists:
        raise PlainError(f"There are no logins in {store}; add one with `bestpage users add`")
    return closing(Logins(store))


def _member(firm: str, store: "Store") -> str:
    from terminal.protocol.directory import Participant
    from terminal.rules.cast import cast
    from terminal.store.journal_format import stored

    codes = {each.key.upper(): each.key for each in (*cast(), *stored(store, Participant))}
    if firm.upper() not in codes:
        known = ", ".join(codes.values())
        raise PlainError(f"--firm {firm!r} is not a member; choose one of {known}")
    return codes[firm.upper()]


def _new_password() -> str:
    """Never an argument, which other users of the machine could read."""
    if not sys.stdin.isatty():
        return sys.stdin.buffer.readline().decode("utf-8", "surrogateescape").rstrip("\r\n")
    typed = getpass("Password: ")
    if getpass("Password again: ") != typed:
        raise PlainError("The two passwords differ, and nothing was changed")
    return typed
