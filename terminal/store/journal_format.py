"""How the journal's rows are written, and the checks that they are sound."""

from datetime import date, datetime
from zlib import crc32

from terminal.protocol.base import Record, type_name
from terminal.protocol.wire import decode_record
from terminal.store.database import ClockRow, Connection, Damage
from terminal.store.places import Place, store_at


def storable(key: str) -> str:
    """A command's id may hold any character, and PostgreSQL's text any but NUL."""
    return key.replace("%", "%25").replace("\0", "%00")


def checked(body: object, crc: object) -> bytes:
    """A database need not notice a changed digit in a price, so each row carries a checksum."""
    if not isinstance(body, bytes) or crc32(body) != crc:
        raise Damage("a row does not match its checksum")
    return body


def read_clock(db: Connection) -> ClockRow | None:
    if not (rows := db.rows("SELECT at, shown, day, practised FROM clock")):
        return None
    clock = ClockRow(*rows[0])
    try:
        datetime.fromisoformat(clock.at)
        datetime.fromisoformat(clock.shown)
        date.fromisoformat(clock.day)
        date.fromisoformat(clock.practised or clock.day)
    except (TypeError, ValueError):
        raise Damage("its clock cannot be read") from None
    return clock


def verify(db: Connection) -> None:
    """Reads the whole journal."""
    db.check_structure()
    db.rows("SELECT firm, type, id FROM parties LIMIT 0")
    for table in ("facts", "latest", "commands"):
        for body, crc in db.stream(f"SELECT body, crc FROM {table}"):
            checked(body, crc)


def verify_live(place: Place) -> None:
    with store_at(place).reading() as db:
        if db:
            verify(db)


def stored(place: Place, kind: type[Record]) -> list[Record]:
    """For a command that runs beside the venue."""
    with store_at(place).reading() as db:
        query = "SELECT body, crc FROM latest WHERE type = ? ORDER BY id"
        rows = db.stream(query, type_name(kind)) if db else ()
        return [decode_record(checked(*row)) for row in rows]
