"""Importing from spreadsheets. The reader loads only when its window is first opened."""

from collections.abc import Callable
from functools import partial

from terminal.protocol.directory import Participant
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Role
from ui.kit.context import Context
from ui.kit.feature import Feature, Verb, everyone
from ui.kit.roles import has_role, is_member


def check_keeps_reference_data(context: Context, _: object = None) -> None:
    if not (context.me.operator or context.session.welcome.controls_clock):
        cause = "Only the operator, or the owner of a practice venue, may import these"
        raise Refused(Reason.ROLE, cause)


def open_importer(name: str, context: Context, _: object = None) -> None:
    from ui.files.window import show_importer

    show_importer(context, name)


def paste_into(name: str, context: Context) -> None:
    from ui.files.window import paste_or_ask

    paste_or_ask(context, name)


def _verb(
    name: str,
    page: str = "",
    shown_to: Callable[[Participant], bool] = everyone,
    check: Callable[[Context, object], None] | None = None,
) -> Verb:
    return Verb(
        f"Import {name}…",
        partial(open_importer, name),
        check=check,
        button_on=(page,) if page else (),
        shown_to=shown_to,
        menu="File",
    )


FEATURE = Feature(
    verbs=(
        Verb("Import…", partial(open_importer, ""), shortcut="Ctrl+Shift+I", menu="File"),
        _verb("a quote sheet", shown_to=has_role(Role.MARKET_MAKER, Role.LIQUIDITY_PROVIDER)),
        _verb("an RFQ list", shown_to=has_role(Role.END_USER)),
        _verb("allocations", "allocations", has_role(Role.END_USER)),
        _verb("opening positions", shown_to=is_member),
        _verb("bonds", "instruments", check=check_keeps_reference_data),
        _verb("index values", check=check_keeps_reference_data),
    )
)
