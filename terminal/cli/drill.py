"""`bestpage drill`: list the drills, play one without a window, or check a trainer's file."""

import sys
from enum import StrEnum
from io import TextIOWrapper
from pathlib import Path
from typing import Annotated

import msgspec
import typer

from terminal.protocol.errors import PlainError

drill = typer.Typer(help="List, play and check training drills.", rich_markup_mode=None)

Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


class Who(StrEnum):
    MODEL = "model"
    IDLE = "idle"


@drill.callback()
def _tolerate_any_locale() -> None:
    if isinstance(sys.stdout, TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")


@drill.command("list")
def list_drills(
    folder: Annotated[
        Path | None, typer.Argument(metavar="[FOLDER]", help="Your own, in place of the built-in.")
    ] = None,
    as_json: Json = False,
) -> None:
    """List the drills, in the order in which to take them."""
    from terminal.rules.training.catalogue import built_in_drills, load_drills

    files = load_drills(folder) if folder else built_in_drills()
    if as_json:
        keys = ("title", "summary", "seat", "market", "minutes", "pass_mark", "seed")
        _print_json(
            [{"name": f.name} | {key: getattr(f.drill, key) for key in keys} for f in files]
        )
        return
    width = max(len(file.name) for file in files)
    for name, _, _, each in files:
        print(f"{name:{width}}  {each.seat:4}  {each.minutes:2} min  {each.title}")


@drill.command()
def run(
    name: Annotated[str, typer.Argument(metavar="NAME", help="A built-in drill, or a .toml file.")],
    player: Annotated[
        Who, typer.Option(help="The model makes the drill's own moves; the idle one makes none.")
    ] = Who.MODEL,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="By default the drill's own.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Play a drill on a new practice venue, and print its debrief."""
    from terminal.rules.reference import reference_records
    from terminal.rules.training.catalogue import find_drill
    from terminal.training.players import ModelPlayer, Player
    from terminal.training.rehearsal import Rehearsal

    file = find_drill(name)
    rehearsal = Rehearsal(reference_records(), file, file.drill.seed if seed is None else seed)
    debrief = rehearsal.play(ModelPlayer if player is Who.MODEL else Player).debrief
    assert debrief
    if as_json:
        fields = msgspec.to_builtins(debrief)
        _print_json({key: fields[key] for key in fields if key not in ("type", "attempt")})
        return
    print(f"{debrief.title}, seed {debrief.seed}, {player} player")
    for mark in debrief.marks:
        print(f"{mark.earned:4}/{mark.marks:<3} {mark.words}: {mark.reason}")
    print(debrief.verdict)


@drill.command()
def check(
    path: Annotated[Path, typer.Argument(metavar="FILE", help="A drill, or a folder of them.")],
    seeds: Annotated[
        int, typer.Option(metavar="N", min=1, max=100, help="Play it on this many seeds.")
    ] = 1,
) -> None:
    """Name the place and cause of a mistake in a drill, and play it to prove it passable."""
    from terminal.rules.reference import reference_records
    from terminal.rules.training.catalogue import load_drills
    from terminal.training.proof import prove

    faults = []
    for file in load_drills(path):
        try:
            print(f"{file.source}: {prove(reference_records(), file, seeds)}", flush=True)
        except PlainError as error:
            faults.append(str(error))
    if faults:
        raise PlainError("\n".join(faults))


def _print_json(value: object) -> None:
    sys.stdout.buffer.write(msgspec.json.format(msgspec.json.encode(value)) + b"\n")
    sys.stdout.buffer.flush()
