"""Logging in, tokens, and slowed guessing."""

import asyncio
import logging

import pytest

from terminal.protocol.book import Quote, QuoteStatus
from terminal.server.guesses import FREE_GUESSES, LONGEST_WAIT_SECONDS, Guesses
from terminal.server.logs import JsonLines
from terminal.store.logins import TOKEN_SECONDS
from tests.hosting import PASSWORD, QUICK_HASH, until

pytestmark = pytest.mark.anyio


async def log_in(venue, user, password=PASSWORD):
    return await venue.http.post("/v1/login", json={"user": user, "password": password})


async def status_with(venue, token):
    headers = {"Authorization": f"bearer {token}"}
    return (await venue.http.get("/v1/trades", headers=headers)).status_code


async def test_a_password_buys_a_token_that_outlives_a_restart_until_it_expires(venue):
    venue.login("MM1.anna")
    grant = (await log_in(venue, "mm1.ANNA")).json()
    assert (grant["user"], grant["firm"], grant["view_only"]) == ("MM1.anna", "MM1", False)
    await venue.restart()
    venue.wall_clock += TOKEN_SECONDS - 1
    assert await status_with(venue, grant["token"]) == 200
    venue.wall_clock += 2
    assert await status_with(venue, grant["token"]) == 401


async def test_logging_out_revokes_that_token_alone(venue):
    venue.login("MM1")
    gone, kept = [(await log_in(venue, "MM1")).json()["token"] for _ in range(2)]
    await venue.http.post("/v1/logout", headers={"Authorization": f"Bearer {gone}"})
    assert (await status_with(venue, gone), await status_with(venue, kept)) == (401, 200)


async def test_a_new_password_or_a_removal_revokes_tokens(venue):
    venue.bearer("MM1"), venue.bearer("MM2")
    venue.logins.set_hash("MM1", QUICK_HASH)
    venue.logins.remove("MM2")
    venue.login("MM2")
    assert [(await venue.get(u, "/v1/trades")).status_code for u in ("MM1", "MM2")] == [401, 401]


async def test_an_unknown_user_and_a_wrong_password_get_the_same_answer(venue):
    venue.login("MM1")
    wrong, unknown = await log_in(venue, "MM1", "guess"), await log_in(venue, "nobody")
    assert (wrong.status_code, wrong.content) == (401, unknown.content)


async def test_guesses_sent_together_are_slowed_like_any_others(venue):
    venue.login("MM1")
    venue.login("MM2")
    venue.access.guesses = Guesses(lambda: 0)
    answers = await asyncio.gather(*(log_in(venue, "MM1", f"guess {n}") for n in range(12)))
    assert sorted(answer.status_code for answer in answers) == [401] * 5 + [429] * 7
    right = await log_in(venue, "MM1")
    assert (right.status_code, right.headers["retry-after"]) == (429, "1")
    assert (await log_in(venue, "MM2")).status_code == 200


def test_the_wait_doubles_up_to_a_limit_and_only_for_the_guessers_address():
    now, waits = [0], []
    guesses = Guesses(lambda: now[0])
    for _ in range(FREE_GUESSES + 10):
        guesses.failed("anna", "there")
        waits.append(guesses.wait("ANNA", "there"))
        assert guesses.wait("anna", "here") == 0
        now[0] += waits[-1]
    assert waits[:8] == [0, 0, 0, 0, 1, 2, 4, 8]
    assert waits[-1] == LONGEST_WAIT_SECONDS
    guesses.succeeded("anna", "there")
    guesses.failed("anna", "there")
    assert guesses.wait("anna", "there") == 0


def test_trying_many_names_from_one_address_is_slowed_too():
    guesses = Guesses(lambda: 0)
    for number in range(50):
        guesses.failed(f"user{number}", "there")
    assert (guesses.wait("another", "there"), guesses.wait("another", "here")) == (2, 0)


async def test_no_secret_reaches_the_logs_or_the_folder(venue, caplog):
    caplog.set_level(logging.INFO, "terminal")
    venue.login("MM1")
    await log_in(venue, "typed-in-the-wrong-box", "a wrong guess")
    token = (await log_in(venue, "MM1")).json()["token"]
    assert await status_with(venue, token) == 200
    assert caplog.messages == ["login_refused", "login"]
    kept = "".join(map(JsonLines().format, caplog.records)).encode()
    kept += b"".join(file.read_bytes() for file in venue.folder.iterdir())
    for secret in (PASSWORD, token, "typed-in-the-wrong-box", "a wrong guess"):
        assert secret.encode() not in kept


async def test_a_firms_simulation_stops_for_a_person_but_not_for_a_viewer(unstarted):
    venue = await unstarted.start(seed=1)

    def quoting():
        return {q.firm for q in venue.ledger.all(Quote) if q.status is QuoteStatus.LIVE}

    firm = min(quoting())
    viewer = await venue.session(f"{firm}.view")
    assert firm in quoting() & venue.ledger.simulated
    await log_in(venue, venue.login(firm).user)
    assert firm not in quoting() | venue.ledger.simulated
    await until(lambda: all(q.status is QuoteStatus.ENDED for q in viewer.view.all(Quote)))


async def test_a_seat_outlives_a_restart_but_an_absent_operator_is_simulated(unstarted):
    for user in ("MM1", "MM2.view", "OPS"):
        unstarted.bearer(user)
    venue = await unstarted.start(seed=1)
    assert {"MM1", "MM2", "OPS"} - venue.ledger.simulated == {"MM1"}
    _, writer = await venue.raw_feed("OPS")
    assert "OPS" not in venue.ledger.simulated
    writer.close()
    await until(lambda: "OPS" in venue.ledger.simulated)


async def test_a_login_whose_firm_is_no_member_gets_nothing(venue):
    answer = await log_in(venue, venue.login("GONE").user)
    assert (answer.status_code, answer.json()) == (
        403,
        {"error": "GONE is not a member of this venue"},
    )
