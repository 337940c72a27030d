"""A mistake in a drill file, and the line that it is on."""

import re
from collections import Counter
from collections.abc import Iterable
from difflib import get_close_matches

_HEADER = re.compile(r"\s*(\[\[?)\s*([\w.-]+)\s*\]")
_MOST_CHOICES = 24


class Mistake(Exception):
    """`place` is a key with its tables, such as `steps[0].until.side`."""

    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place}: {cause}")
        self.place, self.cause = place, cause


def require_one_of(name: object, known: Iterable[str], what: str, place: str) -> None:
    choices = list(known)
    if name in choices:
        return
    lowered = {choice.lower(): choice for choice in choices}
    if close := get_close_matches(str(name).lower(), lowered, n=1):
        hint = f"did you mean {lowered[close[0]]}?"
    elif not choices:
        hint = "there is none"
    else:
        more = "…" if len(choices) > _MOST_CHOICES else ""
        hint = f"choose from {', '.join(choices[:_MOST_CHOICES])}{more}"
    raise Mistake(place, f"{str(name)[:80]!r} is not {what}; {hint}")


def located(source: str, text: str, place: str, cause: str) -> str:
    """Lists count from 1 here, as people do."""
    line = _line_of(text, place)
    place = re.sub(r"\[(\d+)\]", lambda index: f"[{int(index[1]) + 1}]", place)
    return f"{source}: {f'line {line}: ' if line else ''}{place}: {cause}"


def _line_of(text: str, place: str) -> int:
    """The TOML reader keeps no lines, so this finds the deepest table and key that lead there."""
    table, best, depth, quoted = "", 0, -1, False
    counts: Counter[str] = Counter()
    for number, line in enumerate(text.split("\n"), 1):
        here = None
        if quoted:
            pass
        elif header := _HEADER.match(line):
            here = table = _table(header[2], header[1] == "[[", counts)
        elif key := re.match(r"\s*([\w.-]+)\s*=", line):
            here = f"{table}.{key[1]}".lstrip(".")
        quoted ^= line.count('"""') % 2 == 1
        if here and len(here) > depth and re.match(re.escape(here) + r"($|[.\[])", place):
            best, depth = number, len(here)
    return best


def _table(name: str, repeats: bool, counts: Counter[str]) -> str:
    path, parts = "", name.split(".")
    for depth, part in enumerate(parts, 1):
        path = f"{path}.{part}".lstrip(".")
        if repeats and depth == len(parts):
            counts[path] += 1
        if counts[path]:
            path = f"{path}[{counts[path] - 1}]"
    return path
