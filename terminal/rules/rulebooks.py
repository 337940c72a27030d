"""Reads rulebooks from TOML, and refuses one that the engine could not follow."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise

from stdnum import isin as isin_number

from terminal.pricing.calendars import CALENDARS
from terminal.protocol.errors import PlainError
from terminal.protocol.rulebook import NO_LIQUIDITY, Phase, Rulebook
from terminal.protocol.supervision.terms import Method
from terminal.rules.listings import sizes_for
from terminal.rules.toml import parse_toml


def parse_rulebook(content: bytes, source: str) -> Rulebook:
    rulebook = parse_toml(content, Rulebook, source)
    for field, cause in _faults(rulebook):
        raise PlainError(f"{source}: {field}: {cause}")
    return rulebook


def _faults(rulebook: Rulebook) -> Iterator[tuple[str, str]]:
    if not rulebook.market.replace("-", "").isalnum():
        yield "market", "use only letters, digits and hyphens"
    if not rulebook.name.strip():
        yield "name", "is blank"
    if not rulebook.classes:
        yield "classes", "list at least one"
    if not all(re.fullmatch("[A-Z]{3}", code) for code in rulebook.currencies or [""]):
        yield "currencies", "list three-letter codes in capitals, such as EUR"
    for field in ("trading_calendar", "settlement_calendar"):
        if getattr(rulebook, field) not in CALENDARS:
            yield field, f"choose one of {', '.join(CALENDARS)}"
    if rulebook.liquidity == NO_LIQUIDITY and not rulebook.repo:
        yield "liquidity", "is missing"

    phases = rulebook.phases
    if len(phases) < 2 or phases[-1].phase is not Phase.CLOSED:
        yield "phases", "a day needs at least one trading phase, and must end with closed"
    if len({rule.phase for rule in phases}) < len(phases):
        yield "phases", "a phase is listed twice"
    if any(rule.start.tzinfo for rule in phases):
        yield "phases.start", "give Rome time, without an offset"
    for earlier, later in pairwise(phases):
        if later.start <= earlier.start:
            yield "phases.start", f"{later.phase} must start after {earlier.phase}"

    ticks = {"ticks.standard": rulebook.ticks.standard, "ticks.short": rulebook.ticks.short}
    sizes = {"sizes": rulebook.sizes}
    for isin, override in rulebook.bonds.items():
        if not isin_number.is_valid(isin):
            yield f"bonds.{isin}", "not a valid ISIN"
        sizes[f"bonds.{isin}"] = sizes_for(rulebook, isin)
        if override.tick is not None:
            ticks[f"bonds.{isin}.tick"] = override.tick
    for field, tick in ticks.items():
        if not (tick.is_finite() and Decimal("0.000001") <= tick <= 1):
            yield field, "a tick must be between 0.000001 and 1"
    for field, size in sizes.items():
        if size.min_trade > min(size.min_quote, size.min_one_sided_quote):
            yield f"{field}.min_trade", "is above the minimum quote, so a quote might never trade"
        if size.maximum < max(size.min_quote, size.min_one_sided_quote):
            yield f"{field}.maximum", "is below the minimum quote"
    yield from _control_faults(rulebook)


def _control_faults(rulebook: Rulebook) -> Iterator[tuple[str, str]]:
    figures: list[tuple[str, Decimal]] = []
    if rulebook.mid_price:
        figures.append(("mid_price.max_spread", rulebook.mid_price.max_spread))
    if controls := rulebook.controls:
        if any(later.years <= earlier.years for earlier, later in pairwise(controls.bands)):
            yield "controls.bands", "list them from the shortest life to the longest"
        for name in ("static", "dynamic", "price_limit"):
            figures += [(f"controls.bands.{name}", getattr(band, name)) for band in controls.bands]
        figures += [("controls.class_factors", each) for each in controls.class_factors.values()]
    if cancellation := rulebook.cancellation:
        if spreads := cancellation.spreads:
            figures.append(("cancellation.spreads.factor", spreads.factor))
            figures.append(("cancellation.spreads.starting_spread", spreads.starting_spread))
        elif Method.BV_MID in cancellation.methods:
            yield "cancellation.spreads", "is missing, and the bv-mid method needs it"
    for field, figure in figures:
        if not (figure.is_finite() and Decimal("0.0001") <= figure <= 100):
            yield field, "must be between 0.0001 and 100"
