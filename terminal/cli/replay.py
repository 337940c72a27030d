"""`bestpage replay`: a file of commands through the real engine."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.options import Rulebooks
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import encode


def replay(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.jsonl", help="A command a line, with `at` and `by`.")
    ],
    rulebooks: Rulebooks = None,
) -> None:
    """Run commands through the engine and print the operator's view, one JSON object a line."""
    from terminal.rules.reference import reference_records
    from terminal.venue.replay import Replay

    reference = reference_records(rulebooks)
    try:
        content = file.read_bytes()
    except OSError as error:
        raise PlainError(f"Cannot read {file}: {error.strerror}") from None
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        # Windows PowerShell writes UTF-16.
        content = content.decode("utf-16", "replace").encode()
    for event in Replay(reference).run(content.removeprefix(b"\xef\xbb\xbf").splitlines()):
        sys.stdout.buffer.write(encode(event) + b"\n")
    sys.stdout.buffer.flush()
