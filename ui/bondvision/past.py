"""Recent days' RFQ results, which rankings and hit ratios are worked out from."""

from contextlib import suppress

from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.errors import PlainError
from ui.bondvision.parts import is_dealer, is_end_user
from ui.kit.context import Context
from ui.kit.feature import Service

_PAGES = 5


class PastResults(Service):
    """Every snapshot drops what was fetched, so it fetches again."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._wanted = is_dealer(context.me) or is_end_user(context.me)
        self._snapshot = -1

    def tick(self) -> None:
        context = self.context
        if self._wanted and context.live and self._snapshot != context.view.snapshots:
            self._snapshot = context.view.snapshots
            context.session.spawn(self._fetch())

    async def _fetch(self) -> None:
        before = None
        # The history pages fetch too, and say so when they cannot.
        with suppress(PlainError):
            for _ in range(_PAGES):
                if (before := await self.context.session.fetch_earlier(RfqResult, before)) is None:
                    return
