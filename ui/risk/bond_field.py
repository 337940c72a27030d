"""A field that finds a bond by fragments of its name, or by ISIN."""

from PySide6.QtCore import QModelIndex, QStringListModel, Signal
from PySide6.QtWidgets import QCompleter

from terminal.client.finding import bond_words, matches
from terminal.client.risk.marks import Marks
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.refusals import Reason, Refused
from ui.kit.fields import Field
from ui.kit.widgets import restyle

_MOST_MATCHES = 40


class BondField(Field):
    """While its text is being changed it holds no bond. `chosen` is the trader's own choice."""

    chosen = Signal()

    def __init__(self, marks: Marks, name: str = "Bond") -> None:
        super().__init__(name, "Find: btp 35", characters=17)
        self.setMinimumWidth(self.sizeHint().width())
        self.isin = ""
        self._marks = marks
        self._found: list[Listing] = []
        self._names = QStringListModel(self)
        self._completer = QCompleter(self._names, self)
        self._completer.setWidget(self)
        self._completer.setCompletionMode(QCompleter.CompletionMode.UnfilteredPopupCompletion)
        self._completer.setMaxVisibleItems(12)
        popup = self._completer.popup()
        assert popup is not None
        self.popup = popup
        popup.setAccessibleName(f"{name} matches")
        popup.setObjectName("palette")
        popup.setMinimumWidth(270)
        popup.clicked.connect(self._take)
        self.textEdited.connect(self._search)
        self.submitted.connect(lambda: self._take(popup.currentIndex()))
        self.editingFinished.connect(self._take_the_only_match)

    @property
    def listing(self) -> Listing | None:
        return self._marks.listing(self.isin) if self.isin else None

    def value(self) -> Listing:
        if listing := self.listing:
            return listing
        cause = "Choose a bond: type part of its name or its ISIN, and press Enter"
        if not (self.blank or self._found):
            cause = f"No listed bond matches “{self.text().strip()[:30]}”"
        raise Refused(Reason.UNKNOWN, cause, field=self.name.lower().replace(" ", "."))

    def show_bond(self, isin: str) -> None:
        self.isin, self._found = isin, []
        self.setText(listing.name if (listing := self.listing) else "")
        self.setCursorPosition(0)
        restyle(self, "wrong", False)

    def _search(self, query: str) -> None:
        listed = filter(None, map(self._marks.listing, self._marks.view.table(Instrument)))
        found = [each for each in listed if query.strip() and matches(query, bond_words(each))]
        self.isin, self._found = "", sorted(found, key=lambda each: each.maturity)[:_MOST_MATCHES]
        self._names.setStringList([f"{each.name}   {each.isin}" for each in self._found])
        restyle(self, "wrong", not (found or self.blank))
        if found:
            self._completer.complete()
        else:
            self.popup.hide()

    def _take(self, index: QModelIndex) -> None:
        self.popup.hide()
        if self._found:
            self.show_bond(self._found[max(0, index.row())].isin)
            self.chosen.emit()

    def _take_the_only_match(self) -> None:
        if len(self._found) == 1:
            self._take(QModelIndex())
