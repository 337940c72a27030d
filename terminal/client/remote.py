"""A venue that somebody else runs, and one person's login to it."""

import asyncio
import ipaddress
import re
import ssl
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlsplit

from terminal.client.failures import Rejected, Unreachable, VenueError
from terminal.client.http import VenueHttp
from terminal.protocol.wire import DEFAULT_PORT, PROTOCOL_VERSION, Grant

_LOGOUT_SECONDS = 1


class RemoteVenue:
    """It keeps the token, never the password: once that is revoked, a person must log in again."""

    def __init__(self, address: str, authority: Path | None = None) -> None:
        """With an `authority`, only certificates that it signed are trusted."""
        self.url = parse_address(address)
        self.grant: Grant | None = None
        self._tls = _trusting(authority) if self.url.startswith("https") else None

    async def log_in(self, user: str, password: str) -> Grant:
        async with VenueHttp(self.url, tls=self._tls) as http:
            try:
                await self._check_version(http)
            except Rejected:
                raise VenueError(f"{self.url} is not a Bestpage venue", "address") from None
            except Unreachable as error:
                if self._tls is None and type(error) is Unreachable and error.blame == "venue":
                    hint = f"{error}. If it uses TLS, start the address with https://"
                    raise Unreachable(hint, "address") from None
                raise
            self.grant = await http.log_in(user, password)
        return self.grant

    async def connect(self, firm: str = "") -> VenueHttp:
        if self.grant is None:
            raise VenueError("Log in first", "password")
        if firm not in ("", self.grant.firm):
            raise VenueError(f"{self.grant.user} belongs to {self.grant.firm}, not to {firm}")
        http = VenueHttp(self.url, self.grant.token, self._tls)
        try:
            # The venue may have been upgraded while it was away.
            await self._check_version(http)
        except BaseException:
            await http.close()
            raise
        return http

    async def log_out(self) -> None:
        """A token that cannot be revoked just now still expires."""
        if grant := self.grant:
            self.grant = None
            async with VenueHttp(self.url, grant.token, self._tls) as http:
                with suppress(VenueError, TimeoutError):
                    await asyncio.wait_for(http.log_out(), _LOGOUT_SECONDS)

    async def _check_version(self, http: VenueHttp) -> None:
        theirs = (await http.health()).protocol
        if theirs != PROTOCOL_VERSION:
            older = "this terminal" if theirs > PROTOCOL_VERSION else "the venue"
            raise VenueError(
                f"The venue speaks version {theirs} of the protocol, and this terminal version"
                f" {PROTOCOL_VERSION}: {older} needs an upgrade",
                "version",
            )


def parse_address(text: str) -> str:
    """A bare `name[:port]` means TLS, unless it is this machine, and the venue's usual port."""
    typed = text.strip()
    if not typed:
        raise VenueError("The address is blank", "address")
    if "@" in typed:
        raise VenueError("The address must not hold a user name or a password", "address")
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
    return url.partition("://")[2].removesuffix(f":{DEFAULT_PORT}")


def is_exposed(url: str) -> bool:
    """Whether a password sent there would cross a network unencrypted."""
    parts = urlsplit(url)
    return parts.scheme == "http" and not _is_this_machine(parts.hostname or "")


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
