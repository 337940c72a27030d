"""Who is shown a page, a workspace or a verb."""

from collections.abc import Callable

from terminal.protocol.directory import Participant
from terminal.protocol.rulebook import Role


def has_role(*roles: Role) -> Callable[[Participant], bool]:
    """On any market."""
    return lambda me: any(role in roles for role in me.roles.values())


def is_operator(me: Participant) -> bool:
    return me.operator


def is_member(me: Participant) -> bool:
    return not me.operator


trades_on_books = has_role(Role.MARKET_MAKER, Role.LIQUIDITY_PROVIDER, Role.PRICE_TAKER)
