"""The operator's workspace, and what participants see of each act."""

from terminal.protocol.directory import Listing
from terminal.protocol.supervision.notices import Incident
from terminal.protocol.trades import Trade
from tests.scenario import BUND
from tests.supervision.scenario import GREY
from tests.ui.driver import table
from tests.ui.supervision.desk import deal, dialog_of, finish, press

KEY = f"ebm/{BUND}"


def stamp(trader, key=KEY):
    """The warning on a bond's row of the Best Page."""
    grid = trader.page("best").grid
    row = grid.table.row(key)
    return row and next(each for each in grid.table.columns if each.title == "Bond").cell(row).flag


def test_halts_and_suspensions_reach_the_rows_and_notices_and_are_logged(floor):
    operator, maker = floor.seat("OPS"), floor.seat("MM1")
    assert operator.window.spaces.current.spec.name == "operator"
    maker.select()
    deal(floor, "100.00")
    deal(floor, "96.00")
    maker.until(lambda: stamp(maker) == "HALTED")
    assert "dynamic breaker" in table(maker.page("notices").grid)[0]["Notice"]
    press(operator, "halts", "Resume…", KEY)
    finish(operator, "A fat finger")
    maker.until(lambda: stamp(maker) == "")

    operator.select()
    operator.press("Ctrl+T")
    operator.click(operator.find("One class", dialog_of(operator)))
    assert finish(operator, "Bad data", Minutes="30") == "Suspend BUND on EBM until 11:00"
    maker.until(lambda: stamp(maker) == "SUSPENDED")
    floor.at("11:00")
    maker.until(lambda: stamp(maker) == "")

    press(operator, "markets", "Suspend…", "belgium")
    finish(operator, "<b>A fault</b>", twice=True)
    press(operator, "markets", "Extend…", "ebm")
    assert finish(operator, "An auction", Minutes="45").endswith("it closes at 18:15")
    press(operator, "markets", "Delay…")
    finish(operator, "Maintenance", Minutes="10")
    press(operator, "markets", "Method…")
    finish(operator, "No mid today")
    assert table(operator.page("markets").grid)[1] == {
        "Market": "EBM",
        "Phase": "OPEN",
        "Next close": "18:15",
        "Next opening": "08:25 on Tue 22 Dec",
        "Fair value": "poll-2020",
    }

    press(operator, "thresholds", "Change thresholds…", KEY)
    assert finish(operator, "Volatile", Dynamic="4,5", Size_limit="250").endswith(
        "dynamic breaker 4.5%, size limit 250m"
    )
    press(operator, "thresholds", "Change the throttle…")
    finish(operator, "Load", Messages_per_second="150")
    press(operator, "firms", "Pull quotes…", "MM1")
    finish(operator, "You asked")
    maker.until(lambda: any("pulled: You asked" in i.words for i in maker.context.waiting.values()))
    press(operator, "firms", "Suspend…")
    finish(operator, "Its clearer has asked")
    maker.until(lambda: maker.was_told("MM1 (Banca Altavela) is suspended"))
    press(operator, "firms", "Resume…")
    finish(operator, "Cleared up")

    log = operator.page("operator-log").grid
    operator.until(lambda: len(table(log)) == 11)
    assert table(log)[-3]["Reason"] == "<b>A fault</b>"


def test_an_incident_cancels_the_chosen_trades_and_a_withdrawn_bond_all_of_its_own(floor):
    operator, taker = floor.seat("OPS"), floor.seat("PT1")
    taker.select()
    early = deal(floor, "99.50")
    floor.at("10:40")
    spared, hit = deal(floor, "99.51"), deal(floor, "99.52")
    operator.command("declare an incident")
    finish(operator, "Stale prices", Start="10:35")
    taker.until(lambda: "MAJOR INCIDENT" in taker.context.flags.values())
    assert stamp(taker) == "INCIDENT"

    (incident,) = operator.view.all(Incident)
    press(operator, "incidents", "Cancel its trades…", incident.key)
    chooser = dialog_of(operator)
    assert chooser.grid.table.keys == [spared.key, hit.key]
    operator.click(operator.find("Tick all shown", chooser))
    operator.click_cell(chooser.grid, spared.key)
    operator.click(operator.find("All", chooser))
    operator.click_cell(chooser.grid, early.key)
    assert "Cancel 2 trades" in finish(operator, "Wrong prices", twice=True)
    press(operator, "incidents", "End…")
    finish(operator, "Restored")
    taker.until(lambda: not taker.context.flags)
    assert [trade.status for trade in taker.view.all(Trade)] == ["cancelled", "done", "cancelled"]

    operator.command("list a grey-market bond")
    terms = {"Coupon": "3.5", "Maturity": "2037-02-01", "First_settlement": "2027-01-04"}
    assert "BTP 3.50 02/37" in finish(operator, "Announced", ISIN=GREY.lower(), **terms)
    taker.until(lambda: taker.view.get(Listing, f"ebm/{GREY}"))
    taker.select("ebm", GREY)
    grey = deal(floor, "99.00", isin=GREY)
    press(operator, "grey-market", "Withdraw…", GREY)
    assert finish(operator, "No auction", twice=True).endswith("cancel its 1 trade")
    taker.until(lambda: stamp(taker, f"ebm/{GREY}") == "WITHDRAWN")
    assert taker.view.get(Trade, grey.key).status == "cancelled"


def test_a_client_and_the_operator_write_to_each_other_after_the_close(open_floor):
    floor = open_floor(at="20:00")
    operator, client = floor.seat("OPS"), floor.seat("EU1")
    client.press("Ctrl+I")
    mine = client.page("messages")
    assert "blank" in mine.send.accessibleDescription()
    client.type(mine.text, "<i>When</i> do you open?")
    client.press("Return")
    client.until(lambda: mine.text.blank)

    operator.until(lambda: operator.context.waiting)
    operator.press("F4")
    theirs = operator.page("messages")
    assert (theirs.full.text(), theirs.to.value) == ("EU1: <i>When</i> do you open?", "EU1")
    operator.until(lambda: not operator.context.waiting)
    operator.type(theirs.text, "At eight")
    operator.press("Return")
    client.until(lambda: [row["From"] for row in table(mine.grid)] == ["OPS", "EU1"])

    press(operator, "notices", "Post a notice…")
    finish(operator, "We open at eight")
    client.until(lambda: client.was_told("We open at eight"))
