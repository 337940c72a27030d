"""Reaches earlier days, a page at a time."""

from terminal.protocol.base import Record
from terminal.protocol.errors import PlainError
from terminal.protocol.refusals import Reason, Refusal
from ui.kit.buttons import GuardedButton
from ui.kit.context import Context


class EarlierButton(GuardedButton):
    """The first page comes by itself. Pair it with `RecordRows(..., earlier=True)`."""

    def __init__(self, context: Context, kind: type[Record]) -> None:
        super().__init__(context, "Earlier", self._more)
        self.hint = "Fetch earlier days"
        self._kind = kind
        self._snapshot = -1
        self._before: int | None = None
        self._busy = self._complete = False

    def ask(self) -> Refusal | None:
        """Reading needs a connection, but no right to trade."""
        if self._complete:
            return Refusal(Reason.STATE, "There is nothing earlier")
        if self._busy or not self.context.live:
            return Refusal(Reason.CONNECTION, "Waiting for the venue")
        return None

    def refresh(self) -> None:
        if self._snapshot != self.context.view.snapshots and not self._busy:
            self._snapshot, self._before, self._complete = self.context.view.snapshots, None, False
            self._more()
        super().refresh()

    def _more(self) -> None:
        self._busy = True
        self.context.session.spawn(self._fetch())

    async def _fetch(self) -> None:
        try:
            self._before = await self.context.session.fetch_earlier(self._kind, self._before)
            self._complete = self._before is None
        except PlainError as error:
            self.context.shell.announce(f"Earlier days could not be fetched: {error}", "warning")
        finally:
            self._busy = False
