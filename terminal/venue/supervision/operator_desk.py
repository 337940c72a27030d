"""What the supervising desks share: the gate and log for acts, notices, and messages."""

from collections.abc import Callable
from functools import partial
from typing import Any

from msgspec.structs import replace

from terminal.protocol.base import type_name
from terminal.protocol.directory import Participant
from terminal.protocol.supervision.acts import ALL_MARKETS, Act, ActRecord
from terminal.protocol.supervision.notices import Message, Notice, NoticeKind
from terminal.rules.supervision.operator import check_act
from terminal.venue.desk import Desk, Handlers

Performers = dict[type[Act], Callable[[Any], None]]
"""Each is given an act that has passed its checks."""


class OperatorDesk(Desk):
    def performers(self) -> Performers:
        return {}

    def handlers(self) -> Handlers:
        """An act has no other way in, so none can skip the check of role and reason, or the log."""
        return {kind: partial(self._perform, do) for kind, do in self.performers().items()}

    @property
    def operator(self) -> str:
        return next((firm.code for firm in self.ledger.all(Participant) if firm.operator), "")

    def announce(self, kind: NoticeKind, text: str, market: str = "", isin: str = "") -> None:
        ledger, market = self.ledger, "" if market == ALL_MARKETS else market
        ledger.post(Notice(ledger.next_id(Notice, "N"), ledger.now, kind, text, market, isin))

    def write(self, sender: str, to: str, text: str, *, automatic: bool = False) -> None:
        self.ledger.post(
            Message(
                message_id=self.ledger.next_id(Message, "M"),
                at=self.ledger.now,
                sender=sender,
                to=to,
                text=text,
                automatic=automatic,
            )
        )

    def tell(self, firm: str, text: str) -> None:
        self.write(self.operator, firm, text, automatic=True)

    def _perform(self, do: Callable[[Act], None], firm: str, act: Act) -> None:
        ledger = self.ledger
        words = check_act(ledger, firm, act, ledger.now)
        act = replace(act, reason=" ".join(act.reason.split()))
        act_id = ledger.next_id(ActRecord, "A")
        ledger.post(ActRecord(act_id, ledger.now, firm, type_name(type(act)), words, act.reason))
        do(act)
