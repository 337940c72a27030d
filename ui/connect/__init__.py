"""Choosing a venue, and logging in."""

from terminal.client.session import Link
from ui.connect.dialog import open_beside
from ui.kit.feature import Feature, Service, Verb

_KEY = "Ctrl+O"


class LoginWatch(Service):
    """Points the way back once a session has ended for good."""

    _told = False

    def tick(self) -> None:
        if self.context.session.link is Link.FAILED and not self._told:
            self._told = True
            self.context.shell.announce(f"Disconnected. {_KEY} connects again", "bad")


FEATURE = Feature(
    verbs=(
        Verb(
            "Connect to a venue…",
            lambda context, _: open_beside(context),
            shortcut=_KEY,
            menu="Venue",
        ),
    ),
    services=(LoginWatch,),
)
