"""A seat's workspaces, and the tabs that choose between them."""

from collections import Counter
from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QStackedWidget, QTabBar

from terminal.protocol.refusals import Reason, Refused
from ui.kit.context import Context
from ui.kit.feature import Feature, PageSpec, WorkspaceSpec
from ui.kit.widgets import literal
from ui.shell.dock import Dock
from ui.shell.workspace import Workspace, pages_of

_OWN = "own/"


class Workspaces(QStackedWidget):
    def __init__(self, context: Context, features: Sequence[Feature]) -> None:
        super().__init__()
        self._context = context
        self.pages: dict[str, PageSpec] = {}
        self.all: list[Workspace] = []
        self.tabs = QTabBar()
        self.tabs.setObjectName("workspaces")
        self.tabs.setAccessibleName("Workspaces")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.tabs.setExpanding(False)
        self._own_key = f"workspaces/{context.firm}"
        self.offer(features)
        for title in context.settings.get(self._own_key, list[str], []):
            self._insert(WorkspaceSpec(_OWN + title, title, ()))
        self.tabs.currentChanged.connect(lambda at: self.choose(self.all[at]))

    @property
    def current(self) -> Workspace:
        return self.all[self.currentIndex()]

    def offer(self, features: Sequence[Feature]) -> None:
        """Adds what the firm's roles allow. Nothing is taken away: its controls say no instead."""
        me, present = self._context.me, {space.spec.name for space in self.all}
        self.pages.update(
            (page.name, page) for each in features for page in each.pages if page.shown_to(me)
        )
        specs = [space for each in features for space in each.workspaces if space.shown_to(me)]
        for spec in sorted(specs, key=lambda spec: spec.rank):
            if spec.name not in present:
                self._insert(spec)

    def choose(self, space: Workspace, keep_bond: bool = False) -> None:
        """A ticket left half typed gets its own bond back, whatever was selected since."""
        if space is not (old := self.current):
            typing = isinstance(old.focusWidget(), QLineEdit)
            old.typing_on = self._context.listing if typing else None
            if space.typing_on and not keep_bond:
                self._context.select(space.typing_on.market, space.typing_on.isin)
        self.setCurrentWidget(space)
        self.tabs.setCurrentIndex(self.all.index(space))
        space.arrange()

    def choose_number(self, number: int) -> None:
        if number <= len(self.all):
            self.choose(self.all[number - 1])

    def step(self, by: int) -> None:
        self.choose(self.all[(self.currentIndex() + by) % len(self.all)])

    def show_page(self, name: str, *, here: bool = False) -> Dock:
        """In this workspace if it has the page, else in the one where it belongs, else here."""
        homes = [] if here else [space for space in (self.current, *self.all) if space.has(name)]
        self.choose(space := homes[0] if homes else self.current, keep_bond=True)
        return space.show_page(name)

    def pages_by_home(self) -> dict[str, list[PageSpec]]:
        """Under the first built-in workspace that has each."""
        homes: dict[str, list[PageSpec]] = {space.spec.title: [] for space in self.all}
        for page in sorted(self.pages.values(), key=lambda page: page.title):
            spaces = (space for space in self.all if page.name in pages_of(space.spec.layout))
            home = next((space.spec.title for space in spaces), "More")
            homes.setdefault(home, []).append(page)
        return {home: pages for home, pages in homes.items() if pages}

    def add(self, title: str) -> None:
        if any(space.spec.title.casefold() == title.casefold() for space in self.all):
            raise Refused(Reason.STATE, f"There is already a workspace named {title}")
        self.choose(self._insert(WorkspaceSpec(_OWN + title, title, ())))
        self._save_own()

    def require_own(self) -> None:
        if not self.current.spec.name.startswith(_OWN):
            raise Refused(Reason.STATE, "A built-in workspace can be reset, but not deleted")

    def delete(self) -> None:
        at = self.currentIndex()
        self.choose(self.all[0])
        self._discard(at)
        self.tabs.removeTab(at)
        self._save_own()

    def reset(self) -> None:
        at = self.currentIndex()
        space = Workspace(self._context, self._discard(at).spec, self.pages)
        self.all.insert(at, space)
        self.insertWidget(at, space)
        self.choose(space)

    def dress(self) -> None:
        waiting = Counter(item.page for item in self._context.waiting.values())
        badges = waiting + Counter(inbox=waiting.total())
        for at, space in enumerate(self.all):
            count = sum(count for page, count in waiting.items() if space.has(page))
            title = literal(space.spec.title) + (f"  ● {count}" if count else "")
            if self.tabs.tabText(at) != title:
                self.tabs.setTabText(at, title)
            space.dress(badges)

    def _insert(self, spec: WorkspaceSpec) -> Workspace:
        self.all.append(space := Workspace(self._context, spec, self.pages))
        self.addWidget(space)
        self.tabs.addTab(literal(spec.title))
        return space

    def _discard(self, at: int) -> Workspace:
        space = self.all.pop(at)
        space.forget()
        self.removeWidget(space)
        space.deleteLater()
        return space

    def _save_own(self) -> None:
        own = [space.spec.title for space in self.all if space.spec.name.startswith(_OWN)]
        self._context.settings.put(self._own_key, own)
