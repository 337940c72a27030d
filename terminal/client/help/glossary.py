"""The market's words."""

from functools import cache

from msgspec import Struct

from terminal.client.finding import matches
from terminal.client.help.texts import read_texts


class Term(Struct, frozen=True, forbid_unknown_fields=True):
    name: str
    meaning: str
    also: str = ""
    articles: tuple[str, ...] = ()


@cache
def terms() -> list[Term]:
    return read_texts("glossary", "term", list[Term])


def look_up(query: str) -> list[Term]:
    """The term of that name first, then those that it names, then those that mention it."""

    def distance(term: Term) -> tuple[bool, ...]:
        exact = term.name.casefold() == query.strip().casefold()
        return not exact, not matches(query, term.name), not matches(query, term.also)

    found = [term for term in terms() if matches(query, f"{term.name} {term.also} {term.meaning}")]
    return sorted(found, key=distance)
