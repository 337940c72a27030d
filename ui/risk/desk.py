"""What the risk pages share, and the limits that apply whether or not they are open."""

from collections.abc import Iterable

from terminal.client.risk.limits import LimitCheck, Limits, Scope, amount_words
from terminal.client.risk.portfolio import Portfolio
from terminal.protocol.base import Command
from terminal.protocol.directory import Listing
from terminal.rules.risk.opening import listings_of
from ui.kit.context import Context
from ui.kit.feature import Service

_FLAG = "limits"
_WATCH_SECONDS = 0.5


class RiskDesk(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.portfolio = Portfolio(context.view, context.firm, context.positions)
        self.marks = self.portfolio.marks
        self._key = f"limits/{context.firm}"
        self.check = LimitCheck(self.portfolio, context.settings.get(self._key, Limits, {}))
        self._breached: set[Scope] = set()
        self._due = 0.0

    def set_limits(self, limits: Limits) -> None:
        self.check.limits, self._due = limits, 0.0
        self.context.settings.put(self._key, limits)
        self.context.settings.save()

    def listing(self, isin: str) -> Listing | None:
        """On the selected market if it lists the bond, else on the first where I can trade it."""
        context, listed = self.context, listings_of(self.context.view, isin)
        here = context.listing.market if context.listing else ""
        ranked = sorted(listed, key=lambda on: (on.market != here, not context.me.role(on.market)))
        return ranked[0] if ranked else None

    def vet(self, command: Command) -> Iterable[str]:
        return self.check.vet(command)

    def tick(self) -> None:
        """A resting quote or a moving market can breach a limit without any command."""
        context, check = self.context, self.check
        if (now := context.monotonic()) < self._due:
            return
        self._due, breaches = now + _WATCH_SECONDS, check.breaches()
        for scope in breaches.keys() - self._breached:
            figure = amount_words(scope.kind, breaches[scope], scope.currency)
            words = f"Over your limit: the {check.figure_words(scope)} is {figure}"
            context.shell.announce(words, "bad")
        self._breached = set(breaches)
        if breaches:
            context.flags[_FLAG] = "OVER LIMIT"
        else:
            context.flags.pop(_FLAG, None)
