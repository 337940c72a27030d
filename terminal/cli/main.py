"""The `bestpage` command. Each subcommand imports its heavy parts only when it runs."""

import os
import sys

import typer

from terminal.cli.backup import backup, restore
from terminal.cli.desktop import desktop_entry
from terminal.cli.drill import drill
from terminal.cli.fair_value import fair_value
from terminal.cli.instruments import instruments
from terminal.cli.price import price
from terminal.cli.replay import replay
from terminal.cli.repo import repo
from terminal.cli.report import report, report_job
from terminal.cli.screenshot import screenshot
from terminal.cli.serve import serve
from terminal.cli.users import users
from terminal.cli.window import window
from terminal.program import VenueProcess
from terminal.protocol.errors import PlainError

app = typer.Typer(add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.callback(invoke_without_command=True)(window)
for command in (screenshot, serve, backup, restore, price, repo, fair_value, instruments, replay):
    app.command()(command)
app.command()(report)
app.command()(desktop_entry)
app.command(hidden=True)(report_job)
app.add_typer(drill, name="drill")
app.add_typer(users, name="users")


@app.command(hidden=True)
def embedded_venue() -> None:
    from terminal.server.embedded import run_embedded

    run_embedded()


def main(venue: VenueProcess | None = None) -> None:
    """`venue` was launched ahead, in case the terminal opens on the practice market."""
    try:
        app(prog_name="bestpage", obj=venue)
    except PlainError as error:
        sys.exit(f"bestpage: {error}")
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough. Python must not flush to it at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
