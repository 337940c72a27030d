"""Reads a saved sheet. One damaged row does not cost the others."""

from collections.abc import Iterable
from contextlib import suppress

import msgspec

from terminal.client.making.rows import SheetRow, check_figures
from terminal.protocol.refusals import Refused


def read_rows(saved: Iterable[object]) -> dict[str, SheetRow]:
    rows = {}
    for item in saved:
        with suppress(msgspec.ValidationError, Refused):
            check_figures(row := msgspec.convert(item, SheetRow))
            rows[row.key] = row
    return rows
