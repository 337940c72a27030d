"""Gives out tokens: for a password on a served venue, and to its owner on an embedded one."""

import asyncio
import logging
import secrets
from datetime import UTC, datetime

from terminal.protocol.wire import Grant
from terminal.server.guesses import Guesses
from terminal.server.identity import Identity
from terminal.server.problems import too_many, unauthorised
from terminal.store.logins import Login, Logins, password_matches

_MOST_WAITING = 64
_OWNER = "practice"

log = logging.getLogger(__name__)


class Access:
    def __init__(self, owner_token: str = "", logins: Logins | None = None) -> None:
        self.guesses = Guesses()
        self._owner_token = owner_token
        self._logins = logins
        self._seats: dict[str, Identity] = {}
        self._hashing = asyncio.Lock()
        self._waiting = 0

    @property
    def logins(self) -> Logins | None:
        return self._logins

    def is_owner(self, token: str) -> bool:
        return bool(self._owner_token) and secrets.compare_digest(
            token.encode(), self._owner_token.encode()
        )

    def grant_seat(self, firm: str) -> Grant:
        held = (token for token, who in self._seats.items() if who.firm == firm)
        token = next(held, None) or secrets.token_urlsafe(32)
        self._seats[token] = Identity(firm, _OWNER, owner=True)
        return Grant(token, firm, _OWNER)

    def identify(self, token: str) -> Identity | None:
        """Asks the store each time, so that a revocation takes effect at once."""
        if self._logins and (login := self._logins.holder(token)):
            return Identity(login.firm, login.user, login.view_only)
        return self._seats.get(token)

    async def log_in(self, user: str, password: str, address: str) -> Grant:
        if self._logins is None:
            raise unauthorised("This is one terminal's own practice venue, and has no logins")
        self._require_patience(user, address)
        if self._waiting >= _MOST_WAITING:
            raise too_many("Too many people are logging in at once", 1)
        self._waiting += 1
        try:
            # One at a time, so that guesses sent together are slowed like those sent in turn.
            async with self._hashing:
                self._require_patience(user, address)
                login = self._logins.find(user)
                matches = await asyncio.to_thread(password_matches, login, password)
                if login and matches and (issued := self._logins.issue(login)):
                    self.guesses.succeeded(user, address)
                    return _grant(login, *issued, address)
                self.guesses.failed(user, address)
        finally:
            self._waiting -= 1
        # An unknown name is not logged: it may be a password typed into the wrong box.
        log.warning("login_refused", extra={"user": login and login.user, "address": address})
        raise unauthorised("The user name or the password is wrong")

    def log_out(self, token: str) -> None:
        self._seats.pop(token, None)
        if self._logins:
            self._logins.revoke(token)

    def _require_patience(self, user: str, address: str) -> None:
        if (wait := self.guesses.wait(user, address)) > 0:
            raise too_many("Too many wrong passwords", wait)


def _grant(login: Login, token: str, expires: float, address: str) -> Grant:
    log.info("login", extra={"user": login.user, "firm": login.firm, "address": address})
    expiry = datetime.fromtimestamp(int(expires), UTC)
    return Grant(token, login.firm, login.user, login.view_only, expiry)
