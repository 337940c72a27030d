"""Finds things by fragments, such as `btp 35`."""

from functools import lru_cache

from terminal.protocol.directory import Listing

_SHORTEST_INNER_FRAGMENT = 4


def matches(query: str, text: str) -> bool:
    """Each fragment must start a word, so that `35` finds 02/35 and not a 3.35 coupon."""
    text = _plain(text)
    starts = f" {text} {text.replace('/', ' ').replace('-', ' ')}"
    return all(fragment in starts for fragment in _fragments(query))


def bond_words(listing: Listing) -> str:
    return f"{listing.name} {listing.bond_type} {listing.isin} {listing.maturity.year}"


@lru_cache(maxsize=8)
def _fragments(query: str) -> list[str]:
    return [each if _is_code(each) else f" {each}" for each in _plain(query).split()]


def _is_code(fragment: str) -> bool:
    """The tail of an ISIN or a trade number. A year is not one."""
    year = len(fragment) == 4 and fragment.startswith("20")
    return len(fragment) >= _SHORTEST_INNER_FRAGMENT and fragment.isalnum() and not year


def _plain(text: str) -> str:
    return text.casefold().replace(",", ".")
