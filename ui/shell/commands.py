"""Everything that a window can do, for its menus, its shortcuts and its palette."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QApplication, QWidget

from terminal.client.finding import bond_words
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import date_words
from ui.grid.grid import Grid
from ui.grid.page import FilterField
from ui.kit.buttons import perform, verb_caption, verb_refusal
from ui.kit.dialogs import NameDialog
from ui.kit.feature import Verb
from ui.kit.page import PULL_ALL_KEYS
from ui.shell.dock import Dock
from ui.shell.help import HelpDialog
from ui.shell.palette import Entry
from ui.shell.top_strip import role_words

if TYPE_CHECKING:
    from ui.shell.window import Window


def shell_verbs(window: Window) -> Iterator[Verb]:
    context, spaces = window.context, window.spaces

    def verb(title: str, run: Callable[[], object], shortcut: str = "", menu: str = "") -> Verb:
        return Verb(title, lambda *_: run(), shortcut=shortcut, menu=menu)

    def on_page(title: str, run: Callable[[Dock], object], shortcut: str) -> Verb:
        return Verb(
            title, lambda *_: run(_focused()), check=lambda *_: _focused(), shortcut=shortcut
        )

    def toggle_sound() -> None:
        context.settings.put("sound", on := not context.settings.get("sound", bool, False))
        window.announce(f"Alerts are {'heard as well as seen' if on else 'silent'}")

    def reset() -> None:
        spaces.reset()
        window.tick()
        window.focus_home()

    def new_workspace() -> None:
        NameDialog(context, "New workspace", spaces.add).show()

    yield verb("Find a command or bond", lambda: window.palette_box.open(), "Ctrl+K", "Help")
    yield verb("Keys and about Bestpage", lambda: HelpDialog(context).show(), "F1", "Help")
    yield verb("Open what is waiting", lambda: window.alert.open(), "F4")
    yield verb(
        "Switch between dark and light themes", window.terminal.switch_theme, "Ctrl+Shift+L", "View"
    )
    yield verb("Turn the alert sound on or off", toggle_sound, menu="View")
    yield verb("New workspace…", new_workspace, menu="View")
    yield verb("Reset this workspace", reset, menu="View")
    yield Verb(
        "Delete this workspace",
        lambda *_: spaces.delete(),
        check=lambda *_: spaces.require_own(),
        menu="View",
    )
    yield verb("Next workspace", partial(spaces.step, 1), "Ctrl+Tab")
    yield verb("Next page", partial(_step_page, window), "F8")
    yield verb("Filter this page", partial(_filter, window), "Ctrl+F")
    yield on_page("Export this page…", _export, "Ctrl+E")
    yield on_page("Float or dock this page", Dock.toggle_floating, "Ctrl+U")
    yield on_page("Close this page", Dock.close, "Ctrl+W")
    yield verb("Close this window", window.close, "Ctrl+Q", "View")


def subject_of(window: Window, verb: Verb) -> object:
    """The row under the keyboard if it fits, else the selected bond."""
    grid = QApplication.focusWidget()
    if isinstance(grid, Grid) and grid.context is window.context:
        for candidate, subject in grid.verbs(grid.current):
            if candidate is verb:
                return subject
    return window.context.listing if verb.subject is Listing else None


def entries(window: Window) -> Iterator[Entry]:
    context = window.context
    yield Entry("Pull all", PULL_ALL_KEYS[0], window.pull_all, "cancel quotes")
    for verb in context.verbs:
        subject = subject_of(window, verb)
        if verb.subject is None or subject is not None:
            on = f"{subject.name}   " if isinstance(subject, Listing) else ""
            yield Entry(
                verb_caption(context, verb, subject),
                on + (verb.shortcut or verb.key),
                partial(perform, context, verb, subject),
                verb.menu,
                str(verb_refusal(context, verb, subject) or ""),
            )
    for number, space in enumerate(window.spaces.all, 1):
        note = f"Workspace   Ctrl+{number}" if number < 10 else "Workspace"
        yield Entry(space.spec.title, note, partial(window.spaces.choose, space), "workspace")
    for spec in window.spaces.pages.values():
        yield Entry(spec.title, "Page", partial(window.go_to_page, spec.name), "page")
    for title, run in seat_choices(window, beside=False):
        yield Entry(f"Switch to {title}", "Practice", run, "cast seat")
    listings = [
        listing
        for listing in context.view.all(Listing)
        if context.me.operator or context.me.role(listing.market)
    ]
    for listing in sorted(listings, key=lambda listing: listing.maturity):
        market = context.market_name(listing.market)
        yield Entry(
            listing.name,
            f"{market} · {listing.isin} · {date_words(listing.maturity)}",
            partial(window.go_to_bond, listing.market, listing.isin),
            f"{bond_words(listing)} {market}",
        )


def seat_choices(window: Window, beside: bool) -> Iterator[tuple[str, Callable[[], None]]]:
    if window.terminal.can_switch_seat(window):
        for other in window.context.view.all(Participant):
            if other.code != window.context.firm:
                title = f"{other.code} · {other.name} · {role_words(other)}"
                yield title, partial(window.terminal.switch_seat, window, other.code, beside)


def _focused() -> Dock:
    widget: QWidget | None = QApplication.focusWidget()
    while widget is not None and not isinstance(widget, Dock):
        widget = widget.parentWidget()
    if widget is None:
        raise Refused(Reason.STATE, "Click in a page first")
    return widget


def _shown_docks(window: Window) -> list[Dock]:
    """From the one with the focus onwards."""
    docks = [dock for dock in window.spaces.current.docks.values() if dock.on_show]
    focus = QApplication.focusWidget()
    at = next((at for at, dock in enumerate(docks) if focus and dock.isAncestorOf(focus)), 0)
    return docks[at:] + docks[:at]


def _step_page(window: Window) -> None:
    if docks := _shown_docks(window):
        window.go_to_page(docks[1 % len(docks)].spec.name)


def _filter(window: Window) -> None:
    for dock in _shown_docks(window):
        if field := dock.findChild(FilterField):
            field.take_focus()
            return


def _export(dock: Dock) -> None:
    grid = QApplication.focusWidget()
    if found := grid if isinstance(grid, Grid) else dock.findChild(Grid):
        found.export()
    else:
        dock.context.shell.announce(f"{dock.spec.title} has no rows to export", "warning")
