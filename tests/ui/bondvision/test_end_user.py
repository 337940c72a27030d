"""An end user's workflows, against scripted dealers."""

from PySide6.QtWidgets import QApplication

from terminal.protocol.bondvision.allocation import Allocation
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.bondvision.inventory import AnswerExecutableOrder, ExecutableOrder
from terminal.protocol.bondvision.rfq import Acceptance, ConfirmQuote, PassRfq, Rfq
from tests.scenario import BUND
from tests.ui.bondvision.market import answer, cells, done, make_mids, newest_card
from tests.ui.driver import table
from tests.venue.bondvision.dealing import BTP, BUND_2Y, BUND_5Y
from ui.bondvision.client.allocation import AllocationForm


def seat(floor):
    make_mids(floor)
    me = floor.seat("EU1")
    me.until(lambda: len(me.view.table(BondVisionMid)) == 4)
    me.select("bv-cash", BUND)
    return me


def send(me, builder):
    sent = len(me.view.table(Rfq))
    me.click(builder.bar.button)
    me.until(lambda: len(me.view.table(Rfq)) > sent)
    return newest_card(me)


def test_an_outright_from_request_to_allocation_and_evidence(floor):
    me = seat(floor)
    assert me.window.spaces.current.spec.name == "bondvision"
    builder = me.page("new-rfq")
    me.press("Ctrl+N")
    me.type(builder.legs.rows[0].amount, "50k")
    assert "Size 50k is below the minimum of 100k" in builder.bar.words.text()
    me.type(builder.legs.rows[0].amount, "5")
    for dealer in ("MM6", "MM7"):
        me.click(builder.dealers.buttons[dealer])
    assert "At most 6 dealers may be asked, not 7" in builder.bar.words.text()
    assert (builder.bar.button.isEnabled(), builder.legs.rows[0].amount.text()) == (False, "5")
    for dealer in ("MM6", "MM7", "MM1", "MM2"):
        me.click(builder.dealers.buttons[dealer])
    me.type(builder.settles, "2026-12-25")
    assert "is not a TARGET business day" in builder.bar.words.text()
    me.type(builder.settles, "2026-12-29")
    card = send(me, builder)

    answer(floor, "MM3", card.rfq.key, "99.545")
    answer(floor, "MM4", card.rfq.key, "99.540")
    done(floor, "MM5", PassRfq(card.rfq.key))
    me.until(lambda: table(card.quotes)[-1]["Quote"] == "Passed")
    assert cells(table(card.quotes), "Rank", "Dealer", "Price", "vs mid", "Quote") == [
        ("BEST", "MM4", "99.540", "+0.25", "0:30"),
        ("COVER", "MM3", "99.545", "+0.32", "0:30"),
        ("", "MM5", "", "", "Passed"),
    ]
    assert "indicative until you start execution" in card.bar.button.accessibleDescription()
    me.press("X")
    me.until(lambda: card.countdown.phase.text() == "EXECUTION")
    me.click_cell(card.quotes, "1/MM3", "Trade")
    assert "MM4 is better by €250.00" in card.bar.status.text()
    me.click_cell(card.quotes, "1/MM4", "Trade")
    me.until(card.ending.isVisible)
    assert card.ending.words.text() == "Traded at 99.540 with MM4, €250.00 better than the cover."
    assert table(me.page("trades").grid)[0]["Settles"] == "29 Dec 2026"

    me.click(card.ending.allocate)
    form = me.window.findChild(AllocationForm)
    for (account, part), (name, size) in zip(
        form.rows, [("<b>A", "3"), ("B", "1,5")], strict=False
    ):
        me.type(account, name)
        me.type(part, size)
    assert "add up to 4.5m, and the trade is 5m: 500k short" in form.bar.words.text()
    assert (form.bar.button.isEnabled(), form.rows[1][1].text()) == (False, "1,5")
    me.click(form.evenly)
    me.press("Return")
    me.until(lambda: me.view.table(Allocation))
    assert table(me.page("allocations").grid)[0]["Accounts"] == "<b>A 2.5m, B 2.5m"

    floor.at("10:30", card.rfq.at.date().replace(day=22))
    floor.restart_terminal()
    me = floor.seat("EU1")
    history, builder = me.page("rfq-history"), me.page("new-rfq")
    me.click_cell(history.grid, f"{card.rfq.key}/1")
    assert table(history.grid)[0]["Quotes"] == "MM4 99.540; MM3 99.545; MM5 passed"
    assert cells(table(history.evidence), "Rank", "Dealer")[:2] == [
        ("DONE", "MM4"),
        ("COVER", "MM3"),
    ]
    assert next(iter(builder.dealers.buttons)) == table(me.page("dealer-ranking").grid)[0]["Dealer"]
    assert builder.dealers.value == ("MM4", "MM3", "MM5")

    ticket = me.page("dealer-prices").bar.words
    assert ticket.text().startswith("Click a bid")
    floor.at("18:45", me.context.session.now().date())
    me.until(lambda: "split-only phase" in ticket.text())


def test_packages_are_weighted_compared_extended_and_auto_executed(floor):
    me = seat(floor)
    builder = me.page("new-rfq")
    me.click(builder.kind.buttons["switch"])
    assert builder.bar.words.text() == "Leg 2 bond is blank"
    me.type(builder.legs.rows[1].bond, "bund 04/31")
    me.press("Return")
    assert not me.view.table(Rfq)
    me.click(builder.weigh)
    assert builder.legs.rows[0].risk.text() == builder.legs.rows[1].risk.text() == "3,946/bp"
    card = send(me, builder)
    answer(floor, "MM3", card.rfq.key, "99.54 99.49")
    answer(floor, "MM4", card.rfq.key, "99.53 99.48")
    me.until(lambda: table(card.quotes)[1]["Rank"])
    assert cells(table(card.quotes)[:2], "Dealer", "Spread") == [
        ("MM3", "+33.26"),
        ("MM4", "+33.13"),
    ]
    me.click(card.start)
    me.until(card.extend.isEnabled)
    me.click(card.extend)
    me.until(lambda: card.bar.words.text().endswith("with MM3, if it confirms"))
    for confirm in (False, True):
        me.pause()
        me.click(card.bar.button)
        me.until(lambda: card.bar.details.text() == "Waiting for MM3 to confirm  0:10")
        done(floor, "MM3", ConfirmQuote(max(me.view.table(Acceptance)), confirm))
        me.until(lambda: "did not confirm" in card.bar.details.text() or not card.rfq.is_open)
    assert len(table(me.page("trades").grid)) == 2

    me.click(builder.kind.buttons["butterfly"])
    me.select("bv-cash", BUND_2Y)
    me.type(builder.legs.rows[1].amount, "10")
    me.click(builder.weigh)
    assert [row.bond.entry for row in builder.legs.rows] == [BUND, BUND_5Y, BUND_2Y]
    me.click(builder.auto)
    me.type(builder.least, "9")
    assert "cannot wait for 9 quotes" in builder.bar.words.text()
    me.type(builder.least, "1")
    card = send(me, builder)
    answer(floor, "MM3", card.rfq.key, "99.60 99.40 100.10")
    answer(floor, "MM4", card.rfq.key, "99.521 99.499 100.051")
    me.until(lambda: card.ending.words.text().startswith("Auto-executed at 99.521 / 99.499"))


def test_a_pasted_list_is_decided_line_by_line(floor):
    me = seat(floor)
    builder = me.page("new-rfq")
    rows = [f"{BUND}\tBuy\t5,000,000", f"{BTP}\tSell\t500,000", f"{BUND_2Y}\tB\t1000000"]
    QApplication.clipboard().setText("\n".join([*rows, "DE000BU2Z065\tBuy\t1000000"]))
    me.click(builder.paste)
    importer = me.find("Import")
    (skipped,) = me.until(lambda: table(importer.preview.skipped))
    assert "The ISIN is not valid" in skipped["Cause"] and builder.legs.kind == "outright"
    me.click(me.find("Cancel", importer))
    QApplication.clipboard().setText("\n".join(rows))
    me.click(builder.paste)
    assert me.was_told("Took 3 lines from the clipboard")
    card = send(me, builder)
    answer(floor, "MM3", card.rfq.key, "99.54 98.08 -")
    answer(floor, "MM4", card.rfq.key, "99.55 98.09 -")
    me.until(lambda: cells(table(card.lines), "Dealer") == [("MM3",), ("MM4",), ("",)])
    me.click(card.start)
    me.until(card.accept_all.isEnabled)
    me.click(card.accept_all)
    me.until(lambda: cells(table(card.lines), "Rank") == [("DONE",), ("DONE",), ("",)])
    me.click(card.cancel)
    me.until(lambda: card.ending.words.text() == "Traded 2 of 3 lines.")
    assert sorted(cells(table(me.page("trades").grid), "Side", "Size", "With")) == [
        ("BUY", "5.0", "MM3"),
        ("SELL", "0.5", "MM4"),
    ]


def test_a_click_on_a_dealers_price_makes_an_order_with_a_countdown_and_a_result(floor):
    me = seat(floor)
    composite, page = me.page("composite"), me.page("dealer-prices")
    me.type(composite.filter, BUND)
    assert cells(table(composite.grid), "B.Dealer", "Bid", "Ask", "Mid") == [
        ("MM3", "99.500", "99.540", "99.520")
    ]
    me.click_cell(composite.grid, BUND, "Ask")
    me.type(page.amount, "11")
    assert "Size 11m is outside MM3's range: 1m to 10m" in page.bar.words.text()
    me.type(page.amount, "2")
    me.press("Return", held=3)
    me.until(lambda: page.progress.text() == "Waiting for MM3  0:15")
    floor.wait(15)
    me.until(lambda: page.progress.text() == "MM3: LAPSED")

    me.press("Ctrl+L")
    me.click_cell(page.grid, f"MM4/bv-cash/{BUND}", "Bid")
    me.until(lambda: page.progress.text() == "Waiting for MM4  0:15")
    done(floor, "MM4", AnswerExecutableOrder(max(me.view.table(ExecutableOrder)), True))
    me.until(lambda: page.progress.text() == "MM4: ACCEPTED")
    assert cells(table(me.page("executable-orders").grid), "State", "Side", "Size", "Price") == [
        ("Accepted", "SELL", "5.0", "99.490"),
        ("Lapsed", "BUY", "2.0", "99.540"),
    ]

    own_page = me.page("dealer-page")
    assert table(own_page.grid) == []
    own_page.dealer.choose("MM5")
    own_page.dealer.activated.emit(0)
    assert ("Bund 2.90 02/36", "99.480") in cells(table(own_page.grid), "Bond", "Bid")


def test_a_click_meant_for_one_price_never_accepts_a_worse_one(floor):
    me = seat(floor)
    card = send(me, me.page("new-rfq"))
    answer(floor, "MM3", card.rfq.key, "99.54")
    me.until(card.start.isEnabled)
    me.click(card.start)
    me.until(card.bar.button.isEnabled)
    frozen = me.context.monotonic()
    me.context.monotonic = lambda: frozen
    answer(floor, "MM3", card.rfq.key, "99.56")
    me.until(lambda: "at 99.560" in card.bar.words.text())
    assert "had only just changed" in card.bar.button.accessibleDescription()
    frozen += 1
    me.click(card.bar.button)
    me.until(lambda: card.ending.words.text() == "Traded at 99.560 with MM3.")
