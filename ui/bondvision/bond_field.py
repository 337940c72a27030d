"""A place to name a bond: by ISIN, by name, or by fragments such as `btp 35`."""

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCompleter

from terminal.client.finding import bond_words, matches
from terminal.protocol.base import listing_key
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.rules.bondvision.market import BV_CASH
from terminal.rules.permissions import find_listing
from ui.kit import theme
from ui.kit.context import Context
from ui.kit.fields import Field
from ui.kit.widgets import tooltip

_MOST_OFFERED = 40
_ISIN_LENGTH = 12
_POPUP_KEYS = (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Up, Qt.Key.Key_Down, Qt.Key.Key_Tab)


class BondField(Field):
    """Two bonds can share a name, so it remembers which one was chosen."""

    chosen = Signal()

    def __init__(self, context: Context, name: str) -> None:
        super().__init__(name, "Bond or ISIN", characters=17)
        self._view = context.view
        self._found: list[str] = []
        self._offers = QStringListModel(self)
        self._completer = QCompleter(self._offers, self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setWidget(self)
        self._completer.activated.connect(self._take_offer)
        self.textEdited.connect(self._offer)

    @property
    def entry(self) -> str:
        """Text that `enter` turns back into the same bond."""
        return self._found[0] if len(self._found) == 1 else self.text()

    def listing(self) -> Listing | None:
        return self._view.get(Listing, listing_key(BV_CASH, self.entry))

    def value(self) -> Listing:
        typed, field = self.text().strip(), self.name.lower().replace(" ", ".")
        if listing := self.listing():
            return listing
        if not typed:
            cause = f"{self.name} is blank"
        elif self._found:
            cause = f"{typed[:24]!r} could be any of {len(self._found)} bonds: choose one"
        elif len(typed) == _ISIN_LENGTH and typed.isalnum():
            try:
                return find_listing(self._view, BV_CASH, typed.upper())
            except Refused as refused:
                cause = refused.refusal.message
        else:
            cause = f"No bond matches {typed[:24]!r}"
        raise Refused(Reason.UNKNOWN, cause, field=field)

    def enter(self, text: str) -> None:
        """Shows the bond's name if the text can only mean one, and else the text."""
        self._search(text)
        listing = self.listing() if len(self._found) == 1 else None
        self.setText(listing.name if listing else text)
        self.setCursorPosition(0)
        self.setToolTip(tooltip(listing.isin if listing else ""))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        popup = self._completer.popup()
        if popup and popup.isVisible() and event.key() in _POPUP_KEYS:
            event.ignore()
        else:
            super().keyPressEvent(event)

    def _search(self, text: str) -> list[Listing]:
        typed = text.strip().casefold()
        listings = [each for each in self._view.all(Listing) if typed and each.market == BV_CASH]
        found = [each for each in listings if typed in (each.isin.lower(), each.name.casefold())]
        found = found or [each for each in listings if matches(typed, bond_words(each))]
        self._found = [each.isin for each in found]
        return sorted(found, key=lambda each: each.maturity)

    def _offer(self, text: str) -> None:
        found = self._search(text)[:_MOST_OFFERED]
        self._offers.setStringList([f"{each.name}   {each.isin}" for each in found])
        if (popup := self._completer.popup()) is None:
            return
        if found:
            popup.setStyleSheet(f"border: 1px solid {theme.colour('accent').name()}")
            popup.setMinimumWidth(popup.sizeHintForColumn(0) + 24)
            self._completer.complete()
            popup.setCurrentIndex(self._completer.completionModel().index(0, 0))
        else:
            popup.hide()

    def _take_offer(self, words: str) -> None:
        self.enter(words.split()[-1])
        self.chosen.emit()
