"""Whatever is sent, in whatever order, the venue refuses plainly and its records agree."""

from datetime import UTC, date, datetime
from decimal import Decimal
from enum import Enum
from random import Random
from typing import get_args, get_type_hints

import pytest

from terminal.protocol import supervision
from terminal.protocol.book import Quote
from terminal.protocol.directory import Listing
from terminal.protocol.refusals import Refused
from terminal.protocol.supervision.acts import Act
from terminal.protocol.supervision.cases import Case, Poll
from terminal.protocol.supervision.notices import Incident
from terminal.protocol.trades import Trade
from terminal.rules.supervision.stoppages import stoppage, suspension
from tests.scenario import BUND
from tests.supervision.scenario import GREY, Supervised

FIGURES = ["99.50", "99.54", "98", "3.5", "0", "-1", "NaN", "sNaN", "Infinity", "1E+400", "1E-400"]
DAYS = [date(2027, 1, 4), date(2037, 2, 1), date.min, date.max]
FIRMS = ["MM1", "PT1", "MM2", "OPS"]


def value_for(name, hint, venue, random):
    def latest(kind):
        return [*list(venue.ledger.table(kind))[-2:], "nothing"]

    named = {
        "trade_id": latest(Trade),
        "trade_ids": [(each,) for each in latest(Trade)],
        "case_id": latest(Case),
        "poll_id": latest(Poll),
        "incident_id": latest(Incident),
        "market": ["ebm", "ebm", "all", "bv-cash", "?"],
        "isin": [BUND, GREY, "", ""],
        "currency": ["EUR"],
        "firm": FIRMS,
        "to": FIRMS,
    }
    kind, *optional = get_args(hint) or (hint,)
    if name not in named and optional and random.random() < 0.5:
        return None
    if name in named or issubclass(kind, Enum):
        return random.choice(named.get(name) or list(kind))
    ends = [end.replace(tzinfo=UTC) for end in (datetime.min, datetime.max)]  # noqa: DTZ901
    return random.choice(
        {
            Decimal: [Decimal(each) for each in FIGURES],
            int: [1, 5, 0, 10**15],
            bool: [True, False],
            str: ["Because"],
            date: DAYS,
            datetime: [venue.now, venue.now, *ends],
        }[kind]
    )


def act_at_random(venue, random):
    if (draw := random.random()) < 0.1:
        venue.wait(random.choice([1, 30, 130, 400]))
    elif draw < 0.11:
        venue.restart()
    elif draw < 0.2:
        terms = f"1m @ {random.choice(['99.50', '99.00', '98.50', '96.00'])}"
        venue.quote("MM1", bid=f"1{terms}")
        venue.sell("PT1", terms)
    else:
        kind = random.choice(get_args(supervision.AnyCommand))
        hints = get_type_hints(kind)
        names = [name for name in kind.__struct_fields__ if name != "id"]
        fields = {name: value_for(name, hints[name], venue, random) for name in names}
        poll = venue.ledger.get(Poll, fields.get("poll_id", ""))
        firm = "OPS" if issubclass(kind, Act) else random.choice(["MM1", "PT1"])
        venue.send(poll.firm if poll else firm, kind(**fields))


@pytest.mark.parametrize("seed", range(6))
def test_the_records_agree_after_any_commands(seed):
    venue, random = Supervised(), Random(seed)
    venue.deal("99.50")
    for _ in range(400):
        try:
            act_at_random(venue, random)
        except Refused:
            assert venue.venue.drain() == []
        ledger = venue.ledger
        standing = [trade for trade in ledger.all(Trade) if trade.status != "cancelled"]
        today = venue.statistics and venue.statistics.today
        assert (today.turnover if today else 0) == sum(t.price * t.size for t in standing)
        open_cases = [case for case in ledger.all(Case) if case.open]
        assert len({case.trade_id for case in open_cases}) == len(open_cases)
        assert all(venue.now < case.due <= case.decision_by for case in open_cases)
        for quote in ledger.all(Quote):
            listing = ledger.get(Listing, f"{quote.market}/{quote.isin}")
            if stoppage(ledger, listing) or suspension(ledger, quote.firm):
                assert quote.status != "live"
