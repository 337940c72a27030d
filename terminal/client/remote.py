"""A venue that somebody else runs, and one person's login to it."""

import asyncio
import ipaddress
import re
import ssl
from contextlib import suppress
from functools import partial
from pathlib import Path
from urllib.parse import urlsplit

from terminal.client.failures import Rejected, Unreachable, VenueError
from terminal.client.http import VenueHttp
from terminal.client.leader import find_leader
from terminal.protocol.wire import DEFAULT_PORT, PROTOCOL_VERSION, Grant

_LOGOUT_SECONDS = 1
_MOST_ADDRESSES = 8
_BETWEEN = ", "


class RemoteVenue:
    """It keeps the token, never the password: once that is revoked, a person must log in again.

    A venue with standbys has several addresses, and the token is good at whichever leads.
    """

    def __init__(self, address: str, authority: Path | None = None) -> None:
        """With an `authority`, only certificates that it signed are trusted."""
        self.url = parse_address(address)
        self.grant: Grant | None = None
        self._urls = self.url.split(_BETWEEN)
        self._leader = self._urls[0]
        secured = any(url.startswith("https") for url in self._urls)
        self._tls = _trusting(authority) if secured else None

    async def log_in(self, user: str, password: str) -> Grant:
        async with await self._reach(first_contact=True) as http:
            self.grant = await http.log_in(user, password)
        return self.grant

    async def connect(self, firm: str = "") -> VenueHttp:
        if (grant := self.grant) is None:
            raise VenueError("Log in first", "password")
        if firm not in ("", grant.firm):
            raise VenueError(f"{grant.user} belongs to {grant.firm}, not to {firm}")
        http = await self._reach(first_contact=False)
        http.token = grant.token
        return http

    async def log_out(self) -> None:
        """A token that cannot be revoked just now still expires."""
        if grant := self.grant:
            self.grant = None
            async with VenueHttp(self._leader, grant.token, self._tls) as http:
                with suppress(VenueError, TimeoutError):
                    await asyncio.wait_for(http.log_out(), _LOGOUT_SECONDS)

    async def _reach(self, *, first_contact: bool) -> VenueHttp:
        self._leader = await find_leader(self._urls, partial(self._probe, first_contact))
        return VenueHttp(self._leader, tls=self._tls)

    async def _probe(self, first_contact: bool, url: str) -> None:
        """Each time, since the venue may have been upgraded while it was away."""
        try:
            async with VenueHttp(url, tls=self._tls) as http:
                theirs = (await http.health()).protocol
        except Rejected:
            kind = VenueError if first_contact else Unreachable
            raise kind(f"{url} is not a Bestpage venue", "address") from None
        except Unreachable as error:
            unexplained = type(error) is Unreachable and error.blame == "venue"
            if first_contact and unexplained and url.startswith("http:"):
                hint = f"{error}. If it uses TLS, start the address with https://"
                raise Unreachable(hint, "address") from None
            raise
        if theirs != PROTOCOL_VERSION:
            older = "this terminal" if theirs > PROTOCOL_VERSION else "the venue"
            raise VenueError(
                f"The venue speaks version {theirs} of the protocol, and this terminal version"
                f" {PROTOCOL_VERSION}: {older} needs an upgrade",
                "version",
            )


def parse_address(text: str) -> str:
    """One venue's address in full, or its several, which commas separate."""
    if "@" in text:
        raise VenueError("The address must not hold a user name or a password", "address")
    typed = [each for each in re.split("[,;]", text) if each.strip()] or [""]
    if len(typed) > _MOST_ADDRESSES:
        raise VenueError(f"A venue may have up to {_MOST_ADDRESSES} addresses", "address")
    return _BETWEEN.join(dict.fromkeys(map(_parse_one, typed)))


def _parse_one(text: str) -> str:
    """A bare `name[:port]` means TLS, unless it is this machine, and the venue's usual port."""
    typed = text.strip()
    if not typed:
        raise VenueError("The address is blank", "address")
    try:
        parts = urlsplit(typed if "://" in typed else f"//{typed}")
        host, port = (parts.hostname or "").encode("idna").decode(), parts.port
        readable = re.fullmatch(r"[\w.:-]+", host) and re.fullmatch(r"[\w/.~-]*", parts.path)
        if re.fullmatch(r"[\d.]+|.*:.*", host):
            ipaddress.ip_address(host)
    except ValueError:
        readable = None
    if not readable or parts.scheme not in ("", "http", "https") or parts.query or port == 0:
        raise VenueError(
            f"{typed[:60]!r} is not an address like https://venue.example:{DEFAULT_PORT}", "address"
        )
    scheme = parts.scheme or ("http" if _is_this_machine(host) else "https")
    port = port or (None if parts.scheme else DEFAULT_PORT)
    place = f"[{host}]" if ":" in host else host
    return f"{scheme}://{place}{f':{port}' if port else ''}{parts.path.rstrip('/')}"


def place_words(url: str) -> str:
    """`venue.example`, with its port unless that is the usual one."""
    places = (each.partition("://")[2] for each in url.split(_BETWEEN))
    return _BETWEEN.join(place.removesuffix(f":{DEFAULT_PORT}") for place in places)


def is_exposed(url: str) -> bool:
    """Whether a password sent there would cross a network unencrypted."""
    return any(
        parts.scheme == "http" and not _is_this_machine(parts.hostname or "")
        for parts in map(urlsplit, url.split(_BETWEEN))
    )


def _is_this_machine(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _trusting(authority: Path | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=authority)
    except (ssl.SSLError, ValueError):
        cause = f"{authority} is not a certificate authority in PEM format"
    except OSError as error:
        cause = f"Cannot read the certificate authority {authority}: {error.strerror}"
    raise VenueError(cause, "certificate")
