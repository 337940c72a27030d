"""One RFQ while it runs: the dealers ranked, and what can be done in each phase."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame

from terminal.client.bondvision.comparison import BEST, Compared, compare
from terminal.client.bondvision.words import leg_words, legs_words
from terminal.protocol.bondvision.rfq import (
    CancelRfq,
    ExtendExecution,
    Rfq,
    RfqKind,
    RfqPhase,
    StartExecution,
)
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import clock_words, counted, weekday_words
from terminal.rules.bondvision import negotiation
from terminal.rules.bondvision.competition import open_lots
from terminal.rules.permissions import refusal_of
from ui.bondvision.client.acceptance import accept_all, acceptable, draft_acceptance, waiting_words
from ui.bondvision.client.card_ending import Ending
from ui.bondvision.client.quote_columns import ACCEPT, line_columns, live_columns
from ui.bondvision.parts import REACTION_SECONDS, Countdown, GuardedBar, KeyGrid
from ui.grid.rows import ComputedRows
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context
from ui.kit.send_bar import Draft
from ui.kit.theme import side_tone
from ui.kit.widgets import Line, column, restyle, row, toolbar

_LINES_SHOWN = 10


class Card(QFrame):
    """Its button accepts the quote that it last spelt out: the selected one, or else the best."""

    dismissed = Signal()

    def __init__(self, context: Context, rfq: Rfq) -> None:
        super().__init__()
        self.setObjectName("card")
        self.setAccessibleName(f"RFQ {rfq.key}")
        self.context, self.rfq = context, rfq
        self.target: Compared | None = None
        self._lots: dict[int, list[Compared]] = {}
        self._changed_at = 0.0
        self._finished = False
        self.countdown, self.terms = Countdown(), Line(look="caption")
        self.line_name = Line(look="caption")
        self.start = self._step("Start execution", "X", StartExecution, negotiation.check_start)
        self.extend = self._step("Extend", "E", ExtendExecution, negotiation.check_extension)
        self.cancel = self._step("Cancel", "Del", CancelRfq, negotiation.own_rfq)
        self.accept_all = GuardedButton(context, "Accept all", self._accept_all, self._all_best)
        self.accept_all.hint = "The best quote of every open line (A)"
        steps = (self.start, self.extend, self.cancel)
        self.bar = GuardedBar(context, self, "ACCEPT", self._draft, *steps)
        self.bar.guard = self._check_target
        self.ending = Ending(context, self.dismissed.emit)
        self._make_grids()
        self._lay_out()

    def _step(
        self,
        title: str,
        key: str,
        command: Callable[[str], StartExecution | ExtendExecution | CancelRfq],
        check: Callable[..., object],
    ) -> GuardedButton:
        context, rfq = self.context, self.rfq
        words = f"{title}: {legs_words(context.view, rfq.kind, rfq.legs)}"
        run = partial(context.send_once, command(rfq.key), words)
        button = GuardedButton(
            context, title, run, partial(check, context.view, context.firm, rfq.key)
        )
        button.hint = key
        return button

    def _make_grids(self) -> None:
        context, rfq = self.context, self.rfq
        legs = len(rfq.of_lot(1, rfq.legs))
        columns = live_columns(context, legs, lambda: self.rfq.phase is not RfqPhase.COLLECTION)
        self.quotes = KeyGrid(context, f"rfq-quotes-{legs}", columns, ComputedRows(self._quotes))
        self.quotes.setAccessibleName("Quotes")
        self.quotes.dimmed = lambda quote: self.rfq.is_open and not (quote.competing or quote.rank)
        self.quotes.pressed_cell.connect(self._click)
        self.quotes.fit_rows(rfq.asked)
        best = ComputedRows(lambda: {str(lot): rows[0] for lot, rows in self._lots.items()})
        self.lines = KeyGrid(context, "rfq-lines", line_columns(context, rfq), best)
        self.lines.fit_rows(min(len(rfq.lots), _LINES_SHOWN))
        self.lines.picked.connect(self.quotes.clearSelection)
        for grid in (self.quotes, self.lines):
            grid.setSelectionMode(grid.SelectionMode.SingleSelection)
            grid.keys = {
                "Return": self.bar.button.act,
                "X": self.start.act,
                "E": self.extend.act,
                "Del": self.cancel.act,
                "A": self.accept_all.act,
                "Esc": self.quotes.clearSelection,
            }

    def _lay_out(self) -> None:
        rfq, view, clock = self.rfq, self.context.view, self.countdown
        listed = rfq.kind is RfqKind.LIST
        titles = [
            Line(
                leg_words(view, leg),
                "heading" if len(rfq.legs) == 1 else "strong",
                side_tone(leg.side),
            )
            for leg in rfq.legs
        ]
        if listed:
            titles = [Line(f"List of {legs_words(view, rfq.kind, rfq.legs)}", "heading")]
        top = row(
            column(*titles, self.terms, gap=1), None, clock.phase, clock.left, gap=8, margin=8
        )
        between = toolbar(self.line_name, None, self.accept_all)
        parts = (top, clock, self.lines, between, self.quotes, self.bar, self.ending)
        self.setLayout(column(*parts, None, gap=0))
        self.lines.setVisible(listed)
        between.setVisible(listed)
        self.ending.hide()

    def take_focus(self) -> None:
        (self.lines if self.rfq.kind is RfqKind.LIST else self.quotes).setFocus()

    def refresh(self) -> None:
        context, old = self.context, self.rfq
        self.rfq = rfq = context.view.get(Rfq, old.key) or old
        if not self._finished:
            self._lots = {lot: compare(context.view, rfq, lot) for lot in rfq.lots}
        if rfq.phase is not old.phase:
            self.quotes.repaint_rows()
        self.lines.refresh()
        lots = open_lots(context.view, rfq)
        if (
            lots
            and self._lot not in lots
            and not self.lines.table.held
            and not self.lines.hasFocus()
        ):
            self.lines.select(str(lots[0]))
            self._changed_at = context.monotonic()
        self.quotes.refresh()
        self.countdown.run(rfq, rfq.phase_ends, context.session.now())
        self.terms.say(self._terms())
        self.line_name.say(f"Quotes to {leg_words(context.view, rfq.legs[self._lot - 1])}")
        if rfq.is_open:
            self._aim()
        else:
            self._finish()

    @property
    def _lot(self) -> int:
        return int(self.lines.current_key or 1)

    def _quotes(self) -> dict[str, Compared]:
        return {f"{row.lot}/{row.dealer}": row for row in self._lots.get(self._lot, ())}

    def _terms(self) -> str:
        rfq = self.rfq
        settles = weekday_words(rfq.settlement_date)
        words = f"{rfq.kind.title()} · {clock_words(rfq.at)} · settles {settles}"
        if auto := rfq.auto:
            words += f" · AUTO at {counted(auto.min_quotes, 'quote')} within {auto.tolerance_bp} bp"
        return words

    def _aim(self) -> None:
        old, best = self.target, self._lots[self._lot][0]
        self.target = new = self.quotes.current or (best if best.competing else None)
        if (
            old
            and new
            and old.lot == new.lot
            and new.cost > old.cost
            and (self.quotes.current is None or old.dealer == new.dealer)
        ):
            self._changed_at = self.context.monotonic()
        collecting = self.rfq.phase is RfqPhase.COLLECTION
        restyle(self.start, "look", "solid" if collecting else "")
        self.bar.button.say(f"ACCEPT {new.dealer}" if new else "ACCEPT", "good")
        self.bar.refresh()
        if waiting := waiting_words(self.context, self.rfq, self._lot):
            self.bar.details.say(waiting)
            self.bar.details.show()

    def _finish(self) -> None:
        if not self._finished:
            self._finished = True
            # It keeps its height, so that the card below does not slide under the pointer.
            self.setMinimumHeight(self.height() if self.bar.isVisible() else 0)
            self.bar.hide()
            self.accept_all.hide()
            self.ending.show()
        self.ending.refresh(self.rfq)

    def _draft(self) -> Draft:
        if self.target is None:
            raise Refused(Reason.STATE, "Waiting for a quote")
        return draft_acceptance(self.context, self.rfq, self.target, self._lots[self.target.lot][0])

    def _check_target(self) -> None:
        if self.target:
            acceptable(self.context, self.rfq, self.target)
        if self.context.monotonic() - self._changed_at < REACTION_SECONDS:
            raise Refused(Reason.STATE, "Not sent: the quote to accept had only just changed")

    def _click(self, quote: Compared, title: str) -> None:
        if title == ACCEPT and quote.competing and self.rfq.phase is not RfqPhase.COLLECTION:
            self.target = quote
            self.bar.button.act()

    def _all_best(self) -> list[Compared]:
        shown = (self.lines.on_screen(str(lot)) for lot in self.rfq.lots)
        best = [quote for quote in shown if quote and quote.rank == BEST]
        if not best:
            raise Refused(Reason.STATE, "No open line has a quote")
        if not (
            ready := [
                q for q in best if not refusal_of(partial(acceptable, self.context, self.rfq, q))
            ]
        ):
            acceptable(self.context, self.rfq, best[0])
        return ready

    def _accept_all(self) -> None:
        accept_all(self.context, self.rfq, self._all_best())
