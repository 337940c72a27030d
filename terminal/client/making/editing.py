"""The changes that a trader makes to a row. Each returns a new row, or raises `Refused`."""

from decimal import ROUND_CEILING, Decimal

from msgspec.structs import replace

from terminal.client.entry import parse_number, parse_size
from terminal.client.finding import bond_words, matches
from terminal.client.making.pricer import Pricer
from terminal.client.making.rows import Reference, SheetRow
from terminal.client.prices import going_price, usual_size
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.permissions import find_listing
from terminal.rules.terms import check_price, on_tick

_LEVEL_STEPS = {
    Reference.PRICE: Decimal("0.0001"),
    Reference.YIELD: Decimal("0.00001"),
    Reference.MID: Decimal("0.001"),
    Reference.SPREAD: Decimal("0.001"),
}


class Editor:
    def __init__(self, pricer: Pricer) -> None:
        self._pricer, self._view = pricer, pricer.view

    def new_row(self, listing: Listing) -> SheetRow:
        """Pegged to the mid, just behind the best prices, and within the commitments."""
        tick, (bid, ask) = listing.tick, self._pricer.touch(listing)
        most = listing.max_spread or 10 * tick
        width = max(2 * (ask - bid), ask - bid + 2 * tick) if bid and ask else most / 2
        row = SheetRow(
            market=listing.market,
            isin=listing.isin,
            width=max(tick, min(most, on_tick(width, tick, ROUND_CEILING))),
            size=usual_size(listing, listing.sizes.min_quote),
        )
        if not self._pricer.mid(row.isin, row.market) and (
            last := going_price(self._view, listing)
        ):
            return replace(row, reference=Reference.PRICE, level=last)
        return row

    def compliant(self, row: SheetRow) -> SheetRow:
        most = self._listing(row).max_spread
        return replace(row, width=min(row.width, most or row.width))

    def typed(self, row: SheetRow, field: str, text: str) -> SheetRow:
        """Width and skew are typed in cents, and sizes in millions."""
        match field:
            case "level":
                return self._with_level(row, parse_number(text, "Level"))
            case "benchmark":
                return self.rebased(row, Reference.SPREAD, self._find(row, text))
            case "width" | "skew":
                figure = parse_number(text.strip().removesuffix("c"), field.title()) / 100
                return replace(row, **{field: figure})
            case "size":
                return self._with_size(row, parse_size(text))
            case "visible":
                return replace(row, visible=parse_size(text, "Visible") if text.strip() else None)
        return self._with_side(row, field, parse_number(text, field.title()))

    def rebased(self, row: SheetRow, reference: Reference, benchmark: str = "") -> SheetRow:
        """The same prices from another reference, except that `MID` goes to the mid itself."""
        pricer, listing = self._pricer, self._listing(row)
        new = replace(row, reference=reference, benchmark=benchmark or row.benchmark)
        if reference is Reference.MID:
            return replace(new, level=Decimal(0))
        if reference is Reference.SPREAD and not new.benchmark:
            raise Refused(Reason.MALFORMED, "Type a bond under Benchmark", field="benchmark")
        try:
            centre = pricer.centre(row, listing)
        except Refused:
            if (going := going_price(self._view, listing)) is None:
                raise
            centre = going
        return self._centred(new, centre)

    def moved(self, row: SheetRow, ticks: int) -> SheetRow:
        """A pegged row keeps its peg, and takes the move as skew."""
        step = ticks * self._listing(row).tick
        if row.reference is Reference.PRICE:
            return replace(row, level=row.level + step)
        return replace(row, skew=row.skew + step)

    def shifted(self, row: SheetRow, basis_points: Decimal) -> SheetRow:
        """Up in yield, and so down in price."""
        if row.reference is Reference.PRICE:
            pricer, listing = self._pricer, self._listing(row)
            percent = pricer.yield_at(listing, row.level) + float(basis_points) / 100
            return self._centred(row, pricer.price_at(listing, percent))
        step = basis_points if row.reference.pegged else basis_points / 100
        return replace(row, level=row.level + step)

    def widened(self, row: SheetRow, steps: int) -> SheetRow:
        """A tick on each side, and never to nothing."""
        tick = self._listing(row).tick
        return replace(row, width=max(tick, row.width + 2 * steps * tick))

    def resized(self, row: SheetRow, steps: int) -> SheetRow:
        sizes = self._listing(row).sizes
        return self._with_size(row, max(sizes.min_quote, row.size + steps * sizes.increment))

    def _with_level(self, row: SheetRow, level: Decimal) -> SheetRow:
        if row.reference is Reference.PRICE and level <= 0:
            raise Refused(Reason.PRICE, "A price must be above 0", field="level")
        return replace(row, level=level)

    def _with_size(self, row: SheetRow, size: int) -> SheetRow:
        return replace(row, size=size, visible=row.visible and min(row.visible, size))

    def _with_side(self, row: SheetRow, side: str, price: Decimal) -> SheetRow:
        """A typed bid or ask fixes the row there, with its width as it was."""
        check_price(self._view, self._listing(row), price, side)
        level = price + row.width / 2 if side == "bid" else price - row.width / 2
        return replace(row, reference=Reference.PRICE, level=level, skew=Decimal(0))

    def _centred(self, row: SheetRow, price: Decimal) -> SheetRow:
        level = price
        if row.reference is not Reference.PRICE:
            percent = self._pricer.yield_at(self._listing(row), price)
            pegged = row.reference.pegged
            level = Decimal((percent - self._pricer.anchor(row)) * 100 if pegged else percent)
        return replace(row, level=level.quantize(_LEVEL_STEPS[row.reference]))

    def _find(self, row: SheetRow, text: str) -> str:
        if not text.strip():
            raise Refused(Reason.MALFORMED, "Benchmark is blank", field="benchmark")
        found = {
            each.isin: each.name
            for each in self._view.all(Listing)
            if each.max_spread and each.isin != row.isin and matches(text, bond_words(each))
        }
        if len(found) == 1:
            return next(iter(found))
        names = ", ".join(list(found.values())[:3]) + ("…" if len(found) > 3 else "")
        cause = f"could be {names}" if found else "matches no other bond on an order book"
        raise Refused(Reason.UNKNOWN, f"“{text.strip()[:24]}” {cause}", field="benchmark")

    def _listing(self, row: SheetRow) -> Listing:
        return find_listing(self._view, row.market, row.isin)
