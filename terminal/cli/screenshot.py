"""`bestpage screenshot`: the real window on a live venue, with or without a display."""

import re
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Annotated

import typer

from terminal.cli.display import prepare_screenshot
from terminal.cli.instruments import Instruments
from terminal.cli.options import As, At, Data, Seed, data_folder, embedded_start
from terminal.protocol.errors import PlainError


def screenshot(
    out: Annotated[Path, typer.Option(metavar="F.png", help="Where to save the picture.")],
    firm: As = "MM1",
    at: At = None,
    page: Annotated[
        str | None, typer.Option(metavar="NAME", help="A page or workspace to bring forward.")
    ] = None,
    seed: Seed = 1,
    data: Data = None,
    instruments: Instruments = None,
    size: Annotated[str, typer.Option(metavar="WxH", help="The window's size.")] = "1920x1080",
    theme: Annotated[str | None, typer.Option(metavar="dark|light")] = None,
) -> None:
    """Save a picture of the terminal. Without --data it uses a new venue, and keeps nothing."""
    if (pixels := re.fullmatch(r"([1-7]?\d{3})x([1-7]?\d{3})", size)) is None:
        raise PlainError(f"--size {size!r} is not a width and a height like 1366x768")
    if not out.absolute().parent.is_dir():
        raise PlainError(f"--out: there is no folder {out.absolute().parent}")
    prepare_screenshot()

    from terminal.client.embedded import EmbeddedVenue

    with TemporaryDirectory(prefix="bestpage-") as scratch:
        folder = data_folder(data or Path(scratch))
        start = embedded_start(firm, at, seed, folder, None, instruments)
        venue = EmbeddedVenue(start)
        try:
            from ui.run import Shot, take_screenshot

            take_screenshot(
                venue, start.seat, folder, Shot(out, int(pixels[1]), int(pixels[2]), page, theme)
            )
        finally:
            venue.stop()
