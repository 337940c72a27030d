"""`bestpage repo`: the cash of a repo on one bond."""

import json
from typing import Annotated

import typer

from terminal.cli import price as bond_options
from terminal.cli.price import option, parse_bond, parse_euribor, print_table
from terminal.pricing.parsing import parse_date, parse_nominal, parse_number
from terminal.protocol.errors import PlainError
from terminal.protocol.repo.contracts import Form


def repo(
    *,
    form: Annotated[str, option("--form", "FORM", "classic or buy-sell-back.")],
    bond_type: bond_options.Type,
    coupon: bond_options.Coupon = None,
    maturity: bond_options.Maturity,
    accrual_start: bond_options.AccrualStart = None,
    first_coupon: bond_options.FirstCoupon = None,
    euribor: Annotated[str | None, option("--euribor", "PERCENT", "For a CCTEU.")] = None,
    index_ratio: bond_options.IndexRatio = None,
    clean_price: Annotated[str, option("--price", "PRICE", "The clean price per 100.")],
    nominal: Annotated[str, option("--nominal", "AMOUNT", "The nominal of bonds.")],
    rate: Annotated[str, option("--rate", "PERCENT", "The repo rate; it may be zero or less.")],
    start: Annotated[str, option("--start", "DATE", "When the buyer pays.")],
    end: Annotated[str, option("--end", "DATE", "When the buyer is repaid.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print one JSON object.")] = False,
) -> None:
    """Work out a repo's start cash, interest and end cash."""
    # QuantLib is slow to load, and every other command imports this module.
    from terminal.pricing.repo import coupons_until, repo_cash
    from terminal.pricing.valuation import Valuation

    try:
        kind = Form(form.strip().lower())
    except ValueError:
        raise PlainError(f"--form must be {' or '.join(Form)}, not {form!r}.") from None
    bond = parse_bond(bond_type, coupon, maturity, accrual_start, first_coupon)
    first, last = parse_date("--start", start), parse_date("--end", end)
    ratio = None if index_ratio is None else parse_number("--index-ratio", index_ratio)
    valuation = Valuation(bond, first, parse_euribor(bond, euribor), index_ratio=ratio)
    size = parse_nominal("--nominal", nominal)
    start_cash = valuation.cash(parse_number("--price", clean_price), size)
    coupons = coupons_until(valuation, size, last)
    cash = repo_cash(kind, start_cash, parse_number("--rate", rate), first, last, coupons)

    if as_json:
        figures = {
            "start_cash": cash.start_cash,
            "interest": cash.interest,
            "end_cash": cash.end_cash,
            "days": (last - first).days,
            "coupons": [
                {"paid": each.paid.isoformat(), "amount": each.amount, "interest": each.interest}
                for each in cash.coupons
            ],
        }
        typer.echo(json.dumps(figures, default=float))
        return
    rows = {"Start cash": cash.start_cash, "Interest": cash.interest}
    for each in cash.coupons:
        if kind is Form.CLASSIC:
            rows[f"Coupon of {each.paid}, passed to the seller"] = each.amount
        else:
            rows[f"Less the coupon of {each.paid}"] = each.amount
            rows[f"Less its interest from {each.paid}"] = each.interest
    rows["End cash"] = cash.end_cash
    print_table({label: f"{amount:z,.2f}" for label, amount in rows.items()})
