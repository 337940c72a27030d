"""Carries out the operator's acts on the register (EBM 3, 7; IT 5-10)."""

from collections.abc import Callable

from msgspec.structs import replace
from stdnum import lei

from terminal.protocol.directory import Participant
from terminal.protocol.membership import acts
from terminal.protocol.membership.register import (
    Membership,
    Sanction,
    SanctionKind,
    Trader,
    trader_key,
)
from terminal.protocol.supervision.notices import NoticeKind
from terminal.protocol.supervision.stoppages import Stoppage, StoppageKind
from terminal.protocol.words import date_words
from terminal.rules.membership.entries import membership_of
from terminal.rules.membership.firms import set_role, tidy
from terminal.rules.membership.leaving import end_of_notice, impose_sanction, suspension_end
from terminal.rules.supervision.stoppages import suspension
from terminal.rules.supervision.suspensions import firm_words
from terminal.venue.ledger import Ledger
from terminal.venue.supervision.operator_desk import OperatorDesk, Performers

_STOPS = {
    SanctionKind.SUSPENSION: StoppageKind.SUSPENSION,
    SanctionKind.EXCLUSION: StoppageKind.EXCLUSION,
}


class MemberRegister(OperatorDesk):
    def __init__(self, ledger: Ledger, pull: Callable[[str, str], None]) -> None:
        super().__init__(ledger)
        self._pull = pull
        self._firms = ledger.table(Participant)
        ledger.on_deadline(Membership, self._leave)

    def performers(self) -> Performers:
        return {
            acts.AdmitFirm: self._admit,
            acts.AmendFirm: self._amend,
            acts.SetRole: self._set_role,
            acts.RegisterTrader: self._register_trader,
            acts.RemoveTrader: self._remove_trader,
            acts.RecordResignation: self._resign,
            acts.WithdrawResignation: self._stay,
            acts.ImposeSanction: self._sanction,
        }

    def _admit(self, act: acts.AdmitFirm) -> None:
        self._enter(Participant(act.firm, ""), act)
        self.announce(NoticeKind.GENERAL, f"{firm_words(self._firms[act.firm])} has been admitted")

    def _amend(self, act: acts.AmendFirm) -> None:
        self._enter(self._firms[act.firm], act)
        self.tell(act.firm, f"Your entry in the register has been amended: {act.reason}")

    def _enter(self, firm: Participant, act: acts.FirmDetails) -> None:
        self.ledger.post(
            replace(firm, name=tidy(act.name), country=act.country, ccp_member=act.ccp_member)
        )
        self.ledger.post(
            replace(
                membership_of(self.ledger, act.firm),
                lei=lei.compact(act.lei),
                capital=act.capital,
                settlement_agent=tidy(act.settlement_agent),
                exempt=act.exempt,
            )
        )

    def _set_role(self, act: acts.SetRole) -> None:
        firm, market = self._firms[act.firm], act.market
        words = set_role(self.ledger, act, self.ledger.now)
        if firm.role(market):
            # Its prices were checked against the role that it is losing.
            self._pull(act.firm, "Your role was changed")
        roles, classes = dict(firm.roles), dict(firm.class_roles.get(market, {}))
        if act.bond_type and act.role:
            classes[act.bond_type] = act.role
        elif act.bond_type:
            del classes[act.bond_type]
        elif act.role:
            roles[market] = act.role
        else:
            del roles[market]
            classes = {}
        by_market = {m: each for m, each in (firm.class_roles | {market: classes}).items() if each}
        self.ledger.post(replace(firm, roles=roles, class_roles=by_market))
        self.tell(act.firm, f"The operator has decided: {words}. {act.reason}")

    def _register_trader(self, act: acts.RegisterTrader) -> None:
        self.ledger.post(Trader(act.firm, act.user, tidy(act.name), act.short_code))

    def _remove_trader(self, act: acts.RemoveTrader) -> None:
        trader = self.ledger.table(Trader)[trader_key(act.firm, act.user)]
        self.ledger.post(replace(trader, active=False))
        self.tell(act.firm, f"{trader.name} ({trader.user}) may no longer trade: {act.reason}")

    def _resign(self, act: acts.RecordResignation) -> None:
        leaves = end_of_notice(self.ledger.now)
        self.ledger.post(replace(membership_of(self.ledger, act.firm), leaves=leaves))
        self.tell(act.firm, f"Your resignation takes effect on {date_words(leaves)}: {act.reason}")

    def _stay(self, act: acts.WithdrawResignation) -> None:
        self.ledger.post(replace(membership_of(self.ledger, act.firm), leaves=None))
        self.tell(act.firm, f"Your resignation is withdrawn: {act.reason}")

    def _leave(self, entry: Membership) -> None:
        firm = self._firms[entry.firm]
        self._pull(firm.code, "Your resignation took effect")
        self.ledger.post(replace(entry, left=True))
        self.ledger.post(replace(firm, roles={}, class_roles={}))
        self.announce(NoticeKind.GENERAL, f"{firm_words(firm)} has resigned")

    def _sanction(self, act: acts.ImposeSanction) -> None:
        ledger, now = self.ledger, self.ledger.now
        until, words = suspension_end(act, now), impose_sanction(ledger, act, now)
        sanction_id = ledger.next_id(Sanction, "S")
        ledger.post(Sanction(act.firm, sanction_id, now, act.kind, act.reason, act.euros, until))
        self.tell(act.firm, f"The operator has decided: {words}. {act.reason}")
        if (kind := _STOPS.get(act.kind)) is None:
            return
        running = suspension(ledger, act.firm)
        if running and until and (running.until is None or running.until >= until):
            return  # A sanction never shortens a suspension.
        stop = Stoppage(
            kind=kind,
            subject=firm_words(self._firms[act.firm]),
            firm=act.firm,
            # Everyone must know that it cannot trade, but the grounds are its own affair.
            reason="a sanction",
            since=running.since if running else now,
            until=until,
        )
        ledger.post(stop)
        self.announce(NoticeKind.SUSPENSION, stop.words)
        self._pull(act.firm, f"You were {stop.label.lower()}")
