"""`bestpage instruments`: the bonds in a file, as `--instruments` would list them."""

from __future__ import annotations

import json
from datetime import UTC, date, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from terminal.pricing.parsing import parse_date
from terminal.protocol.bonds import Bond
from terminal.protocol.errors import PlainError
from terminal.protocol.words import ROME, counted

if TYPE_CHECKING:
    from terminal.files.reading import Reading
    from terminal.protocol.records import Records

Instruments = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="A list of bonds, as CSV or xlsx, to add to the venue's."),
]

_COLUMNS = (
    "isin", "type", "coupon", "maturity", "issuer", "currency", "accrual_start", "first_coupon"
)  # fmt: skip


def instruments(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="CSV, text or a workbook.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON array.")] = False,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write a clean .csv or .xlsx.")
    ] = None,
    dates: Annotated[str | None, typer.Option(metavar="day-first|month-first")] = None,
    coupons: Annotated[str | None, typer.Option(metavar="percent|fraction")] = None,
    coupon_period: Annotated[str | None, typer.Option(metavar="year|payment")] = None,
    untyped: Annotated[
        str | None, typer.Option(metavar="skip|by-country", help="For bonds of no stated type.")
    ] = None,
    encoding: Annotated[
        str | None, typer.Option(metavar="NAME", help="The code page, if it is not Unicode.")
    ] = None,
    sheet: Annotated[str | None, typer.Option(metavar="NAME", help="A workbook's sheet.")] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="FIELD=LETTER", help="Correct a column, such as maturity=D."),
    ] = None,
    on: Annotated[
        str | None, typer.Option(metavar="YYYY-MM-DD", help="Skip bonds matured by this day.")
    ] = None,
) -> None:
    """Read a list of bonds. Skipped rows and their causes go to standard error."""
    given = {
        "dates": dates,
        "coupons": coupons,
        "coupon-period": coupon_period,
        "untyped": untyped,
        "encoding": encoding,
        "sheet": sheet,
    }
    answers = {name: answer for name, answer in given.items() if answer is not None}
    bonds = _read(file, answers, column or [], parse_date("--on", on) if on else None)
    rows = [[getattr(bond, name) for name in _COLUMNS] for bond in bonds]
    if out:
        from terminal.files.writer import write_table

        write_table(out, _COLUMNS, rows)
    if as_json:
        fields = [dict(zip(_COLUMNS, row, strict=True)) for row in rows]
        typer.echo(json.dumps(fields, default=lambda v: str(v) if type(v) is date else float(v)))
        return
    typer.echo(f"{'ISIN':<14}{'Type':<10}{'Coupon':>8}  {'Maturity':<12}{'Ccy':<5}Issuer")
    for bond in bonds:
        terms = f"{bond.type:<10}{bond.coupon:>8f}  {bond.maturity}  {bond.currency}"
        typer.echo(f"{bond.isin}  {terms}  {bond.issuer}".rstrip())


def bonds_to_list(file: Path | None) -> tuple[Bond, ...]:
    """For `--instruments`. It is read before anything starts, so a failure changes nothing."""
    if file is None:
        return ()
    advice = "Make a clean list with `bestpage instruments FILE --out CLEAN.csv`. "
    return tuple(_read(file, {}, [], None, advice))


def _read(
    file: Path, answers: dict[str, str], columns: list[str], day: date | None, advice: str = ""
) -> list[Bond]:
    from terminal.files.bonds import BondList
    from terminal.files.reading import Choices, read
    from terminal.files.source import from_file

    source = from_file(file)
    choices = Choices(dict(map(_column, columns)), answers)
    records = _built_in(day or datetime.now(ROME).date())
    reading = read(source, BondList, records, choices=choices)
    _check_answers(reading, answers)
    if reading.missing:
        raise PlainError(
            f"{source.name} has no column for {reading.missing}. Its columns are"
            f" {'; '.join(reading.labels[:26])}. {advice}Name one like --column maturity=D"
        )
    if reading.unanswered:
        doubts = " ".join(each.doubt for each in reading.unanswered)
        options = (
            " or ".join(f"--{each.name} {option}" for option in each.options)
            for each in reading.unanswered
        )
        raise PlainError(f"{source.name}: {doubts} {advice}Give {', and '.join(options)}")
    _report(source.name, reading, records)
    if not reading.taken:
        raise PlainError(f"{source.name} holds no bond that can be listed")
    return list(reading.taken.values())


def _report(name: str, reading: Reading[Bond], records: Records) -> None:
    from terminal.rules.imports.bonds import other_terms

    lines = [f"Skipped row {row.number}, {row.name}: {row.cause}" for row in reading.skipped]
    lines += [
        f"Row {number}, {bond.isin}: {cause}"
        for number, bond in reading.taken.items()
        if (cause := other_terms(records, bond))
    ]
    lines += [
        f"{each.doubt} Read with --{each.name} {each.answer}.".strip() for each in reading.questions
    ]
    lines += reading.notes
    if reading.skipped:
        read, skipped = counted(len(reading.taken), "bond"), counted(len(reading.skipped), "row")
        lines.append(f"{name}: {read} read, {skipped} skipped")
    if lines:
        typer.echo("\n".join(lines), err=True)


def _check_answers(reading: Reading[Bond], answers: dict[str, str]) -> None:
    from terminal.files.bonds import UNTYPED
    from terminal.files.coupons import PERIODS, SCALES
    from terminal.files.dates import ORDERS
    from terminal.files.encodings import CODE_PAGES

    offered = {
        "dates": ORDERS,
        "coupons": SCALES,
        "coupon-period": PERIODS,
        "untyped": UNTYPED,
        "encoding": CODE_PAGES,
    } | {question.name: question.options for question in reading.questions}
    for name, answer in answers.items():
        if name in offered and answer not in offered[name]:
            raise PlainError(f"--{name} must be one of {', '.join(offered[name])}, not {answer!r}")


def _column(text: str) -> tuple[str, int | None]:
    from terminal.files.bond_fields import FIELDS
    from terminal.files.cells import column_letters
    from terminal.files.fields import MOST_COLUMNS

    name, _, letters = (part.strip() for part in text.lower().partition("="))
    names = [field.name for field in FIELDS]
    places = {"none": None} | {
        column_letters(place).lower(): place for place in range(MOST_COLUMNS)
    }
    if name not in names or letters not in places:
        raise PlainError(
            f"--column {text!r} must be like maturity=D or issuer=none;"
            f" the fields are {', '.join(names)}"
        )
    return name, places[letters]


def _built_in(day: date) -> Records:
    from terminal.pricing.calendars import check_date
    from terminal.pricing.fixings import illustrative_fixings
    from terminal.protocol.day import TradingDay
    from terminal.protocol.records import Records
    from terminal.rules.reference import reference_records

    check_date("day", day)
    records = Records()
    today = TradingDay(day, datetime.max.replace(tzinfo=UTC), illustrative_fixings(day))
    for record in (*reference_records(), today):
        records.put(record)
    return records
