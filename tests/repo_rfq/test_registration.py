from datetime import timedelta
from decimal import Decimal

from terminal.protocol.offbook.registration import AcceptRegistration, CounterRegistration
from terminal.protocol.repo.credit import SetCreditLine
from terminal.protocol.repo_rfq.registration import RepoRegistration
from terminal.protocol.wire import encode
from tests.repo_rfq.desk import BROKEN
from tests.scenario import refused


def test_a_report_with_broken_dates_outlives_a_restart_and_trades_once_accepted(gcm):
    report = gcm.report("EU1", "MM1", "take 25m @ -0.1", BROKEN)
    with refused("can only be accepted or rejected"):
        gcm.send("MM1", CounterRegistration(report.key, 1, Decimal(0), 25_000_000))
    gcm.restart()
    trade = gcm.accept(report)
    assert (trade.buyer, trade.seller, trade.kind) == ("MM1", "EU1", "registration")
    assert trade.cash.interest == Decimal("-1250.00")  # 25m × −0.1% × 18 / 360
    assert gcm.now_is(report).trade_id == trade.key
    unanswered = gcm.report("MM1", "EU1", "give 25m @ 2")
    gcm.wait(900)
    assert gcm.now_is(unanswered).status == "lapsed"


def test_who_may_register_with_whom_and_when(gcm, italy):
    assert italy.registered("MM1", "MM2", "give 5m @ 2").stands
    assert italy.registered("LP1", "EU1", "give 5m @ 2").stands
    for desk, firm, other, cause in (
        (gcm, "MM1", "MM2", "between two Quote Providers"),
        (italy, "EU1", "EU2", "between two Quote Requesters"),
        (gcm, "EU1", "LP1", "LP1 may not register trades on GCM"),
        (italy, "MM1", "MM1", "with yourself"),
    ):
        with refused(cause):
            desk.report(firm, other, "give 5m @ 2")
    with refused("within 15 minutes"):
        gcm.report("EU1", "MM1", "give 5m @ 2", agreed_at=gcm.now - timedelta(seconds=901))
    with refused("Nobody may register from best on GCM"):
        gcm.from_best("MM1", "give 5m @ 2")
    with refused("No firm that you can trade with is taking cash"):
        italy.from_best("MM1", "give 5m @ 2")
    with refused("Broken dates trade by RFQ or registration"):
        italy.from_best("MM1", "give 5m @ 2", BROKEN)


def test_from_best_is_bargained_anonymously_with_the_best_quote(italy):
    italy.offer("MM1", "5m @ 2.02")
    italy.offer("MM2", "5m @ 2.01")
    italy.offer("MM3", "5m @ 2")
    request = italy.from_best("MM1", "give 80m @ 2.015")
    assert request.awaited == "MM2"
    counter = CounterRegistration(request.key, 1, Decimal("2.01"), 60_000_000)
    countered = italy.send("MM2", counter).last(RepoRegistration)
    with refused("version 2 is 60m at 2.010"):
        italy.send("MM1", AcceptRegistration(request.key, 1))
    trade = italy.accept(countered)
    assert (trade.size, trade.rate, trade.anonymous) == (60_000_000, Decimal("2.01"), True)
    for firm, other in (("MM1", b'"MM2"'), ("MM2", b'"MM1"')):
        assert not any(other in encode(each) for each in italy.heard[firm] if not each.public)


def test_credit_is_checked_again_on_acceptance_and_names_no_anonymous_firm(italy):
    italy.send("MM12", SetCreditLine("MM1", limit=30_000_000))
    italy.offer("MM12", "5m @ 2")
    first, second = (italy.report("MM1", "MM12", "give 20m @ 2") for _ in range(2))
    anonymous = italy.from_best("MM1", "give 20m @ 2")
    italy.accept(first)
    with refused("Your credit line for MM1 has 10m left"):
        italy.accept(second)
    with refused("The credit lines between you and the other party do not allow this size"):
        italy.accept(anonymous)
