"""How large a message may be. Both sides know these."""

from decimal import Decimal

from terminal.protocol.refusals import Reason, Refused

LARGEST_BODY_BYTES = 256 * 1024
DEEPEST_NESTING = 12
LONGEST_TEXT = 4000
LONGEST_LIST = 1000
MOST_DIGITS = 60
PAGE_SIZE = 500
SHORTEST_PASSWORD, LONGEST_PASSWORD = 10, 256


def check_shape(value: object, field: str = "", depth: int = 1) -> None:
    """Bounds decoded JSON whatever its type, so that a new message cannot forget to."""
    if isinstance(value, str):
        if len(value) > LONGEST_TEXT:
            raise _too_large(field, f"is longer than {LONGEST_TEXT:,} characters")
    elif isinstance(value, Decimal):
        if len(value.as_tuple().digits) > MOST_DIGITS:
            raise _too_large(field, f"has more than {MOST_DIGITS} digits")
    elif isinstance(value, dict | list):
        if depth > DEEPEST_NESTING:
            raise too_deep()
        if len(value) > LONGEST_LIST:
            raise _too_large(field, f"has more than {LONGEST_LIST:,} entries")
        if isinstance(value, list):
            for place, item in enumerate(value):
                check_shape(item, f"{field}[{place}]", depth + 1)
        else:
            for name, item in value.items():
                check_shape(name, field)
                check_shape(item, f"{field}.{name[:64]}".lstrip("."), depth + 1)


def too_deep() -> Refused:
    return _too_large("", f"is nested more than {DEEPEST_NESTING} deep")


def _too_large(field: str, cause: str) -> Refused:
    return Refused(Reason.MALFORMED, f"{field or 'the message'}: {cause}", field=field)
