"""Reads a TOML file into a typed structure, naming the field and the cause of any mistake."""

import tomllib
from decimal import Decimal
from typing import TypeVar

import msgspec

from terminal.protocol.errors import PlainError
from terminal.protocol.explain import explain

T = TypeVar("T")


def parse_toml(content: bytes, kind: type[T], source: str) -> T:
    try:
        wide = content.startswith((b"\xff\xfe", b"\xfe\xff"))
        text = content.decode("utf-16" if wide else "utf-8-sig")
        return msgspec.convert(tomllib.loads(text, parse_float=Decimal), kind)
    except UnicodeError:
        raise PlainError(f"{source}: the text is not UTF-8; save it as UTF-8") from None
    except tomllib.TOMLDecodeError as error:
        raise PlainError(f"{source}: not valid TOML: {error}") from None
    except msgspec.ValidationError as error:
        field, cause = explain(error)
        raise PlainError(f"{source}: {field}: {cause}") from None
