"""Keeps the venue's quotes in step with the sheet, and stops when it should."""

from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from terminal.client.making.protection import USUAL_PROTECTION, FillWatch
from terminal.client.making.rows import SheetRow
from terminal.client.making.sheet import Run, Sheet
from terminal.client.sent import Progress, Sent
from terminal.protocol.base import Command, listing_key
from terminal.protocol.book import Quote, QuoteSide, QuoteStatus, WorkingSide, quote_key
from terminal.protocol.directory import Listing
from terminal.protocol.making.bulk import (
    BulkCancel,
    BulkQuote,
    BulkReport,
    QuotedBond,
    QuoteEntry,
    live_sizes,
)
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.supervision.traffic import ThrottleRate
from terminal.protocol.trades import Trade, TradeKind
from terminal.rules.terms import check_quote

LOOK_SECONDS = 0.25
PEG_SECONDS = 1.0
# A peg that followed every flicker would never keep its place in the queue.
_PEG_SLACK_TICKS = Decimal("0.75")


class _Flight(NamedTuple):
    """An entry on its way, and the record that it will replace."""

    entry: QuoteEntry
    run: Run
    before: Quote | None
    was_edited: bool
    was_top_up: bool


class Quoter:
    """Call `tick` often. One bulk quote is on its way at a time, so none overtakes another."""

    def __init__(
        self, sheet: Sheet, send: Callable[[Command], Sent], bpv: Callable[[str, int], Decimal]
    ) -> None:
        self.protection = USUAL_PROTECTION
        self._sheet, self._send, self._pricer = sheet, send, sheet.pricer
        self._view, self._firm = sheet.pricer.view, sheet.pricer.firm
        self._fills = FillWatch(bpv)
        self._trades = self._view.watch(Trade)
        self._known = set(self._view.table(Trade))
        self._sent: Sent | None = None
        self._flights: dict[str, _Flight] = {}
        self._look_at = self._free_at = 0.0
        self._version = -1

    def tick(self, now: float, trouble: str = "") -> str:
        """`now` is real seconds, and `trouble` why the feed cannot be trusted.

        Returns why protection has tripped, if it has: the caller must then pull everything.
        """
        sheet = self._sheet
        if tripped := self._watch_fills(now):
            sheet.stop(sheet.runs, f"Protection: {tripped}", cancel=False)
        elif trouble and sheet.runs:
            sheet.stop(sheet.runs, trouble)
        self._land(now)
        entries = []
        if sheet.runs and (now >= self._look_at or self._version != sheet.version):
            entries = self._look(now)
        if sheet.to_cancel:
            bonds = tuple(QuotedBond(row.market, row.isin) for row in sheet.to_cancel.values())
            sheet.to_cancel.clear()
            self._send(BulkCancel(bonds))
        if entries:
            self._launch(entries, now)
        return tripped

    def _watch_fills(self, now: float) -> str:
        changed, trades = self._trades.take(), self._view.table(Trade)
        new = sorted((trades.keys() if changed is None else changed & trades.keys()) - self._known)
        self._known.update(new)
        tripped = ""
        for trade in map(trades.__getitem__, new):
            run = self._sheet.runs.get(listing_key(trade.market, trade.isin))
            mine = self._firm in trade.parties and trade.kind is TradeKind.BOOK
            if run and mine:
                run.filled_at = now
                if trade.side_of(self._firm) is not trade.aggressor:
                    tripped = tripped or self._fills.note(trade, self.protection)
        return tripped

    def _land(self, now: float) -> None:
        """Reads the venue's answer, and waits for the feed to show what was taken."""
        if (sent := self._sent) and sent.progress is not Progress.PENDING:
            self._sent = None
            refused = {
                listing_key(each.market, each.isin): each.refusal
                for report in sent.records(BulkReport)
                for each in report.refused
            }
            for key, flight in list(self._flights.items()):
                refusal, run = sent.refusal or refused.get(key), flight.run
                if refusal is None and sent.progress is Progress.DONE:
                    run.sent, run.may_cross = flight.entry, run.may_cross and run.edited
                    continue
                del self._flights[key]
                if refusal and (refusal.field == "expects" or refusal.code is Reason.THROTTLE):
                    run.edited |= flight.was_edited
                    run.top_up |= flight.was_top_up
                    self._free_at = max(self._free_at, now + LOOK_SECONDS)
                elif self._sheet.runs.get(key) is run:
                    self._sheet.stop([key], refusal.message if refusal else "No answer came")
        if self._sent is None:
            for key, flight in list(self._flights.items()):
                shown = self._quote(flight.entry.market, flight.entry.isin) is not flight.before
                if shown or self._sheet.runs.get(key) is not flight.run:
                    del self._flights[key]

    def _look(self, now: float) -> list[QuoteEntry]:
        sheet, entries = self._sheet, []
        if self._sent or self._flights or now < self._free_at:
            return []
        for key, run in list(sheet.runs.items()):
            row = sheet.rows[key]
            if why := self._taken_away(row, run):
                sheet.stop([key], why, cancel=False)
                continue
            try:
                if entry := self._next_entry(row, run, now):
                    entries.append(entry)
            except Refused as refused:
                sheet.stop([key], refused.refusal.message)
        self._look_at, self._version = now + LOOK_SECONDS, sheet.version
        return self._within_limits(entries)

    def _taken_away(self, row: SheetRow, run: Run) -> str:
        """Whatever else ends or replaces the quote also switches its row off."""
        if refusal := self._sheet.barred(row):
            return refusal.message
        if run.sent is None:
            return ""
        if (quote := self._quote(row.market, row.isin)) is None:
            return "The day has ended"
        if quote.status is not QuoteStatus.LIVE:
            traded_out = not (quote.bid or quote.ask)
            return "" if traded_out else quote.note or f"The quote was {quote.status} elsewhere"
        for live, sent in ((quote.bid, run.sent.bid), (quote.ask, run.sent.ask)):
            if live and (sent is None or live.price != sent.price or live.size > sent.size):
                return "The quote was replaced elsewhere"
        return ""

    def _next_entry(self, row: SheetRow, run: Run, now: float) -> QuoteEntry | None:
        listing, protection = self._view.table(Listing)[row.key], self.protection
        live = self._pricer.live(listing)
        if run.filled_at is not None and now - run.filled_at >= protection.refill_seconds:
            run.filled_at, run.top_up = None, run.top_up or protection.refill
        if not (live or run.top_up):
            if run.filled_at is None:
                raise Refused(Reason.STATE, "Both sides have traded, and refilling is off")
            return None
        if not (run.edited or run.top_up or self._has_drifted(row, listing, run, now)):
            return None
        bid, ask = self._pricer.prices(row, listing)
        entry = QuoteEntry(
            row.market,
            row.isin,
            _side(row, bid, live.bid if live else None, run.top_up),
            _side(row, ask, live.ask if live else None, run.top_up),
            live_sizes(live),
        )
        check_quote(self._view, self._firm, entry.quote)
        if not run.may_cross and (crosses := self._sheet.crossing(listing, entry)):
            raise Refused(Reason.PRICE, crosses[0].upper() + crosses[1:])
        return entry

    def _has_drifted(self, row: SheetRow, listing: Listing, run: Run, now: float) -> bool:
        if not (row.reference.pegged and run.sent):
            return False
        sent = run.sent.bid.price if run.sent.bid else None
        if sent is None and run.sent.ask:
            sent = run.sent.ask.price - row.width
        drift = abs(self._pricer.bid(row, listing) - (sent or 0))
        slack = max(listing.tick * _PEG_SLACK_TICKS, row.width / 10)
        return drift > slack and now - run.moved_at >= PEG_SECONDS

    def _within_limits(self, entries: list[QuoteEntry]) -> list[QuoteEntry]:
        """A refill is a new risk. Nobody is there to confirm it, so a new warning stops the row."""
        sheet, passed = self._sheet, []
        for entry in entries:
            key = listing_key(entry.market, entry.isin)
            run = sheet.runs[key]
            try:
                doubts = sheet.vet(entry.quote) if run.top_up else []
                if doubts and not run.warned:
                    raise Refused(Reason.SIZE, f"Your limits warn: {doubts[0]}")
                passed.append(entry)
            except Refused as refused:
                sheet.stop([key], refused.refusal.message)
        return passed

    def _launch(self, entries: list[QuoteEntry], now: float) -> None:
        for entry in entries:
            key = listing_key(entry.market, entry.isin)
            run, before = self._sheet.runs[key], self._quote(entry.market, entry.isin)
            self._flights[key] = _Flight(entry, run, before, run.edited, run.top_up)
            run.edited, run.top_up, run.moved_at = False, False, now
        # Half of the throttle is left for the trader's own orders.
        rate = (self._view.get(ThrottleRate, "") or ThrottleRate()).messages_per_second
        self._free_at = now + 2 / rate
        self._sent = self._send(BulkQuote(tuple(entries)))

    def _quote(self, market: str, isin: str) -> Quote | None:
        return self._view.get(Quote, quote_key(self._firm, market, isin))


def _side(row: SheetRow, price: Decimal, live: WorkingSide | None, full: bool) -> QuoteSide | None:
    """A new price alone gives back none of the size that has traded."""
    if full:
        return QuoteSide(price, row.size, row.visible)
    return (
        QuoteSide(price, live.size, row.visible and min(row.visible, live.size)) if live else None
    )
