"""Which bonds a market lists on a day, and on what terms."""

from collections.abc import Iterable, Iterator
from datetime import date

from msgspec.structs import replace

from terminal.pricing.calendars import add_business_days
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.rulebook import BondOverride, Rulebook, Sizes

_NAMED_BY_ISSUER = (BondType.SUPRA, BondType.COVERED, BondType.CORPORATE)
_LONGEST_TICKER = 9
_TICKERS = {
    BondType.BTPEI: "BTP€i",
    BondType.CCTEU: "CCTeu",
    BondType.BUND: "Bund",
    BondType.BONO: "Bono",
}


def bond_name(bond: Bond) -> str:
    """What a trader calls it: `BTP 3.45 02/36`. Bills go by their day."""
    if bond.type is BondType.BOT:
        return f"BOT {bond.maturity:%d/%m/%y}"
    ticker = _TICKERS.get(bond.type, bond.type.value)
    if bond.type in _NAMED_BY_ISSUER and (words := bond.issuer.split()):
        initials = "".join(word[0] for word in words)
        ticker = (initials if bond.type is BondType.SUPRA else words[0]).upper()[:_LONGEST_TICKER]
    decimals = max(2, -int(bond.coupon.normalize().as_tuple().exponent))
    return f"{ticker} {bond.coupon:.{decimals}f} {bond.maturity:%m/%y}"


def sizes_for(rulebook: Rulebook, isin: str) -> Sizes:
    if (override := rulebook.bonds.get(isin)) is None:
        return rulebook.sizes
    changed = {name: size for name in Sizes.__struct_fields__ if (size := getattr(override, name))}
    return replace(rulebook.sizes, **changed)


def listings(rulebook: Rulebook, instruments: Iterable[Instrument], day: date) -> Iterator[Listing]:
    """A bond is listed while a trade in it would settle after its issue and before its maturity.

    A grey-market bond settles on its first settlement date. Withdrawn, it leaves at midnight.
    """
    if rulebook.repo:
        return
    standard = add_business_days(rulebook.settlement_calendar, day, rulebook.settlement_days)
    long_from = (day.year + rulebook.ticks.short_years, day.month, day.day)
    liquidity, making = rulebook.liquidity, rulebook.commitments
    for instrument in instruments:
        bond = instrument.bond
        if bond.type not in rulebook.classes or bond.currency not in rulebook.currencies:
            continue
        settlement = standard
        if (first := instrument.first_settlement) and (instrument.grey or first > standard):
            settlement = first
        if instrument.withdrawn and instrument.withdrawn < day:
            continue
        if not (bond.accrual_start or date.min) <= settlement < bond.maturity:
            continue
        short = (bond.maturity.year, bond.maturity.month, bond.maturity.day) < long_from
        override = rulebook.bonds.get(bond.isin, BondOverride())
        tick = override.tick or (rulebook.ticks.short if short else rulebook.ticks.standard)
        liquid = bond.type in liquidity.liquid_classes
        large = liquidity.large_in_scale_by_class.get(bond.type, liquidity.large_in_scale)
        yield Listing(
            market=rulebook.market,
            isin=bond.isin,
            name=instrument.name,
            bond_type=bond.type,
            currency=bond.currency,
            maturity=bond.maturity,
            tick=tick,
            sizes=sizes_for(rulebook, bond.isin),
            settlement_date=settlement,
            ccp_eligible=rulebook.clearing.compulsory or bond.type in rulebook.clearing.classes,
            liquid=liquid if override.liquid is None else override.liquid,
            large_in_scale=override.large_in_scale or large,
            grey=instrument.grey,
            max_spread=making.max_spread(bond.type, bond.maturity, day, tick) if making else None,
        )
