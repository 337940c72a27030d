"""Logins and their tokens. They have their own file, so they can be managed while a venue runs."""

import hashlib
import re
import secrets
import sqlite3
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from terminal.protocol.errors import PlainError
from terminal.protocol.limits import LONGEST_PASSWORD, SHORTEST_PASSWORD
from terminal.store.database import (
    StoreError,
    check_structure,
    explaining,
    make_folder,
    open_for_writing,
    reading,
)

FORMAT_VERSION = 1
FILE_NAME = "logins.sqlite3"
TOKEN_SECONDS = 16 * 3600

_SCHEMA = """
CREATE TABLE IF NOT EXISTS logins (user TEXT PRIMARY KEY COLLATE NOCASE, firm TEXT NOT NULL,
                                   view_only INTEGER NOT NULL, hash TEXT NOT NULL);
-- Only a token's SHA-256 is kept, so this file lets nobody in.
CREATE TABLE IF NOT EXISTS tokens (digest BLOB PRIMARY KEY, expires REAL NOT NULL,
    user TEXT NOT NULL COLLATE NOCASE REFERENCES logins ON DELETE CASCADE);
"""
_HOLDERS = (
    "SELECT user, firm, view_only, hash FROM tokens JOIN logins USING (user) WHERE expires > ?"
)
# Argon2id at OWASP's minimum. One lane, so that a flood of guesses takes at most one core.
_HASHER = PasswordHasher(time_cost=2, memory_cost=19 * 1024, parallelism=1)


class Login(NamedTuple):
    user: str
    firm: str
    view_only: bool
    hash: str


def hash_password(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise PlainError(f"A password needs {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters")
    if not password.isprintable():
        raise PlainError("A password may hold only printable characters")
    return _HASHER.hash(password)


def password_matches(login: Login | None, password: str) -> bool:
    """Slow on purpose, and as slow for an unknown user, so that timing gives no name away."""
    try:
        return _HASHER.verify(login.hash if login else _nobodys_hash(), password)
    except (VerificationError, InvalidHashError):
        return False


class Logins:
    """Names ignore case. Tokens expire on the wall clock, whatever a practice clock shows."""

    def __init__(self, folder: Path, wall_clock: Callable[[], float] = time.time) -> None:
        self.path = folder / FILE_NAME
        self._now = wall_clock
        make_folder(folder)
        with reading(self.path, FORMAT_VERSION) as db:
            if db:
                check_structure(db)
        self._db = open_for_writing(self.path, FORMAT_VERSION, _SCHEMA)
        self._db.execute("PRAGMA foreign_keys = ON")

    def all(self) -> list[Login]:
        return self._select("SELECT * FROM logins ORDER BY firm, user")

    def find(self, user: str) -> Login | None:
        return next(iter(self._select("SELECT * FROM logins WHERE user = ?", user)), None)

    def require(self, user: str) -> Login:
        if _is_name(user) and (login := self.find(user)):
            return login
        raise PlainError(f"There is no login {user!r} in {self.path.parent}")

    def require_free(self, user: str) -> None:
        if not _is_name(user):
            raise PlainError(f"{user!r} is not a user name: use up to 64 of A-Z a-z 0-9 . _ @ -")
        if self.find(user):
            raise PlainError(f"There is already a login {user!r}")

    def add(self, logins: Iterable[Login]) -> None:
        with self._writing() as db:
            for login in logins:
                self.require_free(login.user)
                db.execute("INSERT INTO logins VALUES (?, ?, ?, ?)", login)

    def remove(self, user: str) -> None:
        with self._writing() as db:
            db.execute("DELETE FROM logins WHERE user = ?", (user,))

    def set_hash(self, user: str, password_hash: str) -> None:
        """Whoever knew the old password is logged out."""
        with self._writing() as db:
            db.execute("UPDATE logins SET hash = ? WHERE user = ?", (password_hash, user))
            db.execute("DELETE FROM tokens WHERE user = ?", (user,))

    def issue(self, login: Login) -> tuple[str, float] | None:
        """A token and its expiry, unless the login has changed since its password was checked."""
        token, now = secrets.token_urlsafe(32), self._now()
        with self._writing() as db:
            db.execute("DELETE FROM tokens WHERE expires <= ?", (now,))
            added = db.execute(
                "INSERT INTO tokens SELECT ?, ?, user FROM logins WHERE user = ? AND hash = ?",
                (_digest(token), now + TOKEN_SECONDS, login.user, login.hash),
            )
        return (token, now + TOKEN_SECONDS) if added.rowcount else None

    def holder(self, token: str) -> Login | None:
        found = self._select(f"{_HOLDERS} AND digest = ?", self._now(), _digest(token))
        return next(iter(found), None)

    def holders(self) -> list[Login]:
        """One entry for each token that is still good."""
        return self._select(_HOLDERS, self._now())

    def revoke(self, token: str) -> None:
        with self._writing() as db:
            db.execute("DELETE FROM tokens WHERE digest = ?", (_digest(token),))

    def revoke_all(self, user: str) -> int:
        with self._writing() as db:
            query = "DELETE FROM tokens WHERE user = ? AND expires > ?"
            return db.execute(query, (user, self._now())).rowcount

    def close(self) -> None:
        self._db.close()

    def _select(self, query: str, *values: object) -> list[Login]:
        with explaining(self.path):
            rows = self._db.execute(query, values).fetchall()
        return [Login(user, firm, bool(view_only), hash_) for user, firm, view_only, hash_ in rows]

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        try:
            with self._db:
                yield self._db
        except sqlite3.Error as error:
            raise StoreError(f"The logins cannot be written: {error}") from None


def _is_name(user: str) -> bool:
    return re.fullmatch(r"\w[\w.@-]{0,63}", user, re.ASCII) is not None


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


@cache
def _nobodys_hash() -> str:
    return _HASHER.hash(secrets.token_urlsafe())
