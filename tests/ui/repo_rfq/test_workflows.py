from decimal import Decimal

from terminal.protocol.bondvision.rfq import AnswerRfq
from terminal.protocol.offbook.registration import AcceptRegistration
from terminal.protocol.repo.book import EnterRepoQuote, RateSide, RepoDepth
from terminal.protocol.repo.trades import RepoTrade
from terminal.protocol.repo_rfq.registration import RepoRegistration
from terminal.protocol.repo_rfq.rfq import RepoRfq
from terminal.protocol.supervision.cases import AnswerCase, AnswerPoll, Case, Poll
from tests.repo_rfq.desk import BROKEN, BTP_MONTH, GC_OVERNIGHT, GC_WEEK, GCM, ITALY
from tests.ui.driver import table
from ui.supervision.request_dialog import RequestDialog


def shown(grid, *titles):
    return [tuple(row[title] for title in titles) for row in table(grid)]


def test_an_axe_starts_a_list_rfq_that_is_quoted_and_accepted_line_by_line(floor):
    provider, client = floor.seat("LP1"), floor.seat("EU1")
    ticket = provider.page("repo-axe")
    ticket.contract.load(ITALY, GC_WEEK)
    provider.type(provider.find("Ask rate"), "2.01")
    provider.press("Return")

    axes = client.page("repo-axes").grid
    client.click_cell(axes, GC_WEEK.key_on(ITALY), "Offer")
    builder = client.page("repo-new-rfq")
    assert builder.bar.words.text() == "Ask: GIVE CASH 25m Italy GC 1W"
    assert builder.providers.value == ("LP1",)
    client.click(builder.providers.buttons["MM2"])
    client.click(builder.add)
    assert "already line 1" in floor.until(builder.add.ask).message
    client.click(client.find("Take cash", builder))
    for contract in (BTP_MONTH, BROKEN):
        builder.contract.load(ITALY, contract)
        client.type(builder.amount, "10")
        client.click(builder.add)
    builder.contract.load(GCM, GC_OVERNIGHT)
    assert "This list is on Italy Repo" in floor.until(builder.add.ask).message
    client.click(builder.bar.button)

    (rfq,) = floor.until(lambda: provider.view.all(RepoRfq))
    assert (rfq.market, rfq.dealers) == (ITALY, ("LP1",))
    assert "List of 3 repos, 45m in all · 1 rival" in provider.context.waiting[rfq.key].words
    requests = provider.page("repo-requests")
    provider.type(requests.rates[1], "abc")
    assert "Line 2 rate 'abc' is not a number" in requests.bar.words.text()
    provider.type(requests.rates[1], "-0.25")
    provider.type(requests.rates[0], "2.01")
    provider.press("Return")
    floor.send("MM2", AnswerRfq(rfq.key, (Decimal("2.02"), Decimal(0), None)))

    sent = client.page("repo-rfqs")
    best = [("MM2", "2.020", "2.010"), ("LP1", "−0.250", "0.000"), ("", "", "")]
    floor.until(lambda: shown(sent.grid, "From", "Rate", "Cover") == best)
    client.click_cell(sent.offers, f"{rfq.key}/1/LP1")
    client.click(sent.bar.button)
    assert "MM2 is better by about €48.61" in sent.bar.status.text()
    client.press("Esc")
    assert "you receive €25,009,819.44" in sent.bar.details.text()
    client.click(sent.accept_all)
    floor.until(lambda: len(client.view.all(RepoTrade)) == 2)
    client.click(sent.cancel)
    ended = [("Cover", ""), ("Done", "0.000"), ("Not traded", "")]
    floor.until(lambda: shown(requests.grid, "State", "Cover") == ended)
    assert provider.was_told("COVER · EU1 · TAKE CASH 25m Italy GC 1W at 2.010%")

    provider.click_cell(provider.page("repo-my-axes").grid, f"LP1/{GC_WEEK.key_on(ITALY)}")
    provider.press("Del")
    floor.until(lambda: not table(axes))


def test_a_repo_is_registered_each_way_and_a_dispute_polls_a_provider(floor):
    dealer, quoter = floor.seat("MM1"), floor.seat("MM2")
    floor.send("MM2", EnterRepoQuote(ITALY, GC_WEEK, ask=RateSide(Decimal(2), 5_000_000)))
    ticket = dealer.page("repo-register")
    ticket.contract.load(ITALY, GC_WEEK)
    dealer.type(ticket.amount, "80")
    floor.until(lambda: dealer.view.get(RepoDepth, GC_WEEK.key_on(ITALY)))
    dealer.click(dealer.find("From best", ticket))
    assert ticket.rate.text() == "2.000"
    dealer.click(ticket.bar.button)

    (request,) = floor.until(lambda: quoter.view.all(RepoRegistration))
    waiting = quoter.context.waiting[request.key]
    assert waiting.words == "You TAKE CASH 80m Italy GC 1W at 2.000% on Italy Repo"
    waiting.answers[-1].run()
    quoter.type(quoter.page("repo-negotiation").rate, "1.99")
    quoter.press("Return")
    terms = dealer.page("repo-negotiation")
    floor.until(lambda: "GIVE CASH 80m Italy GC 1W at 1.990%" in terms.bar.words.text())
    dealer.click(terms.bar.button)
    floor.until(lambda: "Registered as trade" in terms.state.text())

    ticket = dealer.page("repo-register")
    assert ticket.amount.blank
    dealer.type(ticket.amount, "80")
    dealer.click(dealer.find("From scratch", ticket))
    dealer.focus(ticket.contract.term)
    dealer.press("End")
    assert (ticket.contract.start.text(), ticket.contract.end.text()) == (
        "2026-12-23",
        "2026-12-30",
    )
    ticket.contract.load(ITALY, BROKEN)
    ticket.counterparty.choose("EU4")
    dealer.type(ticket.rate, "0")
    dealer.press("Return")
    report = floor.until(
        lambda: next((r for r in dealer.view.all(RepoRegistration) if r.open), None)
    )
    (trade,) = [
        each
        for each in floor.send("EU4", AcceptRegistration(report.key, 1)).records
        if isinstance(each, RepoTrade)
    ]
    dealer.click_cell(dealer.page("repo-trades").grid, trade.key)
    dealer.press("C")
    dealer.click(dealer.window.findChild(RequestDialog).bar.button)
    (case,) = floor.until(lambda: dealer.view.all(Case))
    floor.send("EU4", AnswerCase(case.key, False))
    operator = floor.script("OPS").view
    first, *others = floor.until(lambda: len(operator.all(Poll)) == 5 and list(operator.all(Poll)))
    polled = quoter if first.firm == "MM2" else floor.seat(first.firm)
    poll = polled.page("poll")
    assert "Your rates for Italy GC 28 Dec–15 Jan 2027" in poll.heading.text()
    polled.type(poll.fields["bid"], "2.02")
    polled.type(poll.fields["ask"], "2")
    polled.press("Return")
    for other in others:
        floor.send(other.firm, AnswerPoll(other.key, Decimal("2.02"), Decimal(2)))
    decision = dealer.page("cancellations").case.facts["Decision"]
    floor.until(lambda: "0.000 is below the band of 1.500 to 2.500" in decision.text())
    assert "wrong rate" in dealer.page("cancellations").case.facts["Request"].text()
    (shown,) = table(dealer.page("cancellations").grid)
    assert (shown["Side"], shown["Price/rate"]) == ("GIVE CASH", "0.000")
