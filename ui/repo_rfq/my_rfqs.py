"""The repo RFQs that I have sent: the providers ranked, and the acceptance of a firm quote."""

from decimal import Decimal
from functools import partial

from terminal.client.bondvision.words import firm_name
from terminal.client.repo.rates import repo_doubts
from terminal.client.repo_rfq.lines import Offer, RfqLine
from terminal.protocol.bondvision.rfq import AcceptQuote, CancelRfq
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import money_words
from terminal.rules.bondvision.negotiation import check_acceptance, own_rfq
from terminal.rules.repo.contracts import find_contract
from ui.bondvision.client.acceptance import send_undoubted
from ui.bondvision.parts import REACTION_SECONDS, GuardedBar, KeyGrid
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.rows import ComputedRows
from ui.kit.buttons import Button, GuardedButton
from ui.kit.context import Context
from ui.kit.send_bar import Draft
from ui.kit.theme import side_tone
from ui.kit.widgets import column, framed
from ui.repo.parts import cash_words, deal_words, rate_column, rate_words
from ui.repo_rfq.builder import open_builder
from ui.repo_rfq.lines_page import LinesPage
from ui.repo_rfq.parts import line_columns, rfq_words

_TONES = {"Quoted": "warning", "Done": "good", "best": "good", "done": "good", "cover": "warning"}


class MyRepoRfqs(LinesPage):
    """Its button accepts the quote that it last spelt out: the selected one, or else the best."""

    def __init__(self, context: Context) -> None:
        empty = "Each repo RFQ that you send runs here, with the providers ranked as they answer."
        if context.me.operator:
            empty = "No repo RFQ has been sent today."
        super().__init__(context, "repo-rfqs", _line_columns(context), empty)
        self._aimed: tuple[RfqLine, Offer] | None = None
        self._best_costs: dict[str, Decimal] = {}
        self._worsened: dict[str, float] = {}
        """When each line's best quote last got worse."""
        self.offers = KeyGrid(
            context, "repo-offers", self._offer_columns(), ComputedRows(self._offers)
        )
        self.offers.setSelectionMode(self.offers.SelectionMode.SingleSelection)
        self.cancel = GuardedButton(context, "Cancel RFQ", self._cancel, self._check_open)
        self.accept_all = GuardedButton(context, "Accept all", self._accept_all, self._all_best)
        self.accept_all.hint = "The best quote of every open line"
        self.again = Button("Ask again", lambda: open_builder(context).repeat(self.selected().rfq))
        self.bar = GuardedBar(
            context, self.offers, "ACCEPT", self._draft, self.cancel, self.accept_all, self.again
        )
        self.bar.guard = self._check_target
        self.offers.keys = {"Return": self.bar.button.act, "Esc": self.offers.clearSelection}
        self.grid.picked.connect(self.bar.forget)
        self.grid.opened.connect(self.offers.setFocus)
        self._detail = framed(column(self.offers, self.bar, gap=0), "sheet")
        self.add_below(self._detail)

    def lists(self, line: RfqLine) -> bool:
        return self.context.me.operator or line.rfq.client == self.context.firm

    def refresh(self) -> None:
        super().refresh()
        self.offers.refresh()
        line = self.grid.current
        self._detail.setVisible(line is not None)
        self.bar.setVisible(not self.context.me.operator)
        if line is None:
            return
        self.offers.fit_rows(line.rfq.asked)
        self._aim(line)
        self.again.setVisible(not line.rfq.is_open)
        self.cancel.setVisible(line.rfq.is_open)
        self.accept_all.setVisible(line.rfq.is_open and len(line.rfq.legs) > 1)
        self.bar.button.say(f"ACCEPT {self._aimed[1].dealer}" if self._aimed else "ACCEPT", "good")
        self.bar.refresh()
        if line.result:
            self.bar.words.say(*_ending(line))

    def _offers(self) -> dict[str, Offer]:
        line = self.grid.current
        return {f"{line.key}/{each.dealer}": each for each in line.offers} if line else {}

    def _aim(self, line: RfqLine) -> None:
        now, old = self.context.monotonic(), self._aimed
        for each in self.lines.of(line.rfq.key):
            if each.best:
                if each.best.cost > self._best_costs.get(each.key, each.best.cost):
                    self._worsened[each.key] = now
                self._best_costs[each.key] = each.best.cost
        offer = None if line.result else self.offers.current or line.best
        self._aimed = (line, offer) if offer else None
        same = old and offer and (old[0].key, old[1].dealer) == (line.key, offer.dealer)
        if same and old and offer and offer.cost > old[1].cost:
            self._worsened[line.key] = now

    def _draft(self) -> Draft:
        if self._aimed is None:
            raise Refused(
                Reason.STATE, "It has ended" if self.selected().result else "Waiting for a quote"
            )
        return _acceptance(self.context, *self._aimed)

    def _check_target(self) -> None:
        if self._aimed:
            self._check_steady(self._aimed[0])

    def _check_steady(self, line: RfqLine) -> None:
        moved = self._worsened.get(line.key)
        if moved is not None and self.context.monotonic() - moved < REACTION_SECONDS:
            raise Refused(Reason.STATE, "Not sent: the rate had only just moved against you")

    def _check_open(self) -> None:
        own_rfq(self.view, self.context.firm, self.selected().rfq.key)

    def _cancel(self) -> None:
        rfq = self.selected().rfq
        self.context.send_once(CancelRfq(rfq.key), f"Cancel: {rfq_words(self.context, rfq)}")

    def _all_best(self) -> list[tuple[RfqLine, Offer]]:
        """As they are on screen."""
        lines = (self.grid.on_screen(each.key) for each in self.lines.of(self.selected().rfq.key))
        best = [(line, line.best) for line in lines if line and line.best and not line.result]
        if not best:
            raise Refused(Reason.STATE, "No open line has a quote")
        for line, _ in best:
            self._check_steady(line)
        return best

    def _accept_all(self) -> None:
        drafts = {
            line.lot: partial(_acceptance, self.context, line, offer)
            for line, offer in self._all_best()
        }
        send_undoubted(self.context, drafts)

    def _offer_columns(self) -> list[Column[Offer]]:
        def behind(offer: Offer) -> Decimal | None:
            best = self.grid.current and self.grid.current.best
            return (offer.cost - best.cost or None) if best and offer.rate is not None else None

        return [
            Column(
                "Rank",
                9.5,
                lambda o: o.rank,
                str.upper,
                lambda o: _TONES.get(o.rank, "muted"),
                bold=True,
            ),
            Column("Provider", 7, lambda offer: offer.dealer, bold=True),
            Column(
                "Name",
                18,
                lambda o: firm_name(self.view, o.dealer),
                tone="muted",
                grows=True,
                spare=1,
            ),
            rate_column("Rate", lambda offer: offer.rate, bold=True, flash=True),
            col.money("Worse by", behind, width=9, tone="muted", help="About this much interest"),
            Column("Quote", 9, lambda offer: offer.status, str.capitalize, "muted"),
        ]


def _acceptance(context: Context, line: RfqLine, offer: Offer) -> Draft:
    if offer.rate is None:
        raise Refused(Reason.STATE, f"{offer.dealer} has not quoted this")
    view, leg = context.view, line.leg
    command = AcceptQuote(line.rfq.key, offer.dealer, offer.version, line.lot)
    check_acceptance(view, context.firm, command)
    listing = find_contract(view, line.rfq.market, leg.contract)
    doubts = repo_doubts(view, listing, offer.rate, leg.size)
    if line.best and line.best.cost < offer.cost:
        by = money_words(offer.cost - line.best.cost, listing.currency)
        doubts.append(f"{line.best.dealer} is better by about {by}")
    terms = (listing, leg.side, offer.rate, leg.size)
    words, details = deal_words(*terms), cash_words(context, *terms, offer.dealer)
    return Draft(command, f"{words} with {offer.dealer}", details, doubts, side_tone(leg.side))


def _ending(line: RfqLine) -> tuple[str, str]:
    assert line.result is not None
    if line.best is None or line.best.rate is None:
        return f"Not traded. {line.result.note.replace('The client', 'You')}.", "muted"
    terms = f"{rate_words(line.best.rate)} with {line.best.dealer}"
    return f"Traded at {terms}: {line.result.trade_ids[0]}", "good"


def _line_columns(context: Context) -> list[Column[RfqLine]]:
    def state(line: RfqLine) -> str:
        if line.result:
            return "Done" if line.result.winner else "Not traded"
        return "Quoted" if line.best else "Waiting"

    def quoted(line: RfqLine) -> str:
        return f"{sum(each.rate is not None for each in line.offers)}/{line.rfq.asked}"

    return line_columns(
        context,
        Column("State", 8.5, state, tone=lambda line: _TONES.get(state(line), "muted"), bold=True),
        Column("By", 4, lambda line: line.rfq.client, hidden=not context.me.operator),
        rate_column("Rate", lambda line: line.best and line.best.rate, bold=True, flash=True),
        Column("From", 5, lambda line: line.best and line.best.dealer),
        rate_column("Cover", lambda line: line.cover, tone="muted", spare=6),
        Column("Quotes", 6, quoted, tone="muted", spare=5),
    )
