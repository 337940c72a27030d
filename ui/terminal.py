"""The running terminal: a window for each seat that the trader has taken."""

import asyncio
from collections.abc import Callable, Coroutine, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication, QWidget

from terminal.client.embedded import EmbeddedVenue
from terminal.client.progress import Progress
from terminal.client.remote import RemoteVenue, place_words
from terminal.client.saved_venues import SavedVenue, SavedVenues
from terminal.client.session import Connect, Link, Session
from terminal.client.settings import Settings
from terminal.protocol.book import Quote, QuoteStatus
from terminal.protocol.errors import PlainError
from terminal.protocol.words import counted
from ui.kit import theme
from ui.kit.feature import Feature
from ui.loading import ChartLoader
from ui.shell.window import Window


class Terminal(QObject):
    """`practice` is the embedded venue, whose cast the trader may switch between.

    Without one, `start_practice` makes it when a seat is first taken.
    """

    def __init__(
        self, folder: Path, features: Sequence[Feature], practice: EmbeddedVenue | None = None
    ) -> None:
        super().__init__()
        self.progress = Progress(folder)
        self.settings = Settings(folder)
        self.saved_venues = SavedVenues(folder)
        self.start_practice: Callable[[str], EmbeddedVenue] | None = None
        self.windows: list[Window] = []
        self.drill_starting = False
        self.first_size: tuple[int, int] | None = None
        """For new windows, in place of the one saved."""
        self.greets = False
        """Whether a first run begins with the tour."""
        self.charts: ChartLoader | None = None
        """Without one, the first chart loads its libraries at once."""
        self.leaving: dict[Window, Callable[[], Coroutine[Any, Any, None]]] = {}
        """Called as a window closes. The terminal waits for the work that it returns."""
        self.finished = asyncio.Event()
        self._features, self._practice = features, practice
        self._seats: dict[str, Window] = {}
        self._logins: dict[Window, tuple[SavedVenue, RemoteVenue]] = {}
        self._attempts: set[asyncio.Task[None]] = set()
        self._seating: set[str] = set()
        self._restarts = 0
        self._closing: set[asyncio.Task[None]] = set()
        theme.apply(self._chosen_theme())
        self._watch = QTimer(self, interval=250)
        self._watch.timeout.connect(self._report_news)
        self._watch.start()
        app = QGuiApplication.instance()
        assert isinstance(app, QGuiApplication)
        app.screenRemoved.connect(self._gather)

    async def open_window(self, connect: Connect, settings: Settings | None = None) -> Window:
        """Raises `PlainError` with the reason if the venue cannot be reached.

        With `settings` of its own, the window neither reads nor changes the trader's.
        """
        session = Session(connect)
        try:
            await session.start()
            window = Window(self, session, self._features, settings or self.settings)
        except BaseException:
            await session.close()
            raise
        self.windows.append(window)
        if self.first_size:
            window.resize(*self.first_size)
        window.show()
        window.begin()
        return window

    async def take_seat(self, firm: str) -> Window:
        if self.start_practice and (self._practice is None or self._practice.failed):
            self._practice, self._restarts = self.start_practice(firm), 0
        assert self._practice
        old = self._seats.get(firm)
        if old is None or old.context.session.link is Link.FAILED:
            self._seats[firm] = await self.open_window(partial(self._practice.connect, firm))
            if old:
                old.close()
        window = self._seats[firm]
        window.show()
        window.activateWindow()
        return window

    async def log_in(self, login: SavedVenue, password: str) -> Window:
        """The new window replaces any whose login to the same venue has ended."""
        venue = RemoteVenue(login.url, Path(login.authority) if login.authority else None)
        grant = await venue.log_in(login.user, password)
        login = SavedVenue(venue.url, grant.user, login.authority)
        try:
            window = await self.open_window(venue.connect)
        except BaseException:
            self._finish(venue.log_out())
            raise
        window.setWindowTitle(
            f"{grant.firm} · {place_words(window.context.session.address)} · Bestpage"
        )
        for old, (earlier, _) in list(self._logins.items()):
            if earlier.url == login.url and old.context.session.link is Link.FAILED:
                old.close()
        self._logins[window] = (login, venue)
        if trouble := self.saved_venues.remember(login):
            window.announce(trouble, "warning")
        return window

    def login_of(self, window: Window) -> SavedVenue | None:
        return self._logins[window][0] if window in self._logins else None

    def spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """For work that belongs to no window. It ends with the terminal."""
        task = asyncio.ensure_future(work)
        self._attempts.add(task)
        task.add_done_callback(self._attempts.discard)
        return task

    def can_switch_seat(self, window: Window) -> bool:
        return window in self._seats.values()

    def switch_seat(self, old: Window, firm: str, beside: bool = False) -> None:
        if firm not in self._seating:
            self._seating.add(firm)
            old.context.session.spawn(self._switch(old, firm, beside))

    def pull_all_here(self) -> None:
        """For the seat whose window, floating page, dialog or menu has the keyboard."""
        widget: QWidget | None = QApplication.activePopupWidget() or QApplication.activeWindow()
        while widget is not None and not isinstance(widget, Window):
            widget = widget.parentWidget()
        for window in [widget] if widget else self.windows:
            window.pull_all()

    def announce(self, text: str, tone: str) -> None:
        for window in self.windows:
            window.announce(text, tone)

    def switch_theme(self) -> None:
        self.settings.put("theme", "light" if theme.current() == "dark" else "dark")
        theme.apply(self._chosen_theme())

    def window_closed(self, window: Window) -> None:
        if window in self.windows:
            self._drop(window)
        if not any(other.isVisible() for other in self.windows):
            self.finished.set()

    async def close(self) -> None:
        self._watch.stop()
        for attempt in (attempts := list(self._attempts)):
            attempt.cancel()
        await asyncio.gather(*attempts, return_exceptions=True)
        for window in list(self.windows):
            if window.isVisible():
                window.save()
            self._drop(window)
        await asyncio.gather(*self._closing)
        self.settings.save()

    def _drop(self, window: Window) -> None:
        self.windows.remove(window)
        self._seats = {firm: each for firm, each in self._seats.items() if each is not window}
        window.timer.stop()
        window.hide()
        window.deleteLater()
        self._finish(window.context.session.close())
        if leave := self.leaving.pop(window, None):
            self._finish(leave())
        if window in self._logins:
            self._finish(self._logins.pop(window)[1].log_out())

    def _finish(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.ensure_future(work)
        self._closing.add(task)
        task.add_done_callback(self._closing.discard)

    async def _switch(self, old: Window, firm: str, beside: bool) -> None:
        """The old seat stays connected, so that its quotes can be traded from the new one."""
        try:
            new = await self.take_seat(firm)
        except PlainError as error:
            old.announce(f"Cannot take the seat of {firm}: {error}", "bad")
            return
        finally:
            self._seating.discard(firm)
        if listing := old.context.listing:
            new.context.select(listing.market, listing.isin, sought=True)
        if not beside:
            old.save()
            if new.geometry() != old.geometry() and not (new.isMaximized() and old.isMaximized()):
                new.restoreGeometry(old.saveGeometry())
            old.hide()
        left = old.context.firm
        live = [q for q in old.context.view.all(Quote) if q.status is QuoteStatus.LIVE]
        if mine := sum(quote.firm == left for quote in live):
            new.announce(
                f"You are {firm}. {left} still has {counted(mine, 'live quote')}", "warning"
            )

    def _chosen_theme(self) -> str:
        chosen = self.settings.get("theme", str, "")
        return chosen if chosen in theme.THEMES else theme.THEMES[0]

    def _gather(self) -> None:
        for window in self.windows:
            for space in window.spaces.all:
                space.gather()

    def _report_news(self) -> None:
        for kept in (self.settings, self.progress):
            if kept.trouble and self.windows:
                self.announce(kept.trouble, "warning")
                kept.trouble = ""
        if self._practice and self._practice.restarts > self._restarts:
            self._restarts = self._practice.restarts
            news = (
                "The practice venue stopped and was restarted. Trades stand; quotes are suspended"
            )
            for window in self._seats.values():
                window.announce(news, "warning")
