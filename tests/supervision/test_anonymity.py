"""A dispute must not tell a party to a cleared trade who the other is."""

import re

from terminal.protocol.supervision.acts import RevealIdentities
from terminal.protocol.supervision.cases import Case, Poll
from terminal.protocol.supervision.notices import SendMessage
from terminal.protocol.trades import Trade
from terminal.protocol.wire import encode
from tests.scenario import refused
from tests.supervision.scenario import PUBLISHED_POLL


def firms_named_to(venue, firm):
    return set(re.findall(r"\b(?:MM|LP|PT|EU)\d+\b", encode(venue.heard[firm]).decode()))


def test_nobody_but_the_operator_hears_another_firms_code(ebm):
    ebm.deal("107.15")
    ebm.ask(note="PT1 here, sorry")
    ebm.refuse()
    for poll, text in zip(ebm.polls, PUBLISHED_POLL.split(), strict=True):
        ebm.answer(poll, text)
    ebm.decide(True)
    for firm in set(ebm.heard) - {"OPS"}:
        assert firms_named_to(ebm, firm) <= {firm}
    assert firms_named_to(ebm, "OPS") == {"PT1", "MM1", *(poll.firm for poll in ebm.polls)}
    assert ebm.known_to("OPS").get(Case, ebm.case.key).note == "PT1 here, sorry"


def test_a_polled_dealer_hears_nothing_of_the_trade_or_of_other_answers(ebm):
    trade = ebm.deal("107.15")
    ebm.dispute(answers=PUBLISHED_POLL)
    private = [record for record in ebm.heard[ebm.polls[0].firm] if not record.public]
    assert {(type(record), record.key) for record in private} == {(Poll, ebm.polls[0].key)}
    assert not re.search(f"{trade.key}|107.15|sell", encode(private).decode())


def test_the_dealers_polled_are_not_the_same_each_time(ebm):
    panels = set()
    for _ in range(4):
        ebm.deal("99.50")
        ebm.dispute()
        panels.add(frozenset(poll.firm for poll in ebm.polls))
    assert len(panels) == 4


def test_the_parties_to_an_uncleared_trade_see_names_and_the_note(ebm):
    ebm.deal("99.50", taker="PT3")
    case = ebm.ask("PT3", note="Meant the OAT")
    seen = ebm.known_to("MM1").get(Case, case.key)
    assert (seen.requester, seen.note) == ("PT3", "Meant the OAT")


def test_the_operator_can_reveal_the_parties_to_each_other_only(ebm):
    trade = ebm.deal("99.50")
    case = ebm.ask()
    ebm.act(RevealIdentities, trade.key)
    assert ebm.known_to("PT1").get(Trade, trade.key).buyer == "MM1"
    assert ebm.known_to("MM1").get(Case, case.key).requester == "PT1"
    assert ebm.messages("PT1") == [f"Your counterparty on trade {trade.key} is MM1: A test"]
    assert firms_named_to(ebm, "MM2") == set()
    assert ebm.statistics.today.trades == 1
    with refused("already know each other"):
        ebm.act(RevealIdentities, trade.key)


def test_a_message_cannot_be_sent_through_the_ccp(ebm):
    with refused("is anonymous"):
        ebm.send("PT1", SendMessage("CCP", "Who are you?"))
