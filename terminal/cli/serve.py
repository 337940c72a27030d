"""`bestpage serve`: a venue for several desks."""

from pathlib import Path
from typing import Annotated

import typer

from terminal.cli.instruments import Instruments, bonds_to_list
from terminal.cli.options import Rulebooks, Seed, VenueData, data_folder
from terminal.cli.stores import DatabaseUrl, named_database
from terminal.client.entry import parse_time
from terminal.protocol.errors import PlainError
from terminal.protocol.wire import DEFAULT_PORT

_LEASE_SECONDS = 3.0


def serve(
    data: VenueData,
    port: Annotated[int, typer.Option(metavar="N", help="0 picks a free one.")] = DEFAULT_PORT,
    host: Annotated[
        str,
        typer.Option(metavar="ADDRESS", help="Where to listen. Beyond loopback, TLS is needed."),
    ] = "127.0.0.1",
    at: Annotated[
        str | None,
        typer.Option(metavar="HH:MM", help="Run a simulated clock from this Rome time."),
    ] = None,
    no_simulation: Annotated[
        bool, typer.Option("--no-simulation", help="Only people quote and trade.")
    ] = False,
    demo_users: Annotated[
        bool,
        typer.Option("--demo-users", help="Add a login per firm; see DIR/demo-users.csv."),
    ] = False,
    tls_cert: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The certificate chain, in PEM format.")
    ] = None,
    tls_key: Annotated[Path | None, typer.Option(metavar="FILE", help="Its private key.")] = None,
    no_tls: Annotated[
        bool, typer.Option("--no-tls", help="Go beyond loopback unencrypted.")
    ] = False,
    seed: Seed = 1,
    instruments: Instruments = None,
    rulebooks: Rulebooks = None,
    database: DatabaseUrl = None,
    lease: Annotated[
        float | None,
        typer.Option(
            metavar="SECONDS",
            help=f"The silence that deposes a leader; {_LEASE_SECONDS:g} unless given.",
        ),
    ] = None,
) -> None:
    """Run a venue that terminals and scripts log in to. It logs JSON lines to standard error."""
    start = None if at is None else parse_time(at, "--at")
    if not 0 <= port <= 65535:
        raise PlainError(f"--port {port} is not a port from 0 to 65535")
    if tls_key and not tls_cert:
        raise PlainError("--tls-key needs its certificate: give --tls-cert too")
    if tls_cert and no_tls:
        raise PlainError("--tls-cert and --no-tls contradict each other; give one")
    shared = named_database(database)
    if lease is not None and shared is None:
        raise PlainError("--lease is for venues that share a database: give --database too")
    if lease is not None and not 0.5 <= lease <= 600:
        raise PlainError(f"--lease {lease:g} is not from 0.5 to 600 seconds")

    bonds = bonds_to_list(instruments)

    from terminal.server.listener import bind, tls_context

    tls = tls_context(tls_cert, tls_key) if tls_cert else None
    with bind(host, port, beyond_loopback=tls is not None or no_tls) as listener:
        from terminal.server.served import Served

        served = Served(
            folder=data_folder(data),
            listener=listener,
            tls=tls,
            at=start,
            seed=None if no_simulation else seed,
            demo_users=demo_users,
            rulebooks=rulebooks,
            bonds=bonds,
        )
        if shared:
            served.run_on(shared, lease or _LEASE_SECONDS)
        else:
            served.run_alone()
