"""`bestpage price`: a bond's yield from its price, or its price from a yield."""

import json
from decimal import Decimal
from typing import Annotated, Any

import typer

from terminal.pricing.conventions import CONVENTIONS
from terminal.pricing.parsing import parse_bond_type, parse_date, parse_nominal, parse_number
from terminal.protocol.bonds import Bond, BondType, Fixings
from terminal.protocol.errors import PlainError

# The JSON key of each figure, with its label and format in the table.
_ROWS = {
    "clean_price": ("Clean price", ".6f"),
    "yield": ("Yield, %", "z.6f"),
    "accrued": ("Accrued", ".6f"),
    "dirty_price": ("Dirty price", ".6f"),
    "modified_duration": ("Modified duration", ".6f"),
    "bpv": ("BPV", ".6f"),
    "index_ratio": ("Index ratio", ".5f"),
    "accrued_cash": ("Accrued cash", ",.2f"),
    "cash": ("Cash", ",.2f"),
}


def option(name: str, metavar: str, help_text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help_text, show_default=False)


Type = Annotated[str, option("--type", "TYPE", f"One of {', '.join(BondType)}.")]
Coupon = Annotated[
    str | None,
    option(
        "--coupon",
        "PERCENT",
        "Percent a year; not needed for a BOT, CTZ or STRIP. For a CCTEU, the whole "
        "current rate, or the spread if --euribor is given.",
    ),
]
Maturity = Annotated[str, option("--maturity", "DATE", "Maturity, as YYYY-MM-DD.")]
AccrualStart = Annotated[
    str | None,
    option("--accrual-start", "DATE", "When interest began. Without it, coupons are regular."),
]
FirstCoupon = Annotated[
    str | None, option("--first-coupon", "DATE", "The first coupon's date, if it is long.")
]
IndexRatio = Annotated[
    str | None, option("--index-ratio", "RATIO", "For a BTPEI. Without it, cash is real.")
]


def price(
    *,
    bond_type: Type,
    coupon: Coupon = None,
    maturity: Maturity,
    accrual_start: AccrualStart = None,
    first_coupon: FirstCoupon = None,
    settle: Annotated[str, option("--settle", "DATE", "The settlement date.")],
    clean_price: Annotated[
        str | None, option("--price", "PRICE", "The clean price per 100, to find the yield.")
    ] = None,
    yield_percent: Annotated[
        str | None, option("--yield", "PERCENT", "The yield, to find the price.")
    ] = None,
    euribor: Annotated[
        str | None,
        option("--euribor", "PERCENT", "For a CCTEU. The yield is then the discount margin."),
    ] = None,
    index_ratio: IndexRatio = None,
    nominal: Annotated[
        str | None, option("--nominal", "AMOUNT", "Also show the cash for this nominal.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Work out a bond's price or yield, accrued interest, duration and BPV."""
    # QuantLib is slow to load, and every other command imports this module.
    from terminal.pricing.valuation import Valuation

    bond = parse_bond(bond_type, coupon, maturity, accrual_start, first_coupon)
    valuation = Valuation(
        bond,
        parse_date("--settle", settle),
        parse_euribor(bond, euribor),
        index_ratio=None if index_ratio is None else parse_number("--index-ratio", index_ratio),
    )
    if clean_price is not None and yield_percent is None:
        clean = parse_number("--price", clean_price)
        rate = valuation.yield_at(float(clean))
    elif yield_percent is not None and clean_price is None:
        rate = float(parse_number("--yield", yield_percent))
        clean = Decimal(repr(valuation.price_at(rate)))
    else:
        raise PlainError("Give exactly one of --price and --yield.")

    figures: dict[str, Decimal | float] = {
        "clean_price": clean,
        "yield": rate,
        "accrued": valuation.accrued,
        "dirty_price": clean + valuation.accrued,
        "modified_duration": valuation.modified_duration(float(clean)),
        "bpv": valuation.bpv(float(clean)),
    }
    if index_ratio is not None:
        figures["index_ratio"] = valuation.index_ratio
    if nominal is not None:
        size = parse_nominal("--nominal", nominal)
        figures["accrued_cash"] = valuation.accrued_cash(size)
        figures["cash"] = valuation.cash(clean, size)

    if as_json:
        typer.echo(json.dumps(figures, default=float))
        return
    labels = {key: label for key, (label, _) in _ROWS.items()}
    if euribor is not None:
        labels["yield"] = "Discount margin, %"
    elif CONVENTIONS[bond.type].indexed:
        labels["yield"] = "Real yield, %"
        if index_ratio is None:
            labels |= {"accrued_cash": "Real accrued cash", "cash": "Real cash"}
    print_table({labels[key]: format(value, _ROWS[key][1]) for key, value in figures.items()})


def parse_bond(
    bond_type: str,
    coupon: str | None,
    maturity: str,
    accrual_start: str | None,
    first_coupon: str | None,
) -> Bond:
    """A bond known only by the terms on the command line."""
    kind = parse_bond_type("--type", bond_type)
    if coupon is None and CONVENTIONS[kind].coupons_a_year:
        raise PlainError(f"--coupon is missing: the type {kind} pays coupons.")
    return Bond(
        isin="",
        type=kind,
        issuer="",
        currency="DKK" if kind is BondType.DGB else "EUR",
        coupon=Decimal(0) if coupon is None else parse_number("--coupon", coupon),
        maturity=parse_date("--maturity", maturity),
        accrual_start=(
            None if accrual_start is None else parse_date("--accrual-start", accrual_start)
        ),
        first_coupon=None if first_coupon is None else parse_date("--first-coupon", first_coupon),
    )


def parse_euribor(bond: Bond, euribor: str | None) -> Fixings | None:
    if euribor is None:
        return None
    if not CONVENTIONS[bond.type].floating:
        raise PlainError(f"--euribor applies only to a CCTEU, and --type is {bond.type}.")
    return Fixings(euribor=parse_number("--euribor", euribor), hicp={})


def print_table(rows: dict[str, str]) -> None:
    label_width, value_width = max(map(len, rows)), max(map(len, rows.values()))
    for label, value in rows.items():
        typer.echo(f"{label:<{label_width}}  {value:>{value_width}}")
