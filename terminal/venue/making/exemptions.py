"""Exceptional circumstances and home holidays (EBM 4.11.5, AM 4.9.5, IT 21.6)."""

from datetime import datetime, time

from msgspec.structs import replace

from terminal.protocol.directory import Participant
from terminal.protocol.making.acts import ALL_MAKERS, EndExemption, GrantExemption
from terminal.protocol.making.today import Exemption
from terminal.protocol.rulebook import Role
from terminal.protocol.supervision.acts import ALL_MARKETS
from terminal.protocol.supervision.notices import NoticeKind
from terminal.rules.making.acts import exempted, grant_exemption
from terminal.rules.making.holidays import is_bank_holiday
from terminal.rules.phases import in_rome, rome_time
from terminal.venue.ledger import Ledger
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers


class Exemptions(OperatorDesk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        ledger.on_deadline(Exemption, lambda each: ledger.post(replace(each, over=True)))

    def performers(self) -> Performers:
        return {GrantExemption: self._grant, EndExemption: self._end}

    def recover(self) -> None:
        self.start_day()

    def start_day(self) -> None:
        day = self.ledger.day
        start, end = rome_time(day, time.min), rome_time(day, time(23, 59, 59))
        granted = {each.firms for each in self.ledger.all(Exemption) if each.start == start}
        for firm in self.ledger.all(Participant):
            if (
                Role.MARKET_MAKER in firm.roles.values()
                and is_bank_holiday(firm.country, day)
                and (firm.code,) not in granted
            ):
                self._post((firm.code,), "", start, end, f"Bank holiday at home ({firm.country})")

    def _grant(self, act: GrantExemption) -> None:
        ledger = self.ledger
        words = grant_exemption(ledger, act, ledger.now).removeprefix("Exempt ")
        market = "" if act.market == ALL_MARKETS else act.market
        start, end = in_rome(act.start or ledger.now), act.end and in_rome(act.end)
        self._post(exempted(ledger, act), market, start, end, act.reason)
        self._inform(act.firm, market, f"Exemption for {words}: {act.reason}")

    def _end(self, act: EndExemption) -> None:
        """One that has not begun is left with no length."""
        exemption = self.ledger.table(Exemption)[act.exemption_id]
        self.ledger.post(replace(exemption, end=max(exemption.start, self.ledger.now), over=True))
        firm = exemption.firms[0] if len(exemption.firms) == 1 else ALL_MAKERS
        self._inform(firm, exemption.market, f"Market-making commitments apply again: {act.reason}")

    def _inform(self, firm: str, market: str, text: str) -> None:
        if firm == ALL_MAKERS:
            self.announce(NoticeKind.GENERAL, text, market)
        else:
            self.tell(firm, text)

    def _post(
        self, firms: tuple[str, ...], market: str, start: datetime, end: datetime | None, why: str
    ) -> None:
        self.ledger.post(
            Exemption(
                exemption_id=self.ledger.next_id(Exemption, "E"),
                firms=firms,
                market=market,
                start=start,
                end=end,
                reason=why,
                over=end is not None and end <= self.ledger.now,
            )
        )
