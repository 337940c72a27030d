"""What a trader does to the quote sheet, by key, button, menu or palette."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import Any

from terminal.client.making.editing import Editor
from terminal.client.making.rows import Reference, SheetRow
from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.making.record import BondAllocation
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action, Role
from terminal.protocol.words import counted, size_words
from terminal.rules.making.allocation import allocated
from terminal.rules.permissions import permit, refusal_of
from ui.cash.books import book_listing
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.roles import has_role
from ui.making.desk import SHEET, QuoteDesk
from ui.making.lines import SheetLine

quotes_both_sides = has_role(Role.MARKET_MAKER, Role.LIQUIDITY_PROVIDER)
is_maker = has_role(Role.MARKET_MAKER)

STEPS = tuple(Decimal(step) for step in ("0.1", "0.25", "0.5", "1", "2", "5"))
"""In basis points."""

Edit = Callable[[Editor, SheetRow], SheetRow]


def step_of(context: Context) -> Decimal:
    chosen = context.settings.get("curve-step", str, "")
    return next((step for step in STEPS if str(step) == chosen), STEPS[1])


def attempt(context: Context, act: Callable[[], object]) -> None:
    if refusal := refusal_of(act):
        context.refuse(refusal, "Quote sheet", f"Nothing changed. {refusal}")


def which(context: Context, rows: Sequence[SheetRow]) -> str:
    return context.bond_name(rows[0].isin) if len(rows) == 1 else counted(len(rows), "bond")


def edit_rows(context: Context, keys: Sequence[str], edit: Edit, words: str) -> None:
    """Among several, a row that has matured since it was added is passed over."""
    desk = context.service(QuoteDesk)
    rows = [desk.sheet.rows[key] for key in keys if key in desk.sheet.rows]
    rows = [row for row in rows if not rows[1:] or context.view.get(Listing, row.key)]
    if rows:
        desk.change([edit(desk.editor, row) for row in rows], f"{which(context, rows)}: {words}")


def switch(context: Context, keys: Sequence[str]) -> None:
    """If any of them is on, all go off: the safe way round."""
    desk = context.service(QuoteDesk)
    if any(key in desk.sheet.runs for key in keys):
        desk.stop(keys)
    else:
        start(context, keys)


def start(context: Context, keys: Sequence[str]) -> None:
    desk = context.service(QuoteDesk)
    rows = [desk.sheet.rows[key] for key in keys]
    desk.change(rows, _quote_words(context, rows), start=True, ask=len(rows) > 1)


def add_listings(context: Context, listings: Sequence[Listing]) -> None:
    desk = context.service(QuoteDesk)
    new = [desk.editor.new_row(each) for each in listings if each.key not in desk.sheet.rows]
    if not new:
        raise Refused(Reason.STATE, "That is already on the sheet")
    desk.set_rows(new)
    context.shell.announce(f"Added {which(context, new)} to the quote sheet, switched off")


def _quote_words(context: Context, rows: Sequence[SheetRow]) -> str:
    sizes = sorted({row.size for row in rows})
    size = size_words(sizes[0]) + (f" to {size_words(sizes[-1])}" if sizes[1:] else "")
    return f"Quote {which(context, rows)}, {size} a side"


def _my_allocation(context: Context, _: None = None) -> list[Listing]:
    """Refuses if none of it may be quoted now."""
    context.session.require_live()
    view, firm = context.view, context.firm
    found = [
        listing
        for market in [each.market for each in view.all(BondAllocation) if each.firm == firm]
        for isin in sorted(allocated(view, firm, market))
        if (listing := view.get(Listing, listing_key(market, isin)))
    ]
    if not found:
        raise Refused(Reason.STATE, "No bonds are allocated to you this month")
    checks = [partial(permit, view, firm, Action.TWO_SIDED_QUOTE, e.market, e.isin) for e in found]
    if all(map(refusal_of, checks)):
        checks[0]()
    return found


def _quote_allocation(context: Context, _: None) -> None:
    desk = context.service(QuoteDesk)
    context.shell.show_page(SHEET).take_focus()

    def act() -> None:
        listings, sheet = _my_allocation(context), desk.sheet
        # They are listed at once, switched off, so that the trader sees what is to be confirmed.
        desk.set_rows(desk.editor.new_row(each) for each in listings if each.key not in sheet.rows)
        rows = [desk.editor.compliant(sheet.rows[each.key]) for each in listings]
        desk.change(rows, _quote_words(context, rows), start=True, ask=True)

    attempt(context, act)


def _add(context: Context, listing: Listing) -> None:
    book = book_listing(context, listing)
    if book.key not in context.service(QuoteDesk).sheet.rows:
        attempt(context, lambda: add_listings(context, [book]))
    context.shell.show_page(SHEET).reveal(book.key)


def _shift(context: Context, keys: Sequence[str], sign: int) -> None:
    step = sign * step_of(context)
    words = f"yields {step:+} bp".replace("-", "−")
    edit_rows(context, keys, lambda editor, row: editor.shifted(row, step), words)


def _has_rows(context: Context, _: None) -> None:
    if not context.service(QuoteDesk).sheet.rows:
        raise Refused(Reason.STATE, "The quote sheet is empty")


def _has_runs(context: Context, _: None) -> None:
    if not context.service(QuoteDesk).sheet.runs:
        raise Refused(Reason.STATE, "No row of the quote sheet is on")


def _on_selection(title: str, key: str, act: Callable[[Context, list[str]], None]) -> Verb:
    def run(context: Context, line: SheetLine) -> None:
        keys = context.service(QuoteDesk).selection() or [line.row.key]
        attempt(context, lambda: act(context, keys))

    return Verb(title, run, SheetLine, key=key, shown_to=quotes_both_sides)


def _edit(title: str, key: str, edit: Edit) -> Verb:
    words = title[0].lower() + title[1:]
    return _on_selection(title, key, lambda context, keys: edit_rows(context, keys, edit, words))


def _rebase(title: str, key: str, reference: Reference) -> Verb:
    return _edit(title, key, lambda editor, row: editor.rebased(row, reference))


def _on_sheet(title: str, keys: str, act: Callable[[Context, list[str]], None], check: Any) -> Verb:
    def run(context: Context, _: None) -> None:
        desk = context.service(QuoteDesk)
        attempt(context, lambda: act(context, list(desk.sheet.rows)))
        if desk.question:
            context.shell.show_page(SHEET).take_focus()

    return Verb(title, run, check=check, shortcut=keys, shown_to=quotes_both_sides, menu="Trade")


def _ask_for_benchmark(context: Context, _: list[str]) -> None:
    context.shell.show_page(SHEET).reveal("benchmark")


QUOTE_ALLOCATION = Verb(
    "Quote my allocation",
    _quote_allocation,
    check=_my_allocation,
    shortcut="F11",
    shown_to=is_maker,
    menu="Trade",
)
ALL_ON = _on_sheet("Switch the whole sheet on", "Alt+O", start, _has_rows)
ALL_OFF = _on_sheet(
    "Switch the whole sheet off",
    "Alt+X",
    lambda c, keys: c.service(QuoteDesk).stop(keys),
    _has_runs,
)
CURVE_UP = _on_sheet("Shift the curve up in yield", "Alt+Up", partial(_shift, sign=1), _has_rows)
CURVE_DOWN = _on_sheet(
    "Shift the curve down in yield", "Alt+Down", partial(_shift, sign=-1), _has_rows
)

REFERENCE_VERBS = (
    _rebase("Fix at my price", "P", Reference.PRICE),
    _rebase("Fix at my yield", "Y", Reference.YIELD),
    _rebase("Peg to the mid", "M", Reference.MID),
    _on_selection("Peg to a benchmark…", "K", _ask_for_benchmark),
)

SHEET_VERBS = (
    QUOTE_ALLOCATION,
    ALL_ON,
    ALL_OFF,
    CURVE_UP,
    CURVE_DOWN,
    Verb(
        "Add to the quote sheet",
        _add,
        Listing,
        book_listing,
        "Alt+A",
        shown_to=quotes_both_sides,
    ),
    _on_selection("Switch on or off", "Space", switch),
    _on_selection("Refill", "R", start),
    _edit("Up a tick", "Ctrl+Up", lambda editor, row: editor.moved(row, 1)),
    _edit("Down a tick", "Ctrl+Down", lambda editor, row: editor.moved(row, -1)),
    _on_selection("Up a step in yield", "Ctrl+Shift+Up", partial(_shift, sign=1)),
    _on_selection("Down a step in yield", "Ctrl+Shift+Down", partial(_shift, sign=-1)),
    _edit("Wider", "Ctrl+Right", lambda editor, row: editor.widened(row, 1)),
    _edit("Narrower", "Ctrl+Left", lambda editor, row: editor.widened(row, -1)),
    _edit("Larger", "Ctrl+Shift+Right", lambda editor, row: editor.resized(row, 1)),
    _edit("Smaller", "Ctrl+Shift+Left", lambda editor, row: editor.resized(row, -1)),
    *REFERENCE_VERBS,
    _on_selection(
        "Remove from the sheet", "Del", lambda c, keys: c.service(QuoteDesk).remove(keys)
    ),
)
