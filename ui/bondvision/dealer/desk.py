"""The dealer's tools, which work whichever pages are open."""

from collections.abc import Iterator
from functools import cached_property, partial

from terminal.client.bondvision.auto_quoter import AutoQuoter
from terminal.client.bondvision.inbox import Need, OpenRfqs, Request, requests
from terminal.client.bondvision.mids import Mids
from terminal.client.bondvision.pricer import Pricer, QuotingRules
from terminal.client.bondvision.sheet import Sheet, SheetLine, starting_lines
from terminal.client.bondvision.words import legs_words, outcome_words, prices_words
from terminal.client.sent import Sent
from terminal.client.session import Link
from terminal.protocol.bondvision.results import RfqResult
from terminal.protocol.bondvision.rfq import ConfirmQuote, PassRfq
from terminal.protocol.rulebook import Role
from terminal.rules.bondvision.negotiation import check_confirmation
from ui.bondvision.parts import OUTCOME_TONES, firms, is_dealer
from ui.bondvision.second_look import send_checked
from ui.kit.buttons import Button, perform
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Verb, Waiting
from ui.kit.send_bar import Draft
from ui.kit.widgets import tooltip

_AUTO_FLAG, _SHEET_FLAG = "auto-quote", "inventory"


class DealerDesk(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        view, firm = context.view, context.firm
        self._working = is_dealer(context.me)
        self._rules_key, self._sheet_key = f"quoting-rules/{firm}", f"inventory/{firm}"
        rules = context.settings.get(self._rules_key, QuotingRules, QuotingRules())
        self.mids = Mids(view, context.session.now())
        self.pricer = Pricer(view, self.mids, context.positions.net, rules, context.vet)
        self.auto = AutoQuoter(self.pricer, firm, context.session.send)
        self.requests: dict[str, Request] = {}
        self.latest: RfqResult | None = None
        self._open, self._results = OpenRfqs(view), view.watch(RfqResult)
        self._told = set(view.table(RfqResult))

    @cached_property
    def sheet(self) -> Sheet:
        context = self.context
        starting = starting_lines(context.view, tuple(firms(context, Role.END_USER)))
        lines = context.settings.get(self._sheet_key, list[SheetLine], starting)
        return Sheet(self.pricer, context.firm, lines, context.session.send)

    def set_rules(self, rules: QuotingRules) -> None:
        self.pricer.rules = rules
        self.context.settings.put(self._rules_key, rules)

    def save_sheet(self) -> None:
        self.context.settings.put(self._sheet_key, list(self.sheet.lines.values()))

    def switch_auto(self) -> None:
        if self.auto.armed:
            self.auto.disarm()
        else:
            self.auto.armed = True
        self._show_flags()

    def tick(self) -> None:
        if not self._working:
            return
        context, now = self.context, self.context.session.now()
        self.mids.tick(now)
        if context.live:
            self.auto.tick([rfq for rfq in self._open() if context.firm in rfq.dealers], now)
            for why in self.sheet.tick(now):
                context.shell.announce(f"An inventory quote was withdrawn: {why}", "warning")
        elif context.session.link is not Link.LATE:
            self.pull()
        self.requests = requests(context.view, context.firm, self._open(), self.auto)
        self._show_flags()
        self._tell_outcomes()

    def pull(self) -> None:
        if self._working:
            self.auto.disarm()
            self.sheet.stop(self.sheet.lines)
            self._show_flags()

    def waiting(self) -> Iterator[Waiting]:
        for key, request in self.requests.items():
            if request.need is Need.NOTHING:
                continue
            rfq, refuse = request.rfq, partial(self.turn_down, request)
            kind = "Refresh" if request.need is Need.REFRESH else "RFQ"
            legs, at, answers = rfq.legs, "", [Answer("Pass", refuse)]
            if acceptance := request.acceptance:
                kind, legs = "Confirm", rfq.of_lot(acceptance.lot, rfq.legs)
                at = f" at {prices_words(acceptance.prices)}"
                confirm = ConfirmQuote(acceptance.key, True)
                send = partial(
                    send_checked, self.context, Draft(confirm, f"Confirm to {rfq.client}{at}")
                )
                check = partial(check_confirmation, self.context.view, self.context.firm, confirm)
                answers = [Answer("Confirm", send, check, "good"), Answer("Decline", refuse)]
            words = legs_words(self.context.view, rfq.kind, legs, as_dealer=True)
            words = f"{rfq.client} · you {words}{at}"
            yield Waiting(key, kind, words, request.deadline, "requests", tuple(answers))

    def turn_down(self, request: Request) -> Sent | None:
        """Passes, or declines to confirm."""
        rfq, context = request.rfq, self.context
        if request.acceptance:
            decline = ConfirmQuote(request.acceptance.key, False)
            return context.send_once(decline, f"Decline to confirm to {rfq.client}")
        self.auto.leave(rfq.key)
        return context.send_once(PassRfq(rfq.key), f"Pass on the {rfq.kind} of {rfq.client}")

    def _show_flags(self) -> None:
        flags, following = self.context.flags, len(self.sheet.following())
        for name, words in (
            (_AUTO_FLAG, "AUTO-QUOTE ARMED" if self.auto.armed else ""),
            (_SHEET_FLAG, f"INVENTORY {following}" if following else ""),
        ):
            if words:
                flags[name] = words
            else:
                flags.pop(name, None)

    def _tell_outcomes(self) -> None:
        context, changed = self.context, self._results.take()
        results = context.view.table(RfqResult)
        for key in sorted((results.keys() if changed is None else changed) - self._told):
            if (result := results.get(key)) and (answer := result.answer_of(context.firm)):
                self._told.add(key)
                if answer.prices:
                    self.latest = result
                    words = outcome_words(context.view, result, answer)
                    context.shell.announce(words, OUTCOME_TONES[answer.outcome])


class AutoSwitch(Button):
    """Disarming is always allowed."""

    def __init__(self, context: Context) -> None:
        super().__init__("Auto-quote", self._switch)
        self._context, self._desk = context, context.service(DealerDesk)
        self.setCheckable(True)
        self.setToolTip(tooltip("Armed, it answers requests by your rules (Ctrl+D)"))

    def refresh(self) -> None:
        armed = self._desk.auto.armed
        self.setChecked(armed)
        self.say("Auto-quote ARMED" if armed else "Auto-quote off", "warning" if armed else "")

    def _switch(self) -> None:
        perform(self._context, _AUTO_VERB, None)


def _may_switch(context: Context, _: None) -> None:
    if not context.service(DealerDesk).auto.armed:
        context.session.require_live()


def _next_request(context: Context, _: None) -> None:
    context.shell.show_page("requests").reveal(next(iter(context.service(DealerDesk).requests), ""))


_AUTO_VERB = Verb(
    "Arm or disarm auto-quoting",
    lambda context, _: context.service(DealerDesk).switch_auto(),
    check=_may_switch,
    shortcut="Ctrl+D",
    shown_to=is_dealer,
    menu="Trade",
)

DESK_VERBS = (
    Verb(
        "Go to the most urgent RFQ",
        _next_request,
        None,
        None,
        "F2",
        shown_to=is_dealer,
        menu="Trade",
    ),
    _AUTO_VERB,
)
