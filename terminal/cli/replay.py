"""`bestpage replay`: a file of commands through the real engine."""

import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from terminal.cli.options import Rulebooks
from terminal.protocol.decoding import decode_text
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import encode


class Report(StrEnum):
    COMMITMENTS = "commitments"


def replay(
    file: Annotated[
        Path, typer.Argument(metavar="FILE.jsonl", help="A command a line, with `at` and `by`.")
    ],
    rulebooks: Rulebooks = None,
    report: Annotated[
        Report | None, typer.Option(help="Print this report as one JSON array, and no events.")
    ] = None,
) -> None:
    """Run commands through the engine and print the operator's view, one JSON object a line."""
    from terminal.rules.reference import reference_records
    from terminal.venue.replay import Rejection, Replay

    played = Replay(reference_records(rulebooks), reporting=report is not None)
    for event in played.run(_lines(file)):
        if report is None:
            sys.stdout.buffer.write(encode(event) + b"\n")
        elif isinstance(event, Rejection):
            print(f"bestpage: line {event.line} was rejected: {event.reason}", file=sys.stderr)
    if report:
        lines = played.commitments.lines() if played.commitments else []
        sys.stdout.buffer.write(msgspec.json.format(msgspec.json.encode(lines)) + b"\n")
    sys.stdout.buffer.flush()


def _lines(file: Path) -> list[bytes]:
    """A byte that is not UTF-8 is passed on, so that only its own line is rejected."""
    try:
        content = decode_text(file.read_bytes(), "surrogateescape").encode(errors="surrogateescape")
    except OSError as error:
        raise PlainError(f"Cannot read {file}: {error.strerror}") from None
    except UnicodeError:
        raise PlainError(f"{file} is not UTF-8 or UTF-16 text; save it as UTF-8") from None
    if not content.strip():
        print(f"bestpage: {file} holds no commands", file=sys.stderr)
    elif len(content.strip().splitlines()) > 1 and _is_one_document(content):
        raise PlainError(f"{file} is one JSON document; write each command on a line of its own")
    return content.splitlines()


def _is_one_document(content: bytes) -> bool:
    try:
        msgspec.json.decode(content, type=msgspec.Raw)
    except (msgspec.DecodeError, RecursionError):
        return False
    return True
