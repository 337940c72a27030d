from datetime import date, datetime
from decimal import Decimal
from typing import Annotated

import msgspec
import pytest

from terminal.protocol.book import CancelQuote, EnterQuote, SendOrder
from terminal.protocol.day import SkipAhead
from terminal.protocol.decoding import exact_number
from terminal.protocol.explain import explain
from terminal.protocol.messages import AnyCommand

COMMANDS = EnterQuote | CancelQuote | SendOrder | SkipAhead
BOND = {"market": "ebm", "isin": "DE000BU2Z064"}
ORDER = {"type": "order", **BOND, "side": "buy", "price": "99.54", "size": 2_000_000}


def explained(fields, kind=COMMANDS):
    with pytest.raises(msgspec.ValidationError) as caught:
        msgspec.convert(fields, kind)
    field, cause = explain(caught.value, fields, kind)
    assert explain(caught.value)[1] in cause
    return f"{field}: {cause}"


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"size": "2m"}, "size: expected a whole number, got text"),
        ({"size": 10**20}, "size: expected a whole number <= 1000000000000000"),
        ({"price": "99,54"}, "price: not a decimal number; write it like 99.54"),
        ({"price": True}, "price: expected a decimal number, got true or false"),
        ({"isin": None}, "isin: expected text, got nothing"),
        ({"side": "Buy"}, "side: 'Buy' is not one of the choices: buy, sell"),
        ({"kind": "ioc"}, "kind: 'ioc' is not one of the choices: fak, fok"),
        ({"prize": 1}, "prize: is not a known field; did you mean price?"),
        ({"x - at y": 1}, "x - at y: is not a known field"),
        (
            {"type": "trade"},
            "type: 'trade' is not one of the choices: quote, cancel_quote, order, skip_ahead",
        ),
    ],
)
def test_it_names_the_field_and_the_cause(change, message):
    assert explained(ORDER | change) == message


def test_a_nested_field_has_its_whole_path():
    quote = {"type": "quote", **BOND, "bid": {"price": "99.50"}}
    assert explained(quote) == "bid.size: is missing"
    quote["bid"] |= {"size": 5, "visable": 2}
    assert explained(quote) == "bid.visable: is not a known field; did you mean visible?"
    assert explained({"a": [1], "b": [2, "x"]}, dict[str, list[int]]).startswith("b[1]: expected")


def test_among_many_choices_it_offers_the_nearest():
    assert "cancel_quote" in explained({"type": "Cancel-Quote"}, AnyCommand)
    assert explained({"type": "skip_ahead", "to": "week"}).endswith("choices: phase, day")


def test_a_fault_in_the_whole_message_has_a_name_too():
    assert explained({}) == "type: is missing"
    assert explained([]) == "the message: expected a group of fields, got a list"


def test_dates_and_times_come_with_an_example():
    moment = Annotated[datetime, msgspec.Meta(tz=True)]
    assert explained({"on": "21/12/2026"}, dict[str, date]) == "on: not a date like 2026-12-21"
    assert "like 2026-12-21T09:00:00+01:00" in explained("09:00", moment)
    assert "needs an offset from UTC" in explained("2026-12-21T09:00:00", moment)


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("5e6", 5_000_000),
        ("5000000.0", 5_000_000),
        ("99.50", Decimal("99.50")),
        ("1e999999", Decimal("1e999999")),
        ("1e-999999", Decimal("1e-999999")),
        ("1e" + "9" * 30, Decimal("NaN")),
    ],
)
def test_a_number_is_read_exactly(text, number):
    assert repr(exact_number(text)) == repr(number)
