"""Logins and their tokens. They stand apart from the journal, to be managed while a venue runs."""

import hashlib
import re
import secrets
import time
from collections.abc import Callable, Iterable
from contextlib import AbstractContextManager, ExitStack
from functools import cache
from typing import NamedTuple

from argon2 import PasswordHasher
from argon2.exceptions import InvalidHashError, VerificationError

from terminal.protocol.errors import PlainError
from terminal.protocol.limits import LONGEST_PASSWORD, SHORTEST_PASSWORD
from terminal.store.places import Place, store_at

TOKEN_SECONDS = 16 * 3600
COLUMNS = '"user", firm, view_only, hash'

_HOLDERS = f'SELECT {COLUMNS} FROM tokens JOIN logins USING ("user") WHERE expires > ?'
_NAMED = 'lower("user") = ?'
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

    def __init__(self, place: Place, wall_clock: Callable[[], float] = time.time) -> None:
        self._store = store_at(place)
        self._now = wall_clock
        self._opened = ExitStack()
        self._db = self._opened.enter_context(self._store.logins())

    def all(self) -> list[Login]:
        return self._select(f'SELECT {COLUMNS} FROM logins ORDER BY firm, lower("user")')

    def find(self, user: str) -> Login | None:
        if not _is_name(user):
            return None
        found = self._select(f"SELECT {COLUMNS} FROM logins WHERE {_NAMED}", user.lower())
        return next(iter(found), None)

    def require(self, user: str) -> Login:
        if login := self.find(user):
            return login
        raise PlainError(f"There is no login {user!r} in {self._store}")

    def require_free(self, user: str) -> None:
        if not _is_name(user):
            raise PlainError(f"{user!r} is not a user name: use up to 64 of A-Z a-z 0-9 . _ @ -")
        if self.find(user):
            raise PlainError(f"There is already a login {user!r}")

    def add(self, logins: Iterable[Login]) -> None:
        with self._writing():
            for user, firm, view_only, password_hash in logins:
                self.require_free(user)
                row = (user, firm, int(view_only), password_hash)
                self._db.change("INSERT INTO logins VALUES (?, ?, ?, ?)", *row)

    def remove(self, user: str) -> None:
        with self._writing():
            self._db.change(f"DELETE FROM logins WHERE {_NAMED}", user.lower())

    def set_hash(self, user: str, password_hash: str) -> None:
        """Whoever knew the old password is logged out."""
        name = user.lower()
        with self._writing():
            self._db.change(f"UPDATE logins SET hash = ? WHERE {_NAMED}", password_hash, name)
            self._db.change(f"DELETE FROM tokens WHERE {_NAMED}", name)

    def issue(self, login: Login) -> tuple[str, float] | None:
        """A token and its expiry, unless the login has changed since its password was checked."""
        token, now = secrets.token_urlsafe(32), self._now()
        with self._writing():
            self._db.change("DELETE FROM tokens WHERE expires <= ?", now)
            added = self._db.change(
                'INSERT INTO tokens SELECT ?, ?, "user" FROM logins WHERE "user" = ? AND hash = ?',
                *(_digest(token), now + TOKEN_SECONDS, login.user, login.hash),
            )
        return (token, now + TOKEN_SECONDS) if added else None

    def holder(self, token: str) -> Login | None:
        found = self._select(f"{_HOLDERS} AND digest = ?", self._now(), _digest(token))
        return next(iter(found), None)

    def holders(self) -> list[Login]:
        """One entry for each token that is still good."""
        return self._select(_HOLDERS, self._now())

    def revoke(self, token: str) -> None:
        with self._writing():
            self._db.change("DELETE FROM tokens WHERE digest = ?", _digest(token))

    def revoke_all(self, user: str) -> int:
        with self._writing():
            query = f"DELETE FROM tokens WHERE {_NAMED} AND expires > ?"
            return self._db.change(query, user.lower(), self._now())

    def close(self) -> None:
        self._opened.close()

    def _select(self, query: str, *values: object) -> list[Login]:
        with self._db.explaining():
            rows = self._db.rows(query, *values)
        return [Login(user, firm, bool(view_only), hash_) for user, firm, view_only, hash_ in rows]

    def _writing(self) -> AbstractContextManager[None]:
        return self._db.transaction("The logins")


def _is_name(user: str) -> bool:
    return re.fullmatch(r"\w[\w.@-]{0,63}", user, re.ASCII) is not None


def _digest(token: str) -> bytes:
    return hashlib.sha256(token.encode()).digest()


@cache
def _nobodys_hash() -> str:
    return _HASHER.hash(secrets.token_urlsafe())
