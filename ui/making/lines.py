"""What the quote sheet shows of each row, and its columns."""

from decimal import Decimal
from typing import Any, NamedTuple

from terminal.client.making.commitments import Commitment, Outlook
from terminal.client.making.pricer import Touch
from terminal.client.making.rows import Reference, SheetRow
from terminal.client.prices import yield_of
from terminal.protocol.book import Quote
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Refused
from terminal.protocol.words import millions
from terminal.rules.making.criteria import cents, is_maker, shortfall
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.kit.context import Context
from ui.making.desk import QuoteDesk
from ui.making.figures import share_column
from ui.making.watch import CommitmentWatch

FIELDS = {
    "Ref": "reference",
    "Level": "level",
    "Benchmark": "benchmark",
    "Width": "width",
    "Skew": "skew",
    "Size": "size",
    "Vis": "visible",
    "Bid": "bid",
    "Ask": "ask",
}
"""The columns that can be edited."""


class SheetLine(NamedTuple):
    """`prices` are the live quote's while the row is on, and else what the row would send."""

    row: SheetRow
    listing: Listing | None
    on: bool
    live: Quote | None
    prices: Touch
    market_prices: Touch
    position: int
    commitment: Commitment | None
    status: str
    tone: str

    @property
    def market(self) -> str:
        return self.row.market

    @property
    def isin(self) -> str:
        return self.row.isin


def read_line(context: Context, row: SheetRow) -> SheetLine:
    desk, nothing = context.service(QuoteDesk), Touch(None, None)
    position = context.positions.net(row.isin)
    if (listing := context.view.get(Listing, row.key)) is None:
        gone = "Not listed today"
        return SheetLine(row, None, False, None, nothing, nothing, position, None, gone, "warning")
    run, live = desk.sheet.runs.get(row.key), desk.pricer.live(listing)
    status, tone, prices = "", "muted", nothing
    if run:
        status = "Refilling…" if run.sent else "Sending…"
        if live:
            prices = Touch(
                live.bid.price if live.bid else None, live.ask.price if live.ask else None
            )
            status, tone = "Counting" if live.market_making else "Live", "good"
            if not live.market_making and is_maker(context.view, context.firm, listing):
                status, tone = shortfall(context.view, listing, live.bid, live.ask), "warning"
    else:
        try:
            prices = Touch(*desk.pricer.prices(row, listing))
            status = "Off"
        except Refused as refused:
            status = refused.refusal.message
        if live:
            status, tone = "Off, but you have a live quote", "warning"
        elif note := desk.sheet.notes.get(row.key):
            status, tone = f"Off: {note}", "bad"
    return SheetLine(
        row,
        listing,
        run is not None,
        live if run else None,
        prices,
        desk.pricer.touch(listing),
        position,
        context.service(CommitmentWatch).bonds().get(row.key),
        status,
        tone,
    )


def text_of(context: Context, line: SheetLine, field: str) -> str:
    """A cell as the trader would type it."""
    row = line.row
    if field in ("bid", "ask"):
        return str(getattr(line.prices, field) or "")
    return {
        "level": f"{row.level.normalize():f}",
        "benchmark": context.bond_name(row.benchmark),
        "width": cents(row.width),
        "skew": cents(row.skew),
        "size": millions(row.size),
        "visible": millions(row.visible) if row.visible else "",
    }[field]


class _Level(Decimal):
    """A figure that carries its unit, which differs from row to row."""

    text = ""


def _level(line: SheetLine) -> _Level:
    level, reference = _Level(line.row.level), line.row.reference
    if reference.pegged:
        level.text = f"{level:+.2f} bp" if level else "0.00 bp"
    else:
        level.text = f"{level:.4f}%" if reference is Reference.YIELD else f"{level:.3f}"
    level.text = level.text.replace("-", "−")
    return level


def sheet_columns(context: Context) -> list[Column[SheetLine]]:
    def typed(line: SheetLine) -> str:
        return "text" if line.on else "muted"

    def too_wide(line: SheetLine) -> str:
        most = line.listing.max_spread if line.listing else None
        return "warning" if most and line.row.width > most else typed(line)

    def widest(line: SheetLine) -> Decimal | None:
        return line.listing.max_spread * 100 if line.listing and line.listing.max_spread else None

    def benchmark(line: SheetLine) -> str | None:
        spread = line.row.reference is Reference.SPREAD
        return context.bond_name(line.row.benchmark) if spread else None

    def owed(line: SheetLine) -> Commitment | None:
        found = line.commitment
        return found if found and found.outlook is not Outlook.EXCUSED else None

    bids, asks = _side(context, "bid"), _side(context, "ask")
    return [
        Column(
            "On",
            3,
            lambda line: "ON" if line.on else "off",
            tone=lambda line: "good" if line.on else "faint",
            bold=True,
            live=True,
            help="Click, or press Space",
        ),
        Column("Bond", 15, lambda line: context.bond_name(line.isin)),
        Column("Market", 6, lambda line: context.market_name(line.market), tone="muted", spare=6),
        Column(
            "Ref",
            6,
            lambda line: line.row.reference.title(),
            tone=typed,
            help="What the quote is centred on: my price (P), my yield (Y), the market's mid (M),"
            " or a spread to a benchmark (K)",
        ),
        col.number("Level", _level, show=lambda level: level.text, width=9, tone=typed),
        Column("Benchmark", 13, benchmark, tone=typed, spare=7),
        col.number(
            "Width", lambda line: line.row.width * 100, 1, width=4.5, tone=too_wide, help="Cents"
        ),
        col.number(
            "Max", widest, 1, width=4.5, tone="muted", spare=4, help="The widest that counts, cents"
        ),
        col.number(
            "Skew",
            lambda line: line.row.skew * 100 or None,
            1,
            signed=True,
            width=5,
            tone=typed,
            help="Cents added to both prices",
        ),
        col.size("Size", lambda line: line.row.size, width=4.5, tone=typed),
        col.size("Vis", lambda line: line.row.visible, width=4, tone=typed),
        *bids,
        *asks[::-1],
        col.price("M.Bid", lambda line: line.market_prices.bid, **_OTHERS),
        col.price("M.Ask", lambda line: line.market_prices.ask, **_OTHERS),
        col.size(
            "Pos",
            lambda line: line.position or None,
            width=5,
            live=True,
            flash=True,
            tone=lambda line: "bid" if line.position > 0 else "ask",
        ),
        share_column("Today", owed, spare=8),
        Column("Status", 18, lambda e: e.status, tone=lambda e: e.tone, grows=True, live=True),
    ]


_OTHERS: dict[str, Any] = {
    "tone": "muted",
    "live": True,
    "spare": 5,
    "help": "The market's best price, without mine",
}


def _side(context: Context, name: str) -> list[Column[SheetLine]]:
    def price(line: SheetLine) -> Decimal | None:
        return line.prices.bid if name == "bid" else line.prices.ask

    def percent(line: SheetLine) -> float | None:
        return yield_of(context.view, line.listing, price(line)) if line.listing else None

    def left(line: SheetLine) -> int | None:
        return getattr(getattr(line.live, name, None), "size", None)

    def at_best(line: SheetLine) -> bool:
        mine, other = price(line), getattr(line.market_prices, name)
        sign = 1 if name == "bid" else -1
        return line.on and mine is not None and (other is None or (mine - other) * sign >= 0)

    letter = name[0].upper()
    return [
        col.percent(f"{letter}.Yld", percent, live=True, spare=1 if name == "ask" else 3),
        col.size(
            f"{letter}.Left",
            left,
            width=4.5,
            live=True,
            spare=2,
            tone=lambda line: "warning" if left(line) != line.row.size else "muted",
            help="Millions still on the book",
        ),
        col.price(
            name.title(),
            price,
            tone=lambda line: name if line.on else "faint",
            bold=True,
            live=True,
            flash=True,
            mark=at_best,
            help="Boxed while it is the best price. Typing one fixes the row at that price",
        ),
    ]
