"""Choosing a venue, and logging in."""

from terminal.client.remote import place_words
from terminal.client.session import Link
from ui.connect.dialog import open_beside
from ui.kit.context import Context
from ui.kit.feature import Feature, Service, Verb
from ui.shell.window import Window

_KEY = "Ctrl+O"


class LoginWatch(Service):
    """Points the way back once a session has ended for good."""

    _told = False

    def tick(self) -> None:
        if self.context.session.link is Link.FAILED and not self._told:
            self._told = True
            self.context.shell.announce(f"Disconnected. {_KEY} connects again", "bad")


class MoveWatch(Service):
    """Says so when a standby has taken over, and keeps the window's title true."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._address = context.session.address

    def tick(self) -> None:
        session, window = self.context.session, self.context.shell.window()
        if session.link is not Link.LIVE or session.address == self._address:
            return
        self._address = session.address
        # The practice venue has a new port whenever it is restarted.
        if isinstance(window, Window) and window.terminal.login_of(window):
            place = place_words(session.address)
            window.setWindowTitle(f"{session.firm} · {place} · Bestpage")
            news = f"The venue at {place} has taken over. Trades stand; quotes are suspended"
            window.announce(news, "warning")


FEATURE = Feature(
    verbs=(
        Verb(
            "Connect to a venue…",
            lambda context, _: open_beside(context),
            shortcut=_KEY,
            menu="Venue",
        ),
    ),
    services=(LoginWatch, MoveWatch),
)
