"""A login for each firm, with its random password in a file that only the host can read."""

import csv
import secrets
from collections.abc import Iterable
from pathlib import Path
from tempfile import NamedTemporaryFile

from terminal.store.database import StoreError
from terminal.store.logins import Login, Logins, hash_password

FILE_NAME = "demo-users.csv"


def add_demo_users(logins: Logins, folder: Path, firms: Iterable[str]) -> Path:
    """Logins that exist are kept, and so are their rows."""
    path = folder / FILE_NAME
    # Hexadecimal, since a spreadsheet takes a leading minus for a formula.
    new = {firm: secrets.token_hex(12) for firm in firms if logins.find(firm) is None}
    if new:
        # The file goes first: a login whose password was never written would be kept, and useless.
        try:
            _write(path, _read(path) | new)
        except (OSError, UnicodeError, csv.Error) as error:
            raise StoreError(f"Cannot update {path}: {error}") from None
        logins.add([Login(firm, firm, False, hash_password(new[firm])) for firm in new])
    return path


def _read(path: Path) -> dict[str, str]:
    lines = path.read_text("utf-8-sig").splitlines()[1:] if path.exists() else []
    return {row[0]: row[1] for row in csv.reader(lines) if len(row) == 2}


def _write(path: Path, passwords: dict[str, str]) -> None:
    with NamedTemporaryFile("w", encoding="utf-8", dir=path.parent, delete=False) as file:
        csv.writer(file, lineterminator="\n").writerows([("user", "password"), *passwords.items()])
    Path(file.name).replace(path)
