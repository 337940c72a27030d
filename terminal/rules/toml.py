"""Reads a TOML file into a typed structure, naming the field and the cause of any mistake."""

import re
import tomllib
from typing import TypeVar

import msgspec

from terminal.protocol.decoding import decode_text, exact_number
from terminal.protocol.errors import PlainError
from terminal.protocol.explain import explain

T = TypeVar("T")


class FieldError(PlainError):
    def __init__(self, source: str, place: str, cause: str) -> None:
        super().__init__(f"{source}: {place}: {cause}")
        self.place, self.cause = place, cause


def parse_toml(content: bytes, kind: type[T], source: str) -> T:
    try:
        fields = tomllib.loads(decode_text(content), parse_float=exact_number)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise PlainError(f"{source}: line {line} is not UTF-8; save the file as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise PlainError(f"{source}: not valid TOML: {error}{_quoted(content, error)}") from None
    except (ValueError, RecursionError):
        raise PlainError(f"{source}: a number is too long, or a list too deeply nested") from None
    if not fields:
        raise PlainError(f"{source}: the file is empty")
    try:
        return msgspec.convert(fields, kind)
    except msgspec.ValidationError as error:
        raise FieldError(source, *explain(error, fields, kind)) from None


def _quoted(content: bytes, error: tomllib.TOMLDecodeError) -> str:
    """The line at fault, which shows the field."""
    if (place := re.search(r"\(at line (\d+),", str(error))) is None:
        return ""
    line = decode_text(content).split("\n")[int(place[1]) - 1]
    return f": {line.strip()[:80]!r}"
