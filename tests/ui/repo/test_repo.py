"""A dealer's day in the Repo workspace."""

from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.book import EnterQuote
from terminal.protocol.offbook.registration import AcceptRegistration
from terminal.protocol.repo.credit import Match
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.repo_rfq.registration import RegisterRepo, RepoRegistration
from tests.repo.scenario import BOT, BTP, LINKER, LONG_BTP, M, contract, order, quote
from tests.scenario import terms
from tests.ui.driver import table


def blotter(trader, *titles):
    """Oldest first."""
    return [[row[title] for title in titles] for row in table(trader.page("repo-trades").grid)][
        ::-1
    ]


def test_a_ccp_trade_is_registered_and_the_next_is_refused_by_the_operator(floor):
    floor.send("MM3", EnterQuote("italy-cash", BTP, terms("5m @ 98.49"), terms("5m @ 98.51")))
    floor.send("MM2", quote(contract(BTP, "2M"), "20m @ -0.25", "10m @ -0.35", named=True))
    floor.send("MM2", quote(contract("GC-IT", "2M"), "50m @ 2.01", "50m @ 1.99"))
    trader = floor.seat("MM1")
    best, ticket = trader.page("repo-best"), trader.page("repo-order")
    trader.click_cell(best.grid, BOT, "1M Bid")
    assert "matures on 14 Jan 2027" in ticket.bar.words.text() and not ticket.bar.button.isEnabled()

    trader.click_cell(best.grid, BTP, "2M Bid")
    assert best.grid.table.row(BTP).special == 230
    assert table(trader.page("repo-depth").grid)[0]["B.Who"] == "MM2"
    trader.type(ticket.amount, "10")
    assert ticket.bar.words.text() == "TAKE CASH 10m BTP 3.85 02/35 2M at −0.250%"
    assert ticket.bar.details.text().splitlines() == [
        "You take cash and give 10,000,000 nominal at 98.500",
        "Wed 23 Dec: you receive €10,000,652.00",
        "Tue 23 Feb 2027: you pay €9,996,346.16 · interest −€4,305.84, 62 days",
        "Coupon €192,500.00 on 1 Feb, passed to the seller",
    ]
    trader.press("Return")
    trader.until(lambda: ticket.bar.status.text() == "10m traded")
    trader.until(lambda: blotter(trader, "With", "Clearing") == [["CCP", "Pending"]])
    floor.wait(2)
    trader.until(
        lambda: blotter(trader, "Clearing", "End cash") == [["Registered", "9,996,346.16"]]
    )

    operator = floor.seat("OPS")
    operator.click(operator.find("Simulated CCP…", operator.page("repo-trades")))
    dialog = operator.find("The simulated CCP")
    operator.type(dialog.reason, "Rehearsal")
    operator.press("Return")
    trader.until(lambda: "REFUSING" in trader.page("repo-trades").ccp.text())
    trader.pause()
    trader.click(ticket.bar.button)
    trader.until(lambda: len(trader.view.table(RepoTrade)) == 2)
    floor.wait(2)
    trader.until(lambda: trader.was_told("The simulated CCP refused it"))
    assert blotter(trader, "Clearing") == [["Registered"], ["Void"]]
    nets = [row["Net"] for row in table(trader.page("repo-ladder").grid)]
    assert nets == ["10,000,652.00", "192,500.00", "−9,996,346.16"]


def test_credit_checks_gc_allocation_and_clearing_for_a_client(floor):
    trader, general = floor.seat("MM2"), contract("GC-IT")
    trader.click_cell(trader.page("repo-best").grid, "GC-IT")
    trader.press("Q")
    ticket = trader.page("repo-quote")
    trader.type(trader.find("Ask size", ticket), "60")
    trader.type(trader.find("Ask rate", ticket), "1,98")
    trader.press("Return")

    def offered():
        return [row["O.Size"] for row in table(trader.page("repo-depth").grid)]

    trader.until(lambda: offered() == ["60.0"])
    lines = trader.page("repo-lines")
    trader.click_cell(lines.grid, "MM12")
    trader.type(lines.limit, "20")
    trader.press("Return")
    trader.until(lambda: lines.grid.current.state == "Open")

    # The line caps the match, and refusing it restores the size.
    floor.send("MM12", order(general, "buy", "50m @ 1.98"))
    trader.until(lambda: offered() == ["40.0"] and lines.grid.current.state == "Full")
    trader.press("F4")
    queue = trader.page("repo-credit")
    assert [(row["Left"], row["With"]) for row in table(queue.grid)] == [("0:30", "MM12")]
    trader.click(trader.find("Refuse: documents", queue))
    trader.until(lambda: offered() == ["60.0"] and trader.was_told("for documentation"))

    floor.send("MM12", order(general, "buy", "10m @ 1.98"))
    trader.until(lambda: len(trader.view.table(Match)) == 2)
    floor.wait(30)
    floor.send("MM3", order(general, "buy", "5m @ 1.98"))
    trader.until(lambda: blotter(trader, "With", "GC") == [["MM12", "Due"], ["CCP", "Due"]])
    assert table(trader.page("repo-credit").grid)[0]["State"] == "Accepted by silence"

    trader.press("F4")
    page = trader.page("repo-allocate")
    assert page.left.text() == "Cut-off in 1:00:00" and LINKER not in page.grid.table.keys
    trader.click_cell(page.grid, BTP)
    trader.type(page.nominal, "4")
    trader.press("Return")
    assert "too little" in page.bar.words.text() and not page.bar.button.isEnabled()
    trader.click_cell(page.grid, LONG_BTP)
    trader.press("Return")
    trader.click(page.bar.button)
    trader.until(lambda: blotter(trader, "GC") == [["Allocated"], ["Due"]])

    agreed = (Side.BUY, Decimal(2), 50 * M, trader.context.session.now())
    floor.send("EU1", RegisterRepo("bv-gcm", contract(), "MM3", *agreed))
    client = floor.script("EU1").view
    (registration,) = floor.until(lambda: client.all(RepoRegistration))
    floor.send("MM3", AcceptRegistration(registration.key, registration.version))
    (trade,) = floor.until(lambda: client.all(RepoTrade))
    inbox = trader.page("inbox")
    trader.click_cell(inbox.grid, f"agent/{trade.key}")
    trader.click(trader.find("Accept", inbox))
    trader.until(lambda: client.get(RepoTrade, trade.key).clearing == "pending")
    cleared = trader.page("repo-agent")
    trader.until(lambda: [row["State"] for row in table(cleared.grid)] == ["You accepted"])
    trader.click_cell(cleared.grid, trade.key)
    assert not trader.find("Refuse", cleared).isEnabled()

    # The market moves through a suspended quote, so resuming it asks first.
    quotes = trader.page("repo-quotes")
    trader.click_cell(quotes.grid, quotes.grid.table.keys[0])
    trader.press("U")
    trader.until(lambda: offered() == [])
    floor.send("MM3", quote(general, bid="5m @ 1.9"))
    trader.until(offered)
    trader.click(trader.find("Resume all repo", quotes))
    assert trader.find("Check before sending") and quotes.grid.current.status == "suspended"

    floor.at("18:30")
    trader.until(lambda: blotter(trader, "GC") == [["Allocated"], ["Lapsed"]])
    assert "must still settle" in blotter(trader, "Note")[1][0]
