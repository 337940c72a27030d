"""Who is calling. Identity comes from the token, never from the message."""

import secrets
from dataclasses import dataclass


@dataclass(frozen=True)
class Identity:
    """`owner` is the person who started an embedded venue."""

    firm: str
    user: str
    owner: bool = False


class Access:
    def __init__(self, owner_token: str = "") -> None:
        self._owner_token = owner_token
        self._identities: dict[str, Identity] = {}

    def is_owner(self, token: str) -> bool:
        return bool(self._owner_token) and secrets.compare_digest(
            token.encode(), self._owner_token.encode()
        )

    def grant(self, identity: Identity) -> str:
        token = secrets.token_urlsafe(32)
        self._identities[token] = identity
        return token

    def identify(self, token: str) -> Identity | None:
        return self._identities.get(token)
