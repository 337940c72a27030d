"""The rulebooks, bonds and cast that a venue starts with."""

import csv
from datetime import date
from decimal import Decimal
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from terminal.protocol.base import Record
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.directory import Instrument
from terminal.protocol.errors import PlainError
from terminal.protocol.rulebook import Rulebook
from terminal.rules.cast import cast
from terminal.rules.listings import bond_name
from terminal.rules.rulebooks import parse_rulebook

_RESOURCES = files("resources")


def reference_records(rulebook_folder: Path | None = None) -> list[Record]:
    return [*load_rulebooks(rulebook_folder), *cast(), *built_in_bonds()]


def load_rulebooks(folder: Path | None = None) -> list[Rulebook]:
    """The built-in rulebooks. One in `folder` replaces the built-in one for its market."""
    rulebooks = _read_folder(_RESOURCES / "rulebooks")
    if folder is not None:
        try:
            own = _read_folder(folder)
        except OSError as error:
            raise PlainError(
                f"Cannot read rulebooks from {error.filename}: {error.strerror}"
            ) from None
        if not own:
            raise PlainError(f"There is no .toml rulebook in {folder}")
        if unknown := sorted(own.keys() - rulebooks.keys()):
            raise PlainError(
                f"{folder}: market: no participant has a role on {unknown[0]!r};"
                f" choose one of {', '.join(rulebooks)}"
            )
        rulebooks |= own
    return sorted(rulebooks.values(), key=lambda rulebook: rulebook.position)


def built_in_bonds() -> list[Instrument]:
    bonds = [
        Bond(
            isin=row["isin"],
            type=BondType(row["type"]),
            issuer=row["issuer"],
            currency=row["currency"],
            coupon=Decimal(row["coupon"]),
            maturity=date.fromisoformat(row["maturity"]),
            accrual_start=date.fromisoformat(start) if (start := row["accrual_start"]) else None,
        )
        for row in _bond_rows()
    ]
    return [Instrument(bond, bond_name(bond)) for bond in bonds]


def reference_yields() -> dict[str, float]:
    """Yields of 13 March 2026 by ISIN: where the practice curves start, not current prices."""
    rows = _bond_rows()
    return {row["isin"]: float(row["reference_yield"]) for row in rows if row["reference_yield"]}


def _bond_rows() -> list[dict[str, str]]:
    return list(csv.DictReader((_RESOURCES / "bonds.csv").read_text("utf-8").splitlines()))


def _read_folder(folder: Traversable) -> dict[str, Rulebook]:
    rulebooks: dict[str, Rulebook] = {}
    sources: dict[str, str] = {}
    for file in sorted(folder.iterdir(), key=lambda file: file.name):
        # macOS and editors leave hidden companions, such as ._ebm.toml.
        if file.name.lower().endswith(".toml") and not file.name.startswith("."):
            rulebook = parse_rulebook(file.read_bytes(), file.name)
            if (first := sources.setdefault(rulebook.market, file.name)) != file.name:
                raise PlainError(f"{file.name}: market: {first} is for {rulebook.market} too")
            rulebooks[rulebook.market] = rulebook
    return rulebooks
