"""The operator's forms for suspensions, hours, thresholds and notices."""

from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing, Participant
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision import acts
from terminal.protocol.supervision.stoppages import Thresholds
from terminal.protocol.supervision.terms import Method
from terminal.protocol.supervision.traffic import ThrottleRate
from terminal.rules.supervision.cancellation import selected_method
from terminal.rules.supervision.settings import THRESHOLD_NAMES
from ui.kit.context import Context
from ui.kit.fields import NumberField, Picker, SizeField
from ui.kit.widgets import Item, Label, captioned, row
from ui.supervision.act_dialog import ActDialog
from ui.supervision.fields import ScopeField, firm_picker, optional, percent_field, whole_number

_METHODS = {
    Method.BV_MID: "BondVision mid, or else the poll of 2020",
    Method.POLL_2020: "Always poll, by the rule of 2020",
    Method.POLL_2018: "Always poll, by the rule of 2018",
    Method.BV_CASH: "Five dealers' prices",
}


def suspend_trading(context: Context, subject: Listing | MarketStatus | None) -> ActDialog:
    scope, (minutes, period) = _scope(context, subject), _period()

    def doubt(act: acts.SuspendTrading) -> str:
        return "" if act.isin or act.bond_type else "this stops every bond there"

    def make() -> acts.Act:
        return acts.SuspendTrading(*scope.value(), optional(minutes, whole_number))

    return ActDialog(context, "Suspend trading", make, scope, period, doubt=doubt)


def resume_trading(context: Context, _: None) -> ActDialog:
    scope = _scope(context, None)
    return ActDialog(context, "Resume trading", lambda: acts.ResumeTrading(*scope.value()), scope)


def suspend_participant(context: Context, subject: Participant | None) -> ActDialog:
    firm, (minutes, period) = (
        firm_picker(context, "Firm", subject.code if subject else ""),
        _period(),
    )

    def make() -> acts.Act:
        return acts.SuspendParticipant(firm.value or "", optional(minutes, whole_number))

    return ActDialog(context, "Suspend a participant", make, captioned("Firm", firm), period)


def change_hours(
    kind: type[acts.DelayOpening | acts.ExtendDay], context: Context, status: MarketStatus
) -> ActDialog:
    minutes = NumberField("Minutes")
    title = "Delay the opening" if kind is acts.DelayOpening else "Extend the day"
    return ActDialog(
        context,
        f"{title} of {context.market_name(status.market)}",
        lambda: kind(status.market, whole_number(minutes)),
        row(captioned("By how many minutes", minutes), None),
    )


def set_thresholds(context: Context, subject: Listing | None) -> ActDialog:
    scope = _scope(context, subject)
    fields = {
        field: percent_field(field.replace("_", " ").capitalize()) for field in THRESHOLD_NAMES
    }
    size = SizeField("Size limit", "not set")
    if own := subject and context.view.get(Thresholds, subject.key):
        for name, field in fields.items():
            field.show_value(getattr(own, name))
        size.show_value(own.size_limit)

    def make() -> acts.Act:
        static, dynamic, price = map(optional, fields.values())
        largest = None if size.blank else size.value()
        return acts.SetThresholds(*scope.value(), static, dynamic, price, largest)

    captions = [f"{name.capitalize()} %" for name in THRESHOLD_NAMES.values()]
    hint = Label("Leave all four blank to remove what you set for this scope.", tone="muted")
    limits = row(*map(captioned, captions, fields.values()), captioned("Size limit, m", size))
    dialog = ActDialog(context, "Change thresholds", make, scope, limits, hint)
    fields["static"].setFocus()
    return dialog


def set_throttle(context: Context, _: None) -> ActDialog:
    rate = NumberField("Messages per second")
    rate.setText(str((context.view.get(ThrottleRate, "") or ThrottleRate()).messages_per_second))
    form = row(captioned("Messages a second, for each participant", rate), None)
    return ActDialog(
        context, "Change the throttle", lambda: acts.SetThrottle(whole_number(rate)), form
    )


def other_methods(context: Context, market: str) -> list[Method]:
    rules = context.view.table(Rulebook)[market].cancellation
    methods = rules.methods if rules else ()
    return [each for each in methods if each is not selected_method(context.view, market)]


def set_method(context: Context, status: MarketStatus) -> ActDialog:
    offered = other_methods(context, status.market)
    method = Picker("Method", {each: f"{each}: {_METHODS[each]}" for each in offered})
    return ActDialog(
        context,
        f"Fair value on {context.market_name(status.market)}",
        lambda: acts.SetMethod(status.market, method.value or offered[0]),
        captioned("Method for one-sided cancellations", method),
    )


def post_notice(context: Context, _: None) -> ActDialog:
    return ActDialog(context, "Post a notice", acts.PostNotice, readers="What everyone is told")


def _scope(context: Context, subject: Listing | MarketStatus | None) -> ScopeField:
    if isinstance(subject, MarketStatus):
        return ScopeField(context, subject.market)
    return ScopeField(context, listing=subject or context.listing)


def _period() -> tuple[NumberField, Item]:
    minutes = NumberField("Minutes", placeholder="until resumed")
    minutes.setMinimumWidth(110)
    return minutes, row(captioned("For how many minutes", minutes), None)
