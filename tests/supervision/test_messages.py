"""Messages between firms, and the operator's notices."""

from datetime import date

import pytest

from terminal.protocol.supervision.acts import PostNotice, SuspendParticipant
from terminal.protocol.supervision.notices import Message, ReadMessages, SendMessage
from tests.scenario import refused


def test_a_message_reaches_its_addressee_and_the_operator_alone(ebm):
    ebm.send("MM1", SendMessage("PT1", " Any interest in tens? "))
    told = {firm for firm in ebm.heard if ebm.messages(firm) == ["Any interest in tens?"]}
    assert told == {"MM1", "PT1", "OPS"}


def test_a_suspended_firm_can_write_when_the_market_is_closed(ebm):
    ebm.act(SuspendParticipant, "MM1")
    ebm.at("22:00")
    ebm.send("MM1", SendMessage("OPS", "Why?"))
    assert ebm.messages("OPS") == ["Why?"]


def test_a_message_is_kept_until_the_day_it_is_read(ebm):
    ebm.send("MM1", SendMessage("PT1", "One"))
    ebm.send("MM2", SendMessage("PT1", "Two"))
    ebm.send("MM3", ReadMessages())
    ebm.send("PT1", ReadMessages("MM1"))
    ebm.at("09:00", date(2026, 12, 22))
    ebm.restart()
    assert [message.text for message in ebm.ledger.all(Message)] == ["Two"]


@pytest.mark.parametrize(
    ("to", "text", "words"),
    [
        ("XX9", "Hello", "There is no participant 'XX9'"),
        ("MM1", "Hello", "yourself"),
        ("PT1", " \n", "The message is blank"),
        ("PT1", "x" * 1001, "has 1,001 characters"),
    ],
    ids=["stranger", "self", "blank", "long"],
)
def test_a_bad_message_is_refused_with_its_cause(ebm, to, text, words):
    with refused(words):
        ebm.send("MM1", SendMessage(to, text))


def test_the_operators_notice_reaches_everyone(ebm):
    ebm.act(PostNotice, reason="Settlement is delayed today")
    assert all(ebm.notices(firm) == ["Settlement is delayed today"] for firm in list(ebm.heard))
