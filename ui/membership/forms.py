"""The operator's forms for the register."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox

from terminal.client.entry import parse_number
from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Participant
from terminal.protocol.membership import acts
from terminal.protocol.membership.register import SanctionKind, Trader
from terminal.protocol.rulebook import Role, Rulebook
from terminal.protocol.words import MILLION, millions
from terminal.rules.membership.entries import membership_of
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import Field, NumberField, Picker
from ui.kit.gate import allow
from ui.kit.roles import is_operator
from ui.kit.widgets import captioned, row
from ui.supervision.act_dialog import ActDialog, act_verb, form_verb
from ui.supervision.fields import whole_number

_PAGE = "member-register"
_TOLD = "Reason, which the firm is told"
_LOGGED = "Reason, for the operator's log"


def firm_details(context: Context, firm: Participant | None) -> ActDialog:
    code, name = Field("Firm", characters=8), Field("Name", characters=32)
    lei, capital = Field("LEI", characters=24), NumberField("Capital")
    country, agent = Field("Country", "like IT", 6), Field("Settlement agent", "none", 24)
    clears = QCheckBox("Member of the CCP")
    exempt = QCheckBox("Exempt from pre-trade publication")
    for box in (clears, exempt):
        box.setAccessibleName(box.text())
    if firm:
        entry = membership_of(context.view, firm.code)
        texts = (firm.code, firm.name, entry.lei, firm.country, entry.settlement_agent)
        for field, text in zip((code, name, lei, country, agent), texts, strict=True):
            field.setText(text)
        capital.setText(millions(entry.capital).replace(",", ""))
        code.setReadOnly(True)
        clears.setChecked(firm.ccp_member)
        exempt.setChecked(entry.exempt)

    def make() -> acts.FirmDetails:
        return (acts.AmendFirm if firm else acts.AdmitFirm)(
            code.text().strip().upper(),
            name.text(),
            lei.text(),
            0 if capital.blank else int(parse_number(capital.text(), "Capital") * MILLION),
            country.text().strip().upper(),
            clears.isChecked(),
            agent.text(),
            exempt.isChecked(),
        )

    return ActDialog(
        context,
        f"Amend {firm.code}" if firm else "Admit a firm",
        make,
        row(captioned("Code", code), captioned("Name", name), captioned("Country", country)),
        row(captioned("LEI", lei), captioned("Capital, €m", capital)),
        captioned("Settlement agent", agent),
        row(clears, exempt, None, gap=16),
        readers=_TOLD if firm else _LOGGED,
    )


def set_role(context: Context, firm: Participant) -> ActDialog:
    rulebooks = context.view.table(Rulebook)
    market = Picker("Market", {key: rulebook.name for key, rulebook in rulebooks.items()})
    kind: Picker[BondType | None] = Picker("Class")
    role: Picker[Role | None] = Picker("Role")

    def offer() -> None:
        rulebook = rulebooks[market.value or ""]
        kind.offer({None: "Every class"} | {each: str(each) for each in rulebook.classes})
        nothing = "As on the market" if kind.value else "No role"
        role.offer({each: each.label for each in rulebook.roles} | {None: nothing})

    def make() -> acts.SetRole:
        return acts.SetRole(firm.code, market.value or "", role.value, kind.value)

    offer()
    market.activated.connect(offer)
    kind.activated.connect(offer)
    form = row(captioned("Market", market), captioned("Class", kind), captioned("Role", role), None)
    return ActDialog(context, f"Set a role of {firm.code}", make, form, readers=_TOLD)


def register_trader(context: Context, firm: Participant) -> ActDialog:
    user, name = Field("User", characters=14), Field("Name", characters=26)
    short_code = NumberField("Short code")
    taken = (each.short_code for each in context.view.all(Trader) if each.firm == firm.code)
    short_code.setText(str(max(taken, default=100) + 1))

    def make() -> acts.RegisterTrader:
        login = user.text().strip()
        return acts.RegisterTrader(firm.code, login, name.text(), whole_number(short_code))

    form = row(*map(captioned, ("Login", "Name", "Short code"), (user, name, short_code)))
    return ActDialog(context, f"Register a trader of {firm.code}", make, form, readers=_LOGGED)


def impose_sanction(context: Context, firm: Participant) -> ActDialog:
    kind = Picker("Sanction", {each: each.capitalize() for each in SanctionKind})
    euros = NumberField("Euros", placeholder="for a fine")
    days = NumberField("Days", placeholder="to suspend")

    def follow() -> None:
        allow(euros, kind.value is SanctionKind.FINE, "Only a fine has an amount")
        allow(days, kind.value is SanctionKind.SUSPENSION, "Only a suspension has a length")

    def make() -> acts.ImposeSanction:
        fine, period = (whole_number(f) if f.isEnabled() else None for f in (euros, days))
        return acts.ImposeSanction(firm.code, kind.value or SanctionKind.CENSURE, fine, period)

    def doubt(act: acts.ImposeSanction) -> str:
        return "an exclusion cannot be undone" * (act.kind is SanctionKind.EXCLUSION)

    follow()
    kind.activated.connect(follow)
    form = row(*map(captioned, ("Sanction", "Euros", "Days"), (kind, euros, days)))
    return ActDialog(context, f"Sanction {firm.code}", make, form, readers=_TOLD, doubt=doubt)


def _on_a_member(title: str, build: Callable[[Context, Participant], ActDialog]) -> Verb:
    """Whoever may be censured is still a member."""

    def least(_: Context, firm: Participant) -> acts.ImposeSanction:
        return acts.ImposeSanction(firm.code, SanctionKind.CENSURE)

    return form_verb(title, build, Participant, least, button_on=(_PAGE,))


REGISTER_VERBS = (
    Verb(
        "Open the member register",
        lambda context, _: context.shell.show_page(_PAGE),
        shown_to=is_operator,
        menu="Operator",
    ),
    form_verb("Admit a firm", firm_details, button_on=(_PAGE,)),
    _on_a_member("Amend", firm_details),
    _on_a_member("Set a role", set_role),
    _on_a_member("Add a trader", register_trader),
    _on_a_member("Sanction", impose_sanction),
    act_verb(
        "Record a resignation",
        Participant,
        lambda firm: acts.RecordResignation(firm.code),
        readers=_TOLD,
    ),
    act_verb(
        "Withdraw the resignation",
        Participant,
        lambda firm: acts.WithdrawResignation(firm.code),
        readers=_TOLD,
    ),
    act_verb(
        "Remove",
        Trader,
        lambda each: acts.RemoveTrader(each.firm, each.user),
        readers=_TOLD,
        button_on=("traders",),
    ),
    act_verb(
        "Register again",
        Trader,
        lambda each: acts.RegisterTrader(each.firm, each.user, each.name, each.short_code),
        readers=_LOGGED,
    ),
)
