"""Turns the decoder's complaints into a field and a cause that a person can act on."""

import re

import msgspec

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


def explain(error: msgspec.ValidationError) -> tuple[str, str]:
    cause, _, place = (
        str(error).rpartition(" - at ") if " - at " in str(error) else (str(error), "", "")
    )
    path = place.rpartition("$")[2].strip("`.")
    if named := re.fullmatch(r"Object (missing required|contains unknown) field `(.*)`", cause):
        field = f"{path}.{named[2]}".lstrip(".")
        return field, "is missing" if named[1].startswith("missing") else "is not a known field"
    if value := re.fullmatch(r"Invalid (?:enum )?value (.*)", cause):
        return path, f"{value[1][:80]} is not one of the choices"
    if cause not in _CAUSES:
        cause = re.sub(r"`([a-z |]+)`", lambda kinds: _in_words(kinds[1]), cause)
        return path or "the message", cause[:1].lower() + cause[1:]
    return path, _CAUSES[cause]


def _in_words(kinds: str) -> str:
    return " or ".join(_WORDS.get(kind, kind) for kind in kinds.split(" | "))
