"""What a dealer needs beside the price: who asks, how long is left, and what is at stake."""

from collections.abc import Sequence
from decimal import Decimal

from PySide6.QtWidgets import QWidget

from terminal.client.bondvision.inbox import Request
from terminal.client.bondvision.scores import Score, all_results, hit_ratios_by_client
from terminal.client.bondvision.words import firm_name, level_words, position_words, rivals_words
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import AnswerStatus, Rfq, RfqKind, RfqPhase
from terminal.protocol.words import countdown_words, money_words, weekday_words
from terminal.rules.bondvision.yields import LotYields
from ui.bondvision.dealer.desk import DealerDesk
from ui.bondvision.dealer.ticket_line import TicketLine
from ui.bondvision.parts import Countdown
from ui.kit.context import Context
from ui.kit.widgets import Label, Line, column, framed, row

Fact = tuple[str, str, str]
"""A caption, a figure and its tone."""

_TILES = 5


class TicketHeading(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.client, self.terms = Label(look="heading"), Line(tone="muted")
        self.kind, self.note, self.countdown = Label(look="chip", tone="muted"), Line(), Countdown()
        clock = self.countdown
        top = row(self.client, self.kind, self.terms, None, clock.phase, clock.left, gap=8)
        text = column(top, self.note, gap=2)
        text.setContentsMargins(10, 6, 10, 6)
        self.setLayout(column(framed(text, "bar"), clock, gap=0))

    def refresh(self, request: Request) -> None:
        context, rfq = self._context, request.rfq
        tier = context.service(DealerDesk).pricer.rules.tier(rfq.client)
        self.client.say(f"{rfq.client}  {firm_name(context.view, rfq.client)}")
        self.kind.say(rfq.kind.upper())
        settles = weekday_words(rfq.settlement_date)
        self.terms.say(f"{rivals_words(rfq.asked)} · tier {tier} · settles {settles}")
        self.countdown.run(rfq, request.deadline, context.session.now())
        self.note.say(*self._note(request))

    def _note(self, request: Request) -> tuple[str, str]:
        quote, phase = request.quote, request.rfq.phase
        if request.acceptance:
            return "The client has accepted your price. It trades only if you confirm.", "warning"
        if request.why:
            return f"Handed over to you. {request.why}.", "warning"
        if quote is None:
            return "Priced from the mid by your rules. Enter sends it.", "muted"
        if not quote.stands:
            return f"Your quote is {quote.status}. You can still send a price.", "muted"
        if phase is RfqPhase.EXTENDED:
            return "Execution was extended: an acceptance now needs your confirmation.", "muted"
        if quote.status is AnswerStatus.SUSPENDED:
            return "Your quote is suspended. Enter sends it again, and R reprices it.", "warning"
        left = countdown_words((quote.expires - self._context.session.now()).total_seconds())
        whose = "The auto-quote" if request.automatic else "Your quote"
        if phase is RfqPhase.EXECUTION:
            return f"{whose} is firm: the client can trade on it now.", "good"
        return f"{whose} is live for {left}.", "mine"


class TicketFacts(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context, self._view = context, context.view
        self._results = context.view.watch(RfqResult)
        self._scores: dict[str, Score] = {}
        self.tiles = [(Line(look="caption"), Line(look="strong")) for _ in range(_TILES)]
        layout = row(gap=4)
        layout.setContentsMargins(8, 0, 8, 6)
        for caption, figure in self.tiles:
            layout.addWidget(framed(column(caption, figure, gap=1, margin=6)), 1)
        self.setLayout(layout)

    def refresh(self, rfq: Rfq, lines: Sequence[TicketLine]) -> None:
        market = self._markets(rfq, lines[0]) if len(lines) == 1 else self._spreads(rfq, lines)
        facts = (*market, *self._stakes(rfq, lines), self._hit_ratio(rfq))
        for (caption, figure), (title, words, tone) in zip(self.tiles, facts, strict=True):
            caption.say(title)
            figure.say(words or "–", tone)

    def _markets(self, rfq: Rfq, line: TicketLine) -> tuple[Fact, Fact]:
        mid, composite = line.priced.mid, self._view.get(BondVisionMid, line.priced.listing.isin)
        book = f"{mid.bid} / {mid.ask}" if mid and mid.market else ""
        place = f", {self._context.market_name(mid.market)}" if mid and mid.market else ""
        made = f"{composite.bid:.3f} / {composite.ask:.3f}" if composite and composite.bid else ""
        return (f"Interdealer{place}", book, "text"), ("BondVision", made, "text")

    def _spreads(self, rfq: Rfq, lines: Sequence[TicketLine]) -> tuple[Fact, Fact]:
        if rfq.kind is RfqKind.LIST:
            priced = [line for line in lines if line.price_or_none()]
            net = sum(line.my_side.sign * rfq.legs[line.index].size for line in priced)
            count = f"{len(priced)} of {len(lines)}"
            return ("Lines priced", count, "text"), ("Net nominal", position_words(net), "text")
        lot = LotYields.of(self._view.valuations, rfq, 1)

        def spread(prices: list[Decimal | None]) -> str:
            known = [price for price in prices if price]
            return level_words(lot.level(known), len(lines)) if len(known) == len(lines) else ""

        name = "Client's pick-up" if rfq.kind is RfqKind.SWITCH else "Fly"
        return (
            (f"{name} at mid", spread([line.priced.fair for line in lines]), "text"),
            ("At your prices", spread([line.price_or_none() for line in lines]), "mine"),
        )

    def _stakes(self, rfq: Rfq, lines: Sequence[TicketLine]) -> tuple[Fact, Fact]:
        """Money is added up only within one currency."""
        currency, risk, edge = lines[0].priced.listing.currency, 0.0, Decimal()
        for line in lines:
            if (
                line.priced.listing.currency == currency
                and (points := line.edge_price()) is not None
            ):
                per_point = abs(rfq.point_values[line.index])
                edge += points * per_point
                risk += line.my_side.sign * float(per_point) * line.priced.bpv
        way = "long" if risk >= 0 else "short"
        return (
            ("Risk a bp, if done", f"{_whole(abs(risk), currency)} {way}", "text"),
            ("Edge over mid", _whole(float(edge), currency), "bad" if edge < 0 else "good"),
        )

    def _hit_ratio(self, rfq: Rfq) -> Fact:
        if self._results.any():
            self._scores = hit_ratios_by_client(all_results(self._view), self._context.firm)
        score, words = self._scores.get(rfq.client), ""
        if score and score.hit_ratio is not None:
            words = f"{score.hit_ratio:.0%}, {score.won} of {score.won + score.lost}"
        return f"Hit ratio, {rfq.client}", words, "text"


def _whole(amount: float, currency: str) -> str:
    return money_words(Decimal(round(amount)), currency).removesuffix(".00")
