"""The operator's view of all makers."""

from terminal.protocol.directory import Participant
from tests.ui.driver import table
from ui.supervision.act_dialog import ActDialog

KEY = "MM14/italy-cash/allocated"


def test_see_every_maker_exempt_one_and_demote_it(open_floor):
    floor = open_floor(at="08:20", simulation=True)
    ops = floor.seat("OPS")
    ops.command("Market makers")
    makers, bonds = ops.page("makers"), ops.page("commitments")
    ops.click_cell(makers.grid, KEY)
    assert len({row["Firm"] for row in table(makers.grid)}) == 14
    ops.until(lambda: bonds.whose.text() == "MM14" and len(table(bonds.grid)) > 31)
    assert table(ops.page("maker-record").grid)[0]["Note"] == "Illustrative"

    def open_form(title):
        ops.click(ops.find(title, makers))
        dialog = ops.until(lambda: [d for d in ops.window.findChildren(ActDialog) if d.isVisible()])
        ops.type(dialog[0].reason, "Its line is down")
        return dialog[0]

    form = open_form("Exempt…")
    ops.type(ops.find("End", form), "soon")
    assert "is not a time of day" in form.bar.words.text()
    ops.type(ops.find("End", form), "09:00")
    ops.click(form.bar.button)
    (exemption,) = ops.until(lambda: table(ops.page("exemptions").grid))
    assert (exemption["Who"], exemption["From"], exemption["Until"]) == ("MM14", "08:20", "09:00")
    ops.until(lambda: table(bonds.grid)[0]["Needed"] == "4:25:00")

    form = open_form("Demote…")
    ops.click(form.bar.button)
    ops.click(form.bar.confirm)
    ops.until(lambda: makers.grid.current.standing.demoted)
    assert ops.view.get(Participant, "MM14").role("italy-cash") == "price-taker"
