"""The quote sheet: its rows, which of them are on, and the checks on a trader's change."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal

from terminal.client.making.pricer import Pricer
from terminal.client.making.rows import SheetRow, check_row
from terminal.client.prices import price_doubts, size_doubts
from terminal.protocol.base import Command
from terminal.protocol.book import QuoteSide
from terminal.protocol.directory import Listing
from terminal.protocol.making.bulk import MOST_ENTRIES, BulkQuote, QuoteEntry
from terminal.protocol.refusals import Reason, Refusal, Refused
from terminal.protocol.rulebook import Action
from terminal.rules.permissions import permit, refusal_of
from terminal.rules.terms import check_quote

Vet = Callable[[Command], list[str]]
"""The trader's own limits: it returns doubts, or raises `Refused`."""


@dataclass
class Run:
    """A row from when it is switched on until it is switched off."""

    sent: QuoteEntry | None = None
    """The last entry that the venue took."""
    edited: bool = True
    """The trader has changed the row, and that is yet to be sent."""
    top_up: bool = True
    """Both sides go back to the row's full size."""
    warned: bool = False
    """The trader confirmed a change although their own limits warned of it."""
    may_cross: bool = False
    filled_at: float | None = None
    moved_at: float = 0.0


@dataclass(frozen=True)
class Change:
    """Rows that have passed their checks. With `doubts` it needs a second confirmation."""

    rows: tuple[SheetRow, ...]
    starting: frozenset[str]
    doubts: tuple[str, ...]
    crossing: frozenset[str]
    warned: bool
    left_off: dict[str, Refusal]


class Sheet:
    """It sends nothing itself: a `Quoter` keeps the venue in step with it."""

    def __init__(self, pricer: Pricer, vet: Vet) -> None:
        self.pricer, self.vet, self._view = pricer, vet, pricer.view
        self.rows: dict[str, SheetRow] = {}
        self.runs: dict[str, Run] = {}
        self.notes: dict[str, str] = {}
        """Why a row is off, where the trader did not ask for that."""
        self.to_cancel: dict[str, SheetRow] = {}
        self.version = 0

    def set_rows(self, rows: Iterable[SheetRow], *, keep_others: bool = True) -> None:
        """Adds or replaces rows, all switched off. If one fails `check_row`, nothing changes."""
        new = {row.key: row for row in rows}
        for row in new.values():
            check_row(self._view, row)
        self._check_room(new.keys() | (self.rows.keys() if keep_others else ()))
        if not keep_others:
            self.remove(list(self.rows))
        self.stop(new)
        self.rows |= new

    def remove(self, keys: Sequence[str]) -> None:
        self.stop(keys)
        for key in keys:
            self.rows.pop(key, None)
            self.notes.pop(key, None)

    def stop(self, keys: Iterable[str], why: str = "", *, cancel: bool = True) -> None:
        """Switches rows off. Nothing but the trader ever switches one on again."""
        for key in list(keys):
            if self.runs.pop(key, None):
                self.notes[key] = why
                if cancel:
                    self.to_cancel[key] = self.rows[key]
        self.version += 1

    def propose(self, rows: Sequence[SheetRow], *, start: bool = False) -> Change:
        """A row that is on must be good, or nothing changes. One that cannot start stays off."""
        self._check_room(self.rows.keys() | {row.key for row in rows})
        entries, doubts, crossing, starting, left_off = [], [], set(), set(), {}
        for row in rows:
            on = row.key in self.runs
            try:
                listing = check_row(self._view, row)
                if not (on or start):
                    continue
                entries.append(entry := self._entry(row, listing))
            except Refused as refused:
                if on or not start:
                    raise self._named(refused.refusal, row, len(rows)) from None
                left_off[row.key] = refused.refusal
                continue
            if start:
                starting.add(row.key)
            if crosses := self.crossing(listing, entry):
                crossing.add(row.key)
            found = [crosses] if crosses else self._doubts(row, listing, entry)
            if start or row.size != self.rows[row.key].size:
                found += size_doubts(listing, row.size)
            doubts += [f"{listing.name}: {doubt}" for doubt in found]
        warnings = self.vet(BulkQuote(tuple(entries))) if entries else []
        return Change(
            rows=tuple(rows),
            starting=frozenset(starting),
            doubts=(*doubts, *warnings),
            crossing=frozenset(crossing),
            warned=bool(warnings),
            left_off=left_off,
        )

    def commit(self, change: Change) -> None:
        for row in change.rows:
            key, old = row.key, self.rows.get(row.key)
            self.rows[key] = row
            self.notes.pop(key, None)
            if key in change.starting:
                self.runs.setdefault(key, Run()).top_up = True
            if run := self.runs.get(key):
                run.edited, run.may_cross = True, key in change.crossing
                run.warned |= change.warned
                run.top_up |= old is None or (old.size, old.visible) != (row.size, row.visible)
        self.notes |= {key: refusal.message for key, refusal in change.left_off.items()}
        self.version += 1

    def crossing(self, listing: Listing, entry: QuoteEntry) -> str:
        bid, ask = self.pricer.touch(listing)
        if entry.bid and ask and entry.bid.price >= ask:
            return f"a bid of {entry.bid.price} crosses the market's ask at {ask}"
        if entry.ask and bid and entry.ask.price <= bid:
            return f"an ask of {entry.ask.price} crosses the market's bid at {bid}"
        return ""

    def barred(self, row: SheetRow) -> Refusal | None:
        """Why the firm may not quote the bond now: its role, the phase or a halt."""
        firm, action = self.pricer.firm, Action.TWO_SIDED_QUOTE
        return refusal_of(lambda: permit(self._view, firm, action, row.market, row.isin))

    def _entry(self, row: SheetRow, listing: Listing) -> QuoteEntry:
        permit(self._view, self.pricer.firm, Action.TWO_SIDED_QUOTE, row.market, row.isin)
        bid, ask = (
            QuoteSide(price, row.size, row.visible) for price in self.pricer.prices(row, listing)
        )
        entry = QuoteEntry(row.market, row.isin, bid, ask)
        check_quote(self._view, self.pricer.firm, entry.quote)
        return entry

    def _doubts(self, row: SheetRow, listing: Listing, entry: QuoteEntry) -> list[str]:
        """Judged at the centre, since a wide quote is far from the market on purpose."""
        centre: Decimal = entry.bid.price + row.width / 2 if entry.bid else row.level
        return price_doubts(self._view, listing, centre)

    def _named(self, refusal: Refusal, row: SheetRow, among: int) -> Refused:
        listing = self._view.get(Listing, row.key)
        name = f"{listing.name}: " if listing and among > 1 else ""
        return Refused.again(refusal, message=name + refusal.message)

    def _check_room(self, keys: set[str]) -> None:
        if len(keys) > MOST_ENTRIES:
            raise Refused(Reason.SIZE, f"The sheet holds at most {MOST_ENTRIES} rows")
