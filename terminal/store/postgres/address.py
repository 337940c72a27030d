"""A database's address, and a name for it that leaves the password out."""

import re

import psycopg
from psycopg.conninfo import conninfo_to_dict

from terminal.store.database import StoreError

_DEFAULTS = {
    "connect_timeout": "3",
    "fallback_application_name": "bestpage",
    # Of several hosts, this finds the primary.
    "target_session_attrs": "read-write",
}


class Address:
    def __init__(self, url: str) -> None:
        given = _parse(url)
        self.options = _DEFAULTS | given | {"client_encoding": "UTF8"}
        ports = given.get("port", "").split(",")
        hosts = given.get("host", "").split(",")
        places = (
            f"{host}:{port}" if port else host
            for host, port in zip(hosts, ports * len(hosts), strict=False)
        )
        self._name = f"postgresql://{','.join(places)}/{given.get('dbname', '')}"

    def __repr__(self) -> str:
        return self._name


def _parse(url: str) -> dict[str, str]:
    """libpq's own complaints quote the address, and so are never shown."""
    try:
        given = {name: str(value) for name, value in conninfo_to_dict(url).items()}
        # What a password's bare @ or / would leave in the parts that get logged.
        stray = "@" in given.get("host", "") + given.get("dbname", "")
        if not stray and re.fullmatch(r"[\d,]*", given.get("port", "")):
            return given
    except (psycopg.Error, UnicodeError):
        pass
    raise StoreError(
        "The database's address cannot be read. It should look like"
        " postgresql://user@host:5432/name, with any @ / ? or % in a password percent-encoded"
    )
