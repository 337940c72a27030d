"""The trader's own lists of bonds, from any market."""

from functools import partial

from PySide6.QtGui import QCursor

from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from ui.cash.books import book_listing
from ui.kit.context import Context
from ui.kit.dialogs import NameDialog
from ui.kit.feature import Verb
from ui.kit.menus import popup_menu
from ui.kit.roles import trades_on_books
from ui.kit.widgets import literal

_KEY = "watchlists"


def watchlists(context: Context) -> dict[str, list[str]]:
    """Listing keys by the list's name."""
    return context.settings.get(_KEY, dict[str, list[str]], {}) or {"Watchlist": []}


def _toggle(context: Context, listing: Listing, name: str) -> None:
    lists = watchlists(context)
    if listing.key in lists[name]:
        lists[name].remove(listing.key)
        context.shell.announce(f"{listing.name} is off {name}")
    else:
        lists[name].append(listing.key)
        context.shell.announce(f"{listing.name} is on {name}, in the Best Page's list of markets")
    context.settings.put(_KEY, lists)


def _watch(context: Context, listing: Listing) -> None:
    listing, lists = book_listing(context, listing), watchlists(context)
    if len(lists) == 1:
        _toggle(context, listing, next(iter(lists)))
        return
    menu = popup_menu(context.shell.window())
    for name, keys in lists.items():
        action = menu.addAction(literal(name), partial(_toggle, context, listing, name))
        action.setCheckable(True)
        action.setChecked(listing.key in keys)
    menu.popup(QCursor.pos())


def _create(context: Context, name: str) -> None:
    if name in (lists := watchlists(context)):
        raise Refused(Reason.STATE, f"There is already a watchlist named {name}")
    context.settings.put(_KEY, lists | {name: []})
    context.shell.announce(f"{name} is ready: press W on a bond to add it")


def _delete(context: Context, name: str) -> None:
    if (lists := watchlists(context)).pop(name, None) is None:
        raise Refused(Reason.UNKNOWN, f"There is no watchlist {name}; there are {', '.join(lists)}")
    context.settings.put(_KEY, lists)


def _ask_new(context: Context, _: None) -> None:
    NameDialog(context, "New watchlist", partial(_create, context)).show()


def _ask_delete(context: Context, _: None) -> None:
    NameDialog(context, "Delete a watchlist", partial(_delete, context), action="Delete").show()


WATCHLIST_VERBS = (
    Verb(
        "Add to or remove from a watchlist",
        _watch,
        Listing,
        book_listing,
        key="W",
        shown_to=trades_on_books,
    ),
    Verb("New watchlist…", _ask_new, menu="View", shown_to=trades_on_books),
    Verb("Delete a watchlist…", _ask_delete, menu="View", shown_to=trades_on_books),
)
