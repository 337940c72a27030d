"""A card for each of my RFQs, newest first."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtCore import Qt

from terminal.client.bondvision.inbox import OpenRfqs
from terminal.client.bondvision.words import legs_words
from terminal.protocol.bondvision.rfq import Rfq, RfqPhase
from terminal.rules.bondvision.competition import quote_of
from ui.bondvision.client.card import Card
from ui.bondvision.parts import is_end_user
from ui.kit.context import Context
from ui.kit.feature import Service, Verb, Waiting
from ui.kit.page import Page
from ui.kit.widgets import Label, column, scrolling

_ENDED_KEPT = 3


class OwnRfqs(Service):
    """An RFQ waits for the client once it has a quote, unless it is executing by itself."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._open = OpenRfqs(context.view)

    def open(self) -> list[Rfq]:
        return [rfq for rfq in self._open() if rfq.client == self.context.firm]

    def waiting(self) -> Iterator[Waiting]:
        view = self.context.view
        for rfq in self.open():
            quotes = (quote_of(view, rfq, dealer) for dealer in rfq.dealers)
            if not rfq.auto and any(quote and quote.stands for quote in quotes):
                kind = "Quoted" if rfq.phase is RfqPhase.COLLECTION else "Execute"
                words = legs_words(view, rfq.kind, rfq.legs)
                yield Waiting(rfq.key, kind, words, rfq.phase_ends, "my-rfqs")


class CardsPage(Page):
    """Cards come and go only by the client's own act, so none moves under the pointer."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.cards: dict[str, Card] = {}
        self._changes = self.view.watch(Rfq)
        self._seen = {rfq.key for rfq in self.view.all(Rfq) if not rfq.is_open}
        self._wanted = ""
        words = "Each RFQ that you send runs here, with the dealers ranked as they answer."
        self._empty = Label(words, tone="muted", wrap=True)
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._stack = column(None, gap=8, margin=6)
        self._area = scrolling(self._stack)
        self.stack(self._area, self._empty)

    def reveal(self, key: str) -> None:
        """The answer to a request can come before the feed has brought the RFQ itself."""
        self._wanted = key
        self.refresh()

    def take_focus(self) -> None:
        if self.cards:
            next(reversed(self.cards.values())).take_focus()

    def refresh(self) -> None:
        if self._changes.any():
            self._list()
        self._area.setVisible(bool(self.cards))
        self._empty.setVisible(not self.cards)
        for card in self.cards.values():
            card.refresh()
        if wanted := self.cards.get(self._wanted):
            self._wanted = ""
            self._area.ensureWidgetVisible(wanted, 0, 0)
            wanted.take_focus()

    def _list(self) -> None:
        rfqs = self.view.table(Rfq)
        for key in [key for key in self.cards if key not in rfqs]:
            self._drop(key)
        for rfq in rfqs.values():
            if rfq.key not in self._seen and rfq.client == self.context.firm:
                self._add(rfq)

    def _add(self, rfq: Rfq) -> None:
        ended = [key for key, card in self.cards.items() if not card.rfq.is_open]
        for key in ended[:-_ENDED_KEPT]:
            self._drop(key)
        for card in self.cards.values():
            card.setMinimumHeight(0)
        self._seen.add(rfq.key)
        card = self.cards[rfq.key] = Card(self.context, rfq)
        card.dismissed.connect(partial(self._drop, rfq.key))
        self._stack.insertWidget(0, card)
        card.show()

    def _drop(self, key: str) -> None:
        card = self.cards.pop(key)
        card.hide()
        card.deleteLater()


def _go_to_cards(context: Context, _: None) -> None:
    page = context.shell.show_page("my-rfqs")
    if rfqs := context.service(OwnRfqs).open():
        page.reveal(min(rfqs, key=lambda rfq: rfq.phase_ends).key)


CARDS_VERB = Verb(
    "Go to the most urgent RFQ", _go_to_cards, shortcut="F2", shown_to=is_end_user, menu="Trade"
)
