"""The socket that a venue listens on, and its certificate."""

import errno
import ipaddress
import socket
import ssl
import sys
from pathlib import Path

from terminal.protocol.errors import PlainError


def bind(host: str, port: int, *, beyond_loopback: bool) -> socket.socket:
    """Bound but not yet listening, so that callers are refused until the venue is ready."""
    try:
        # asyncio turns Nagle's algorithm off only on a socket that names its protocol.
        found = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM, proto=socket.IPPROTO_TCP)
    except (OSError, UnicodeError):
        raise PlainError(f"--host {host!r} is not an address or a known name") from None
    family, kind, protocol, _, address = min(found, key=lambda each: each[0] != socket.AF_INET)
    if not beyond_loopback and not ipaddress.ip_address(address[0]).is_loopback:
        raise PlainError(
            f"Other machines can reach {host}, so it needs TLS: give --tls-cert and --tls-key."
            " To send passwords and trades unencrypted instead, say --no-tls"
        )
    listener = socket.socket(family, kind, protocol)
    try:
        if sys.platform != "win32":
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except OSError as error:
        listener.close()
        in_use = error.errno == errno.EADDRINUSE
        cause = "it is in use; choose another with --port" if in_use else error.strerror
        raise PlainError(f"Cannot listen on {host} port {port}: {cause}") from None
    return listener


def tls_context(certificate: Path, key: Path | None) -> ssl.SSLContext:
    """Without `key`, the certificate's file holds that too."""
    for option, path in (("--tls-cert", certificate), ("--tls-key", key or certificate)):
        try:
            path.open("rb").close()
        except OSError as error:
            raise PlainError(f"{option}: cannot read {path}: {error.strerror}") from None

    def refuse_passphrase() -> str:
        raise PlainError(f"--tls-key: {key or certificate} has a passphrase; give one without")

    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    try:
        context.load_cert_chain(certificate, key, refuse_passphrase)
    except ssl.SSLError as error:
        if error.reason == "KEY_VALUES_MISMATCH":
            raise PlainError(f"--tls-key: {key} is not the key of {certificate}") from None
        raise PlainError(
            "--tls-cert and --tls-key must be a certificate and its private key, in PEM format"
        ) from None
    return context
