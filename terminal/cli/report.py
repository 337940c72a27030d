"""`bestpage report`: any report, from a venue's folder or database, or from a served venue."""

import os
import sys
from getpass import getpass
from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.stores import DatabaseUrl, StoreFolder, named_store
from terminal.client.entry import parse_day
from terminal.program import PASSWORD_VARIABLE
from terminal.protocol.errors import PlainError
from terminal.protocol.reports import Holds, Report, ReportName, ReportRequest
from terminal.protocol.words import counted

_OPERATOR = "OPS"


def report(
    name: Annotated[
        ReportName, typer.Argument(metavar="NAME", help=f"One of: {', '.join(ReportName)}.")
    ],
    who: Annotated[
        str | None,
        typer.Option(
            "--as",
            metavar="CODE",
            help=f"The firm; {_OPERATOR} unless given. With --venue, the user.",
        ),
    ] = None,
    first: Annotated[str | None, typer.Option("--from", metavar="DATE", help="First day.")] = None,
    last: Annotated[str | None, typer.Option("--to", metavar="DATE", help="Last day.")] = None,
    trade: Annotated[str, typer.Option(metavar="ID", help="Only this trade.")] = "",
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write .xlsx, .csv or, to confirm, .pdf.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON array.")] = False,
    decimal_comma: Annotated[
        bool, typer.Option("--decimal-comma", help="CSV with semicolons and decimal commas.")
    ] = False,
    data: StoreFolder = None,
    database: DatabaseUrl = None,
    venue: Annotated[
        str | None,
        typer.Option(
            metavar="URL", help=f"A served venue. It asks unless {PASSWORD_VARIABLE} is set."
        ),
    ] = None,
    authority: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="That venue's private certificate authority."),
    ] = None,
) -> None:
    """Print a report, or write it to a file."""
    from terminal.reports.output import check_suffix, write_report

    if out and as_json:
        raise PlainError("--json prints, and --out writes a file: give only one")
    if venue is not None and data:
        raise PlainError("--data reads a folder, and --venue asks a venue: give only one")
    if venue is not None and database is not None:
        raise PlainError("--database reads a journal, and --venue asks a venue: give only one")
    if venue is None and authority:
        raise PlainError("--authority is for a served venue: give --venue too")
    if out:
        check_suffix(name, out)
    request = ReportRequest(
        name,
        None if first is None else parse_day(first, "--from"),
        None if last is None else parse_day(last, "--to"),
        trade.strip().upper(),
    )
    if venue is None:
        store = named_store(data, database, or_practice=True)
        made = _from_store(store.address, (who or _OPERATOR).upper(), request)
    else:
        made = _from_venue(venue, authority, who, request)
    if out:
        write_report(made, out, decimal_comma=decimal_comma)
        typer.echo(f"Wrote {counted(len(made.rows), 'row')} to {out}. {made.totals}")
    elif as_json:
        _print_json(made)
    else:
        _print_table(made)


def report_job() -> None:
    from terminal.reports.builder import run_job

    run_job()


def _from_store(address: str, firm: str, request: ReportRequest) -> Report:
    from terminal.reports.builder import make_report
    from terminal.reports.job import Job

    return make_report(Job(address, firm, request))


def _from_venue(
    address: str, authority: Path | None, user: str | None, request: ReportRequest
) -> Report:
    import asyncio

    from terminal.client.remote import RemoteVenue

    venue, password = RemoteVenue(address, authority), os.environ.get(PASSWORD_VARIABLE)
    if not user:
        raise PlainError("Say whose login to use: give --as USER")
    if not (password or sys.stdin.isatty()):
        raise PlainError(f"There is no terminal to ask for the password: set {PASSWORD_VARIABLE}")

    async def fetch(secret: str) -> Report:
        await venue.log_in(user, secret)
        try:
            async with await venue.connect() as http:
                return await http.report(request)
        finally:
            await venue.log_out()

    return asyncio.run(fetch(password or getpass("Password: ")))


def _print_json(made: Report) -> None:
    import msgspec

    keys = [title.lower().replace(" ", "_") for title in made.columns]
    entries = [dict(zip(keys, row, strict=True)) for row in made.rows]
    sys.stdout.buffer.write(msgspec.json.encode(entries) + b"\n")
    sys.stdout.buffer.flush()


def _print_table(made: Report) -> None:
    from terminal.reports.output import cell_words, period_words

    def printable(text: str) -> str:
        """A participant's own words must not reach a terminal as control codes."""
        return text if text.isprintable() else repr(text)[1:-1]

    cells = ([printable(cell_words(cell)) for cell in made.cells(row)] for row in made.rows)
    lines = [list(made.columns), *cells]
    styles = [
        f"{'>' if holds in (Holds.WHOLE, Holds.DECIMAL) else '<'}{max(map(len, column))}"
        for holds, column in zip(made.columns.values(), zip(*lines, strict=True), strict=True)
    ]
    typer.echo(f"{made.title} for {made.firm}, {period_words(made)}\n{made.note}\n")
    for line in lines:
        typer.echo("  ".join(map(format, line, styles)).rstrip())
    typer.echo(f"\n{made.totals}")
