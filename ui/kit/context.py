"""What the pages of one seat share."""

from __future__ import annotations

from collections import deque
from collections.abc import Awaitable, Callable, Iterable
from typing import TYPE_CHECKING, Protocol, TypeVar

from PySide6.QtWidgets import QWidget

from terminal.client.positions import Positions
from terminal.client.sent import Sent
from terminal.client.session import Connect, Link, Session
from terminal.client.settings import Settings
from terminal.protocol.base import Command, listing_key
from terminal.protocol.directory import Instrument, Listing, Participant
from terminal.protocol.refusals import Refusal
from terminal.protocol.rulebook import Action, Rulebook
from terminal.rules.permissions import refusal_of
from ui.kit.feature import Feature, Service, Verb, Waiting
from ui.kit.gate import Hurdle

if TYPE_CHECKING:
    from ui.kit.page import Page

S = TypeVar("S", bound=Service)

REPEAT_SECONDS = 0.7
_REFUSALS_KEPT = 10


class Shell(Protocol):
    """What a page may ask of its window."""

    def show_page(self, name: str) -> Page: ...

    def has_page(self, name: str) -> bool: ...

    def announce(self, text: str, tone: str = "text") -> None: ...

    def pull_all(self) -> None: ...

    def open_window(self, connect: Connect) -> Awaitable[object]: ...

    def window(self) -> QWidget: ...


class Context:
    def __init__(
        self, session: Session, settings: Settings, shell: Shell, features: Iterable[Feature]
    ) -> None:
        self.session, self.settings, self.shell = session, settings, shell
        self.view = session.view
        self.firm = session.firm
        self.positions = Positions(self.view, self.firm)
        self.monotonic = session.pulse.monotonic
        self.flags: dict[str, str] = {}
        """What is armed, shown in the top strip."""
        self.waiting: dict[str, Waiting] = {}
        self.unsettled: list[Sent] = []
        self.refused: deque[Hurdle] = deque(maxlen=_REFUSALS_KEPT)
        self.refused_at = float("-inf")
        self.selections = 0
        """Counts the trader's selections, so that a page can tell when to follow."""
        self.sought = False
        self.loading_charts = False
        self.covered_at = float("-inf")
        """When a menu, the palette or a dialog last hid part of the window."""
        self._selected = ("", "")
        self._last_sent: tuple[Command, float] | None = None
        features = list(features)
        self.verbs: list[Verb] = [
            verb for feature in features for verb in feature.verbs if verb.shown_to(self.me)
        ]
        self.extra_columns = [extra for feature in features for extra in feature.columns]
        self.services = {kind: kind(self) for feature in features for kind in feature.services}

    @property
    def me(self) -> Participant:
        return self.session.me

    @property
    def live(self) -> bool:
        return self.session.link is Link.LIVE

    @property
    def listing(self) -> Listing | None:
        """The selected bond, on the market where it was selected."""
        return self.view.get(Listing, listing_key(*self._selected))

    def select(self, market: str, isin: str, sought: bool = False) -> None:
        """A bond that was `sought` by name is brought into view, whatever a page's filters."""
        if sought or (market, isin) != self._selected:
            self._selected, self.sought = (market, isin), sought
            self.selections += 1

    @property
    def just_uncovered(self) -> bool:
        """The second half of a double click on a menu must not trade the price beneath it."""
        return self.monotonic() - self.covered_at < REPEAT_SECONDS

    def listing_for(self, action: Action, listing: Listing | None = None) -> Listing | None:
        """The same bond on a market that has `action`: its own if it can be, else the first."""
        if (listing := listing or self.listing) is None:
            return None
        for market in (listing.market, *self.view.table(Rulebook)):
            found = self.view.get(Listing, listing_key(market, listing.isin))
            if found and self.view.table(Rulebook)[market].offers(action):
                return found
        return None

    def bond_name(self, isin: str) -> str:
        instrument = self.view.get(Instrument, isin)
        return instrument.name if instrument else isin

    def market_name(self, market: str) -> str:
        rulebook = self.view.get(Rulebook, market)
        return rulebook.name if rulebook else market

    def service(self, kind: type[S]) -> S:
        service = self.services[kind]
        assert isinstance(service, kind)
        return service

    def refusal(self, check: Callable[[], object]) -> Refusal | None:
        """Why a trading control is disabled: the connection first, then the rule."""
        return refusal_of(self.session.require_live) or refusal_of(check)

    def refuse(self, refusal: Refusal, what: str = "", words: str = "") -> None:
        """Tells the trader, in `words` if they are given, and keeps it for Why?."""
        self.refused.append(Hurdle(what, refusal))
        self.refused_at = self.monotonic()
        self.shell.announce(words or str(refusal), "bad")

    def explain(self, hurdle: Hurdle | None = None) -> None:
        for service in self.services.values():
            service.explain(hurdle)

    def vet(self, command: Command) -> list[str]:
        """Whatever can trade asks this first. It returns doubts, or raises `Refused`."""
        return [doubt for service in self.services.values() for doubt in service.vet(command)]

    def send(self, command: Command, words: str) -> Sent:
        """Shows it as pending at once, and then its outcome. `words` say what was asked."""
        sent = self.session.send(command, words)
        self.unsettled.append(sent)
        self.shell.announce(f"Pending: {words}", "muted")
        return sent

    def send_once(self, command: Command, words: str) -> Sent | None:
        """The same command again within a moment is a bouncing finger, and is dropped."""
        last, now = self._last_sent, self.monotonic()
        self._last_sent = (command, now)
        if last and last[0] == command and now - last[1] < REPEAT_SECONDS:
            return None
        return self.send(command, words)
