"""`bestpage fair-value`: the cancellation band that a poll of dealers gives."""

import json
from decimal import Decimal
from typing import Annotated

import typer

from terminal.pricing.fair_value import POLLS, PollBand, TwoWay
from terminal.pricing.parsing import parse_number
from terminal.protocol.errors import PlainError


def fair_value(
    quotes: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="BID/ASK",
            help="Three to five two-way quotes, such as 108.60/109.60.",
            show_default=False,
        ),
    ] = None,
    method: Annotated[
        str, typer.Option("--method", metavar="METHOD", help=f"{' or '.join(POLLS)}.")
    ] = "poll-2020",
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Work out fair value from a poll, and the band outside which a trade can be cancelled."""
    poll = POLLS.get(method.strip().lower())
    if poll is None:
        raise PlainError(f"--method must be {' or '.join(POLLS)}, not {method!r}.")
    two_ways = [_parse_quote(n, text) for n, text in enumerate(quotes or (), start=1)]
    band = poll(two_ways)
    if as_json:
        figures = {"bid": band.bid, "ask": band.ask, "low": band.low, "high": band.high}
        typer.echo(json.dumps(figures, default=float))
    else:
        _print_table(two_ways, band)


def _parse_quote(position: int, text: str) -> TwoWay:
    if text.count("/") != 1:
        raise PlainError(f"Quote {position} must be written BID/ASK, not {text!r}.")
    bid, offer = text.split("/")
    return (
        parse_number(f"The bid of quote {position}", bid),
        parse_number(f"The offer of quote {position}", offer),
    )


def _print_table(quotes: list[TwoWay], band: PollBand) -> None:
    rows = [("", "Bid ", "Offer ")]
    for n, (bid, offer) in enumerate(quotes):
        cells = _cell(bid, n in band.discarded_bids), _cell(offer, n in band.discarded_offers)
        rows.append((f"Quote {n + 1}", *cells))
    rows.append(("Fair value", _cell(band.bid), _cell(band.ask)))
    rows.append(("Band", _cell(band.low), _cell(band.high)))
    width = max(len(cell) for row in rows for cell in row[1:])
    for label, left, right in rows:
        typer.echo(f"{label:<10}  {left:>{width}}  {right:>{width}}".rstrip())
    typer.echo("* discarded")


def _cell(price: Decimal, discarded: bool = False) -> str:
    return f"{price:.3f}{'*' if discarded else ' '}"
