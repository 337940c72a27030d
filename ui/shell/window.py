"""One seat's window. Events only mark what changed; its timer paints, at its own pace."""

from __future__ import annotations

import logging
from collections import Counter, deque
from collections.abc import Awaitable, Callable, Sequence
from datetime import datetime
from functools import cached_property, partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QByteArray, Qt
from PySide6.QtGui import QCloseEvent, QGuiApplication, QKeyEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget
from shiboken6 import isValid

from terminal.client.session import Connect, Session
from terminal.client.settings import Settings
from terminal.protocol.book import PullAll
from terminal.protocol.words import clock_words
from ui.kit.buttons import perform
from ui.kit.context import Context
from ui.kit.feature import Feature, Service, Verb, Waiting
from ui.kit.page import PULL_ALL_KEYS, Dialog, Page
from ui.kit.widgets import column, framed, row
from ui.shell.alerts import Alert, Outcomes
from ui.shell.commands import entries, shell_verbs, subject_of
from ui.shell.menu_bar import MenuBar
from ui.shell.pace import Pace
from ui.shell.palette import Palette
from ui.shell.popups import PopupWatch
from ui.shell.status_line import StatusLine
from ui.shell.top_strip import TopStrip
from ui.shell.workspaces import Workspaces

if TYPE_CHECKING:
    from ui.terminal import Terminal

_CONFIRMING_PAGES = ("trades", "orders", "activity", "my-quotes")
_SAVE_TICKS = 100
_GROWING_TICKS = 20
_FAULTS_ALLOWED = 3

log = logging.getLogger(__name__)


class Window(QMainWindow):
    def __init__(
        self, terminal: Terminal, session: Session, features: Sequence[Feature], settings: Settings
    ) -> None:
        super().__init__()
        self.terminal = terminal
        self.status = StatusLine()
        self.announcements: deque[tuple[datetime, str]] = deque(maxlen=200)
        self.context = context = Context(session, settings, self, features)
        self.setWindowTitle(f"{context.firm} · Bestpage")
        self.spaces = Workspaces(context, features)
        context.verbs += shell_verbs(self)
        self.alert = Alert(context)
        self.strip, self.menu_bar = TopStrip(context), MenuBar(self)
        body = column(self.strip, self.menu_bar, gap=0)
        self.beside_pages = row(gap=4)
        """Where a panel can stand at the right of every workspace."""
        self.beside_pages.addWidget(self.spaces, 1)
        body.addLayout(self.beside_pages, 1)
        self.setCentralWidget(framed(body, "strip"))
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().setSizeGripEnabled(False)
        self._bind_keys()
        self._place()
        self._features, self._me = features, context.me
        self._popups = PopupWatch(self)
        self._put_away: list[QWidget] = []
        self._begun = False
        self._ticks = 0
        self._faults: Counter[Service] = Counter()
        self.timer = Pace(self, context, self.tick, self._confirm)

    @cached_property
    def palette_box(self) -> Palette:
        return Palette(self.context, self, partial(entries, self))

    def begin(self) -> None:
        self.announce("Ctrl+K finds any command or bond. F1 lists the keys", "muted")
        self.tick()
        self.timer.start()

    def focus_home(self) -> None:
        docks = self.spaces.current.docks.values()
        if first := next((dock for dock in docks if dock.on_show and not dock.failed), None):
            first.page.take_focus()

    def go_to_bond(self, market: str, isin: str) -> None:
        """The keyboard leaves any ticket, where a second Enter would trade the new bond."""
        self.context.select(market, isin, sought=True)
        self.focus_home()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.focus_home()

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab passes over a page behind another, where Enter would send an unseen ticket."""
        passed = set()
        while super().focusNextPrevChild(forward) and (focus := self.focusWidget()) not in passed:
            if not any(dock.hides(focus) for dock in self.spaces.current.docks.values()):
                return True
            passed.add(focus)
        return False

    def show_page(self, name: str) -> Page:
        page = self.spaces.show_page(name).page
        page.catch_up()
        return page

    def has_page(self, name: str) -> bool:
        return name in self.spaces.pages

    def go_to_page(self, name: str, here: bool = False) -> None:
        dock = self.spaces.show_page(name, here=here)
        dock.tick()
        if not dock.failed:
            dock.window().activateWindow()
            dock.page.take_focus()

    def announce(self, text: str, tone: str = "text") -> None:
        now = self.context.session.now()
        self.announcements.append((now, text))
        self.status.say(f"{clock_words(now)}   {' '.join(text.split())}", tone)

    def pull_all(self) -> None:
        """Sent whatever the state of the feed: a late one may still take commands."""
        if self.context.me.operator:
            self.announce("The operator shows no prices. To pull a firm's, use Firms", "warning")
            return
        self.context.send(PullAll(), "Pull all")
        for service in self.context.services.values():
            self._contain(service, service.pull)

    def open_window(self, connect: Connect) -> Awaitable[object]:
        return self.terminal.open_window(connect)

    def tick(self) -> None:
        self._ticks += 1
        context = self.context
        waiting: dict[str, Waiting] = {}
        for service in context.services.values():
            if self._faults[service] < _FAULTS_ALLOWED:
                self._contain(service, service.tick)
                self._contain(service, partial(_gather, service, waiting))
        context.waiting = waiting
        if self._me is not context.me:
            self._follow_roles()
        if not self.isVisible() or self._growing():
            return
        if self._popups.watch():
            context.covered_at = context.monotonic()
        if self._begun and (charts := self.terminal.charts):
            context.loading_charts = charts.work()
        self.spaces.current.arrange()
        self.spaces.dress()
        for space in self.spaces.all:
            # The main page is painted before the others are built, so prices show sooner.
            space.tick(None if self._begun else 1)
        if not self._begun:
            self._begun = True
            self.focus_home()
        for dialog in self.findChildren(Dialog, options=Qt.FindChildOption.FindDirectChildrenOnly):
            self._tick_dialog(dialog)
        self.strip.refresh()
        self.menu_bar.refresh()
        self.alert.refresh(lambda: min(self.width() // 3, self.menu_bar.room_for(self.alert)))
        if self._ticks % _SAVE_TICKS == 0:
            self.save()

    def save(self) -> None:
        for space in self.spaces.all:
            space.save()
        self.context.settings.put(f"window/{self.context.firm}", bytes(self.saveGeometry().data()))
        self.context.settings.save()

    def setVisible(self, visible: bool) -> None:
        """Floating pages and dialogs go with it: left behind, they would trade for this seat."""
        if not visible:
            own = self.findChildren(QWidget)
            self._put_away += [each for each in own if each.isWindow() and each.isVisible()]
            for widget in self._put_away:
                widget.hide()
        super().setVisible(visible)
        while visible and self._put_away:
            if isValid(widget := self._put_away.pop()) and not isinstance(widget, QMenu):
                widget.show()

    def closeEvent(self, event: QCloseEvent) -> None:
        self.save()
        self.terminal.window_closed(self)

    def _confirm(self) -> None:
        if outcomes := self.context.services.get(Outcomes):
            self._contain(outcomes, outcomes.tick)
        for name in _CONFIRMING_PAGES:
            if self._begun and (dock := self.spaces.current.docks.get(name)):
                dock.tick()

    def _growing(self) -> bool:
        """A layout restored before the window is maximised would have its dividers squeezed."""
        small = self.width() < self.screen().availableGeometry().width() * 0.95
        return not self._begun and self.isMaximized() and small and self._ticks < _GROWING_TICKS

    def _contain(self, service: Service, work: Callable[[], object]) -> None:
        """A service that keeps failing is stopped, with whatever it was doing by itself."""
        try:
            work()
        except Exception:
            self._faults[service] += 1
            log.exception("%s failed", type(service).__name__)
            if self._faults[service] == _FAULTS_ALLOWED:
                self._contain(service, service.pull)

    def _tick_dialog(self, dialog: Dialog) -> None:
        try:
            if dialog.isVisible():
                dialog.tick()
        except Exception:
            dialog.close()
            log.exception("The dialog %s failed", dialog.windowTitle())

    def _perform(self, verb: Verb) -> None:
        perform(self.context, verb, subject_of(self, verb))

    def _follow_roles(self) -> None:
        context = self.context
        self._me = context.me
        self.spaces.offer(self._features)
        for verb in (verb for feature in self._features for verb in feature.verbs):
            if verb not in context.verbs and verb.shown_to(context.me):
                context.verbs.append(verb)
                self._bind(verb.shortcut, partial(self._perform, verb))

    def _bind(self, keys: str, run: Callable[[], object]) -> QShortcut:
        shortcut = QShortcut(QKeySequence(keys), self)
        shortcut.setAutoRepeat(False)
        shortcut.activated.connect(run)
        return shortcut

    def _bind_keys(self) -> None:
        for verb in self.context.verbs:
            if verb.shortcut:
                self._bind(verb.shortcut, partial(self._perform, verb))
        for number in range(1, 10):
            self._bind(f"Ctrl+{number}", partial(self.spaces.choose_number, number))
        for keys in PULL_ALL_KEYS:
            # With two windows open Qt finds it ambiguous, and tells just one of them.
            shortcut = self._bind(keys, self.terminal.pull_all_here)
            shortcut.setContext(Qt.ShortcutContext.ApplicationShortcut)
            shortcut.activatedAmbiguously.connect(self.terminal.pull_all_here)

    def _place(self) -> None:
        saved = self.context.settings.get(f"window/{self.context.firm}", bytes, b"")
        if not self.restoreGeometry(QByteArray(saved)):
            screen = QGuiApplication.primaryScreen().availableGeometry()
            self.resize(screen.size() * 0.96)
            if self.terminal.first_size is None:
                self.setWindowState(Qt.WindowState.WindowMaximized)


def window_of(context: Context) -> Window:
    assert isinstance(context.shell, Window)
    return context.shell


def _gather(service: Service, waiting: dict[str, Waiting]) -> None:
    waiting.update((item.key, item) for item in service.waiting())
