"""A picture of the real window, once its pages have filled."""

import asyncio
import re
from collections.abc import Callable
from functools import partial

from terminal.protocol.errors import PlainError
from ui.kit import theme
from ui.run import Shot
from ui.shell.window import Window
from ui.terminal import Terminal

_SETTLE_SECONDS = 2.5


async def save_picture(terminal: Terminal, seat: str, shot: Shot) -> None:
    terminal.settings.freeze()
    theme.apply(shot.theme or theme.current())
    terminal.first_size = (shot.width, shot.height)
    window = await terminal.take_seat(seat)
    if shot.page is not None:
        _bring_forward(window, shot.page)
    await asyncio.sleep(_SETTLE_SECONDS)
    window.tick()
    if not window.grab().save(str(shot.out), None if shot.out.suffix else "png"):
        raise PlainError(f"--out: cannot save a picture as {shot.out}; give a writable .png file")


def _bring_forward(window: Window, wanted: str) -> None:
    """By name or title, or else by a part of one."""
    spaces, name = window.spaces, _bare(wanted)
    places: list[tuple[str, str, Callable[[], object]]] = [
        *((each.spec.name, each.spec.title, partial(spaces.choose, each)) for each in spaces.all),
        *((key, page.title, partial(window.show_page, key)) for key, page in spaces.pages.items()),
    ]
    for fits in (str.__eq__, str.__contains__):
        for key, title, show in places:
            if name and (fits(_bare(key), name) or fits(_bare(title), name)):
                show()
                return
    known = ", ".join(dict.fromkeys(key for key, _, _ in places))
    raise PlainError(f"--page {wanted!r} is not a page of {window.context.firm}; there are {known}")


def _bare(name: str) -> str:
    return re.sub(r"\W|_", "", name.casefold())
