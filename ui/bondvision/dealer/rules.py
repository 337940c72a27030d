"""The rules that price every ticket, and that the auto-quoter sends by."""

from decimal import Decimal

from PySide6.QtWidgets import QGridLayout

from terminal.client.bondvision.pricer import TIERS, WIDEST_BP, QuotingRules
from terminal.client.bondvision.words import firm_name
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Role
from ui.bondvision.dealer.desk import AutoSwitch, DealerDesk
from ui.bondvision.parts import firms
from ui.kit.buttons import Button
from ui.kit.context import Context
from ui.kit.fields import Field, NumberField, Picker, SizeField
from ui.kit.gate import allow
from ui.kit.page import Page
from ui.kit.widgets import Line, captioned, column, restyle, row, scrolling, toolbar, tooltip

_BP_STEP = Decimal("0.01")
_CLIENTS_ACROSS = 6


class RulesPage(Page):
    """Nothing typed takes effect until it is applied, so a half-typed spread is never quoted."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = context.service(DealerDesk)
        self.spreads = [NumberField(f"Tier {tier} spread", _BP_STEP) for tier in TIERS]
        self.size_bp = NumberField("Spread for size", _BP_STEP)
        self.skew_bp = NumberField("Skew", _BP_STEP)
        self.max_size = SizeField("Size limit")
        self.max_risk = NumberField("Risk limit", Decimal(1000))
        self.stale = NumberField("Stale time")
        self.tiers = {
            client: Picker(f"Tier of {client}", {tier: f"Tier {tier}" for tier in TIERS})
            for client in firms(context, Role.END_USER)
        }
        self.auto, self.status = AutoSwitch(context), Line()
        self.apply = Button("Apply", self._apply, look="solid")
        spreads = row(
            *(captioned(f"Tier {n}, bp from mid", each) for n, each in enumerate(self.spreads, 1)),
            captioned("Plus bp a 10m asked", self.size_bp),
            captioned("Skew bp a 10m held", self.skew_bp),
        )
        limits = row(
            captioned("Hand over above size, millions", self.max_size),
            captioned("or risk in a bond, money a bp", self.max_risk),
            captioned("or a mid still for, seconds", self.stale),
        )
        tiers = QGridLayout()
        for place, (client, picker) in enumerate(self.tiers.items()):
            picker.setToolTip(tooltip(firm_name(self.view, client)))
            tiers.addLayout(captioned(client, picker), *divmod(place, _CLIENTS_ACROSS))
        form = scrolling(column(spreads, limits, tiers, None, gap=8, margin=8))
        buttons = (Button("Revert", self._load), self.apply)
        self.stack(toolbar(self.auto, self.status, None, *buttons), form)
        self._fields = form.findChildren(Field)
        for field in self._fields:
            field.submitted.connect(self._apply)
        self._load()

    def refresh(self) -> None:
        self.auto.refresh()
        wrong, changed = "", False
        try:
            changed = self._read() != self._desk.pricer.rules
            if changed:
                self.status.say("Not applied yet", "warning")
            else:
                self.status.say("These rules also price your tickets", "muted")
        except Refused as refused:
            wrong = refused.refusal.field
            self.status.say(str(refused), "bad")
        allow(self.apply, changed, self.status.text() if wrong else "Nothing has changed")
        for field in self._fields:
            restyle(field, "wrong", _path(field) == wrong)

    def _load(self) -> None:
        rules = self._desk.pricer.rules
        figures = (
            *rules.tier_bp,
            rules.size_bp,
            rules.skew_bp,
            rules.max_risk,
            rules.stale_seconds,
        )
        fields = (*self.spreads, self.size_bp, self.skew_bp, self.max_risk, self.stale)
        for field, figure in zip(fields, figures, strict=True):
            field.setText(f"{Decimal(str(figure)).normalize():f}")
        self.max_size.show_value(rules.max_size)
        for client, picker in self.tiers.items():
            picker.choose(rules.tier(client))

    def _read(self) -> QuotingRules:
        first, second, third = map(basis_points, self.spreads)
        usual = QuotingRules().tier("")
        return QuotingRules(
            (first, second, third),
            basis_points(self.size_bp),
            basis_points(self.skew_bp),
            self.max_size.value(),
            _whole(self.max_risk),
            _whole(self.stale),
            {
                code: tier
                for code, each in self.tiers.items()
                if (tier := each.value or usual) != usual
            },
        )

    def _apply(self) -> None:
        try:
            self._desk.set_rules(self._read())
            self.context.shell.announce("The quoting rules are applied", "good")
        except Refused as refused:
            self.context.refuse(refused.refusal, "Auto-quoting")


def basis_points(field: NumberField) -> float:
    if not 0 <= (value := field.value()) <= WIDEST_BP:
        cause = f"{field.name} must be from 0 to {WIDEST_BP} basis points"
        raise Refused(Reason.PRICE, cause, field=_path(field))
    return float(value)


def _whole(field: NumberField) -> int:
    """`25,000` is read as 25.000, so a separator is refused rather than guessed at."""
    if (value := field.value()) < 1 or not field.text().strip().isdigit():
        cause = f"{field.name} must be a whole number above 0, in digits alone"
        raise Refused(Reason.MALFORMED, cause, field=_path(field))
    return int(value)


def _path(field: Field) -> str:
    return field.name.lower().replace(" ", ".")
