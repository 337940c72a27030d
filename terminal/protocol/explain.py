"""Turns the decoder's complaints into a field and a cause that a person can act on."""

import re
from difflib import get_close_matches
from enum import EnumType
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

import msgspec
from msgspec import Struct

from terminal.protocol.base import type_name

_WORDS = {
    "int": "a whole number",
    "float": "a number",
    "decimal": "a decimal number",
    "str": "text",
    "bool": "true or false",
    "array": "a list",
    "object": "a group of fields",
    "null": "nothing",
    "datetime": "a date and time",
    "date": "a date",
    "time": "a time",
}
_CAUSES = {
    "Invalid decimal string": "not a decimal number; write it like 99.54",
    "Invalid RFC3339 encoded datetime": "not a date and time like 2026-12-21T09:00:00+01:00",
    "Invalid RFC3339 encoded date": "not a date like 2026-12-21",
    "Invalid RFC3339 encoded time": "not a time like 08:15:00",
    "Expected `datetime` with a timezone component": "needs an offset from UTC, such as +01:00",
}
_COMPLAINT = re.compile(r"(.*?)(?: - at (`key` in )?`\$([\w.\[\]]*)`)?", re.DOTALL)
_STEP = re.compile(r"\.(\w+)|\[(\d+|\.\.\.)\]")
_FIELD = re.compile(r"Object (missing required|contains unknown) field `(.*)`", re.DOTALL)
_MOST_CHOICES = 16


def explain(
    error: msgspec.ValidationError, fields: object = None, kind: Any = None
) -> tuple[str, str]:
    """Given the `fields` that failed to become a `kind`, it also names keys and choices."""
    complaint = _COMPLAINT.fullmatch(str(error))
    assert complaint is not None
    cause, in_key, place = complaint[1], complaint[2], complaint[3] or ""
    try:
        path, expected = _follow(place, fields, kind)
    except (LookupError, TypeError):
        path, expected = place.lstrip("."), None
    if named := _FIELD.fullmatch(cause):
        field = f"{path}.{named[2][:80]}".lstrip(".")
        if named[1].startswith("missing"):
            return field, "is missing"
        return field, "is not a known field" + _nearest(named[2], list(_field_types(expected)))
    if value := re.fullmatch(r"Invalid (?:enum )?value (.*)", cause):
        choices = _choices(get_args(expected)[0] if in_key and expected else expected)
        few = 0 < len(choices) <= _MOST_CHOICES
        hint = f": {', '.join(choices)}" if few else _nearest(value[1].strip("'"), choices)
        return path or "the message", f"{value[1][:80]} is not one of the choices{hint}"
    if (plain := _CAUSES.get(cause)) is None:
        plain = re.sub(r"`([a-z |]+)`", lambda kinds: _in_words(kinds[1]), cause)
    return path or "the message", plain[:1].lower() + plain[1:]


def _follow(place: str, value: Any, kind: Any) -> tuple[str, Any]:
    """The place with its keys, which the decoder writes as `[...]`, and the type due there."""
    path = ""
    for name, index in _STEP.findall(place):
        narrowed = _narrow(kind, value)
        if name == "type" and name not in _field_types(narrowed):
            return f"{path}.type".lstrip("."), kind
        if name:
            path, value, kind = f"{path}.{name}", value[name], _field_types(narrowed)[name]
        elif index == "...":
            kind = get_args(narrowed)[1]
            key = next((key for key, each in value.items() if not _fits(each, kind)), None)
            path, value = f"{path}.{key}", value[key]
        else:
            path, value, kind = f"{path}[{index}]", value[int(index)], get_args(narrowed)[0]
    return path.lstrip("."), _narrow(kind, value)


def _narrow(kind: Any, value: object) -> Any:
    """Without its constraints; of a union, the member that the value was meant to be."""
    if get_origin(kind) is Annotated:
        return _narrow(get_args(kind)[0], value)
    if get_origin(kind) not in (Union, UnionType):
        return kind
    members = [member for member in get_args(kind) if member is not NoneType]
    if len(members) > 1 and isinstance(value, dict):
        members = [each for each in members if _choices(each) == [value.get("type")]]
    return _narrow(members[0], value) if len(members) == 1 else kind


def _fits(value: object, kind: Any) -> bool:
    try:
        msgspec.convert(value, kind)
    except msgspec.ValidationError:
        return False
    return True


def _field_types(kind: Any) -> dict[str, Any]:
    if isinstance(kind, type) and issubclass(kind, Struct):
        return {field.encode_name: field.type for field in msgspec.structs.fields(kind)}
    return {}


def _choices(kind: Any) -> list[str]:
    if isinstance(kind, EnumType):
        return list(map(str, kind))
    if isinstance(kind, type) and issubclass(kind, Struct):
        return [type_name(kind)]
    if get_origin(kind) is Literal:
        return [str(choice) for choice in get_args(kind)]
    return [choice for member in get_args(kind) for choice in _choices(member)]


def _nearest(typed: str, choices: list[str]) -> str:
    close = get_close_matches(typed[:80].lower(), choices, n=1)
    return f"; did you mean {close[0]}?" if close else ""


def _in_words(kinds: str) -> str:
    return " or ".join(_WORDS.get(kind, kind) for kind in kinds.split(" | "))
