from decimal import Decimal

from terminal.protocol.book import PullAll
from terminal.protocol.repo_rfq.axes import Axe, AxeSide, ShowAxe, WithdrawAxe
from tests.repo_rfq.desk import BROKEN, GC_OVERNIGHT, GC_WEEK, GCM, RepoDesk
from tests.scenario import refused


def show(desk, firm="MM1", clients=("EU1", "EU2"), bid="2.02", ask="2", contract=GC_WEEK):
    sides = (rate and AxeSide(Decimal(rate), 50_000_000) for rate in (bid, ask))
    return desk.send(firm, ShowAxe(desk.market, contract, clients, *sides)).last(Axe)


def test_only_chosen_requesters_see_an_axe_and_only_from_the_open():
    gcm = RepoDesk(GCM, at="07:45")
    assert show(gcm).status == "held" and gcm.told("EU1", Axe) == []
    gcm.at("08:00")
    (seen,) = gcm.told("EU1", Axe)
    assert (str(seen.bid.rate), seen.clients, seen.shown_to) == ("2.020", ("EU1",), ())
    show(gcm, clients=("EU2",), bid="2.03")
    show(gcm, clients=("EU2",), bid="2.04")
    _, gone = gcm.told("EU1", Axe)
    assert (gone.status, gone.bid, gone.ask) == ("withdrawn", None, None)
    assert gcm.told("EU3", Axe) == gcm.told("MM2", Axe) == []


def test_an_axe_ends_by_withdrawal_a_pull_its_cut_off_a_restart_or_the_close(italy):
    overnight, week = show(italy, "LP1", contract=GC_OVERNIGHT), show(italy, "LP1")
    assert italy.at("15:30").of(Axe) == [italy.now_is(overnight)]
    for end in (
        lambda: italy.send("LP1", WithdrawAxe(italy.market, GC_WEEK)),
        lambda: italy.send("LP1", PullAll()),
        italy.restart,
        lambda: italy.at("18:30"),
    ):
        assert show(italy, "LP1").status == "live"
        end()
        assert italy.now_is(week).status == "withdrawn"
    with refused("You are showing no such axe"):
        italy.send("LP1", WithdrawAxe(italy.market, GC_WEEK))


def test_an_axe_is_refused_with_its_cause(gcm):
    for wrong, cause in (
        ({"firm": "EU1"}, "may not show axes"),
        ({"bid": "2"}, "must be above the offer rate"),
        ({"bid": None, "ask": None}, "needs a bid, an offer or both"),
        ({"ask": "Infinity"}, "Ask rate Infinity must be from"),
        ({"clients": ()}, "at least one requester"),
        ({"clients": ("MM2",)}, "'MM2' is not a firm that can ask you"),
        ({"contract": BROKEN}, "standard term"),
    ):
        with refused(cause):
            show(gcm, **wrong)
