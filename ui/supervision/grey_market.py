"""Bonds listed before their issue."""

from terminal.client.entry import parse_day
from terminal.protocol.bonds import BondType
from terminal.protocol.directory import Instrument, Listing
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.supervision import acts
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.grid.rows import RecordRows
from ui.kit.context import Context
from ui.kit.fields import Field, NumberField, Picker
from ui.kit.widgets import captioned, row
from ui.supervision.act_dialog import ActDialog, act_verb, form_verb


class GreyMarketPage(GridPage[Instrument]):
    def __init__(self, context: Context) -> None:
        def state(bond: Instrument) -> str:
            return "When issued" if bond.grey else "Withdrawn" if bond.withdrawn else "Issued"

        columns: list[Column[Instrument]] = [
            Column("Bond", 15, lambda row: row.name, bold=True, grows=True),
            Column("ISIN", 13.5, lambda row: row.key, tone="muted", spare=2),
            Column("State", 11, state, tone=lambda row: "warning" if row.grey else "muted"),
            col.day("First settles", lambda row: row.first_settlement, tone="text"),
            col.day("Maturity", lambda row: row.bond.maturity, spare=1),
        ]
        rows = RecordRows(context.view, Instrument, lambda row: row.first_settlement is not None)
        empty = "A bond that is listed between its announcement and its issue appears here."
        grid = Grid(context, "grey-market", columns, rows, empty, ("First settles", True))
        grid.shows_prices = False
        super().__init__(context, grid)
        self.filter.hide()


def _list(context: Context, _: None) -> ActDialog:
    view = context.view
    isin, issuer = Field("ISIN", characters=14), Field("Issuer", characters=20)
    issuer.setMaxLength(64)
    kind = Picker("Class", {each: each.value for each in BondType})
    codes = (code for rulebook in view.all(Rulebook) for code in rulebook.currencies)
    currency = Picker("Currency", {code: code for code in codes})
    coupon = NumberField("Coupon")
    maturity, settlement = Field("Maturity", "yyyy-mm-dd"), Field("First settlement", "yyyy-mm-dd")

    def follow_class() -> None:
        """The issuer and currency of the class's other bonds, unless one has been typed."""
        like = next((each for each in view.all(Listing) if each.bond_type is kind.value), None)
        if like and not issuer.isModified():
            issuer.setText(view.table(Instrument)[like.isin].bond.issuer)
            currency.choose(like.currency)

    def make() -> acts.Act:
        if isin.blank:
            raise Refused(Reason.MALFORMED, "ISIN is blank", field="isin")
        return acts.ListGreyBond(
            isin.text().strip().upper(),
            kind.value or BondType.BTP,
            issuer.text(),
            coupon.value(),
            parse_day(maturity.text(), maturity.name),
            parse_day(settlement.text(), settlement.name),
            currency.value or "",
        )

    kind.activated.connect(follow_class)
    follow_class()
    names = row(captioned("ISIN", isin), captioned("Class", kind), captioned("Issuer", issuer))
    terms = row(
        captioned("Coupon %", coupon),
        captioned("Maturity", maturity),
        captioned("First settlement", settlement),
        captioned("Currency", currency),
    )
    dialog = ActDialog(context, "List a grey-market bond", make, names, terms)
    dialog.bar.done.connect(lambda: context.shell.show_page("grey-market"))
    return dialog


GREY_VERBS = (
    form_verb("List a grey-market bond", _list, menu="Operator", button_on=("grey-market",)),
    act_verb("Issue", Instrument, lambda row: acts.IssueBond(row.key), button_on=("grey-market",)),
    act_verb(
        "Withdraw",
        Instrument,
        lambda row: acts.WithdrawBond(row.key),
        doubt="a withdrawal cannot be undone",
        button_on=("grey-market",),
    ),
)
