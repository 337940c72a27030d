"""Finds the store for a folder or an address."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING

from terminal.store.database import Store, StoreError
from terminal.store.folder import Folder

if TYPE_CHECKING:
    from terminal.store.postgres.store import Database

Place = Path | Store
_SCHEMES = ("postgresql://", "postgres://")


def store_at(place: Place) -> Store:
    return Folder(place) if isinstance(place, Path) else place


def store_from(address: str) -> Store:
    """From a store's own `address`."""
    return database_at(address) if address.startswith(_SCHEMES) else Folder(Path(address))


def database_at(url: str) -> "Database":
    """The address is never echoed, since it may hold a password."""
    if not url.startswith(_SCHEMES):
        raise StoreError("The database's address must look like postgresql://user@host/name")
    try:
        from terminal.store.postgres.store import Database
    except ImportError:
        raise StoreError(
            "PostgreSQL needs the psycopg package, which is not installed. Add it with:"
            f' {sys.executable} -m pip install "psycopg[binary]"'
        ) from None
    return Database(url)
