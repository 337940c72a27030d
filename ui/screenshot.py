"""A picture of the real window, once its pages have filled."""

import asyncio
import re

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
    spaces, name = window.spaces, _bare(wanted)
    for page in spaces.pages.values():
        if name in (_bare(page.name), _bare(page.title)):
            window.show_page(page.name)
            return
    for space in spaces.all:
        if name in (_bare(space.spec.name), _bare(space.spec.title)):
            spaces.choose(space)
            return
    known = ", ".join([*spaces.pages, *(space.spec.name for space in spaces.all)])
    raise PlainError(f"--page {wanted!r} is not a page of {window.context.firm}; there are {known}")


def _bare(name: str) -> str:
    return re.sub(r"\W|_", "", name.casefold())
