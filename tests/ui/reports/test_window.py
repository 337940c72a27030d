"""Reports, the public feed and the register, through the window."""

from datetime import date

from pypdf import PdfReader

from terminal.protocol.trades import Trade
from tests.scenario import first_isin
from tests.ui.driver import table
from tests.ui.files.test_window import name_file
from tests.ui.supervision.desk import deal, dialog_of, finish, press

COVERED = first_isin("COVERED", date(2030, 1, 1))


def test_a_deferred_trade_is_explained_and_confirmed_after_the_close_but_not_public(
    floor, tmp_path
):
    trader = floor.seat("PT1")
    deal(floor, "99.50")
    deferred = deal(floor, "98.25", isin=COVERED)
    trader.until(lambda: trader.view.get(Trade, deferred.key))
    trader.click_cell(trader.page("trades").grid, deferred.key)
    trader.command("Trade details")
    details = dialog_of(trader)
    assert details.values["Published"].text() == "Wed 23 Dec 19:00: illiquid bond"
    details.close()
    assert [row["Price"] for row in table(trader.page("market-trades").grid)] == ["99.50"]

    feed = trader.page("public-feed")
    feed.market.choose("ebm")
    trader.click(trader.find("Live", feed))
    assert [row["Last"] for row in trader.until(lambda: table(feed.grid))] == ["99.50"]

    floor.at("19:30")
    page = trader.page("reports")
    trader.until(page.save.isEnabled)
    assert page.kind.findText("Audit trail") < 0
    assert [row["Price"] for row in table(page.table.grid)] == ["99.50", "98.25"]
    trader.click(page.save)
    name_file(trader, path := tmp_path / "day.pdf")
    trader.until(lambda: trader.was_told("Saved"))
    assert "You sold EUR 5,000,000" in PdfReader(path).pages[1].extract_text()

    trader.type(page.first, "yesterday")
    trader.press("Return")
    assert "is not a date" in page.status.text() and page.first.text() == "yesterday"


def test_the_operator_admits_a_firm_and_a_new_role_reaches_a_connected_terminal(floor):
    operator, client = floor.seat("OPS"), floor.seat("EU1")
    press(operator, "member-register", "Admit a firm…")
    typed = {"Firm": "new", "Name": "Newcomer Bank", "LEI": "0000FICTION0000NEW94", "Capital": "12"}
    assert "capital €12,000,000" in finish(operator, "Approved", **typed)
    press(operator, "member-register", "Add a trader…", "NEW")
    assert finish(operator, "Named", User="desk1", Name="Desk One").endswith("short code 101")

    press(operator, "member-register", "Set a role…", "EU1")
    assert finish(operator, "Applied").startswith("Make EU1")
    client.until(lambda: client.context.me.role("italy-cash"))
    assert client.page("order-ticket").isVisible()
    press(operator, "member-register", "Sanction…", "EU1")
    finish(operator, "Late reports")

    own = client.page("member-register")
    assert [row["Code"] for row in table(own.grid)] == ["EU1"] and not table(own.traders.grid)
    assert client.until(lambda: table(own.sanctions.grid))[0]["Reason"] == "Late reports"
