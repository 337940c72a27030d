"""RFQ lists, opening positions, allocations and index values."""

from decimal import Decimal

import pytest

from terminal.files.allocations import AllocationList, by_trade
from terminal.files.index_values import IndexList, index_command
from terminal.files.positions import PositionList
from terminal.files.rfq_lists import RfqList
from terminal.protocol.bondvision.allocation import Allocation
from terminal.protocol.imports.allocations import AllocateMany
from terminal.protocol.risk.opening import OpeningLine
from terminal.rules.reference import built_in_bonds
from tests.files.samples import A, causes, question, reading, taken, workbook
from tests.scenario import BUND, refused
from tests.venue.bondvision.dealing import BTP, Dealing, leg


@pytest.mark.parametrize(
    "content",
    [
        f"{BUND}\tBuy\t5\n{BTP}\tSell\t0.5\n",
        f"B;5m;{BUND.lower()}\r\n\r\nS;0,5;{BTP}\r\n",
        f"\ufeffISIN\tName\tSide\tPrice\tNominal\n{BUND}\tBund\tBUY\t99.5\t5,000,000\n"
        f"{BTP}\tBTP\tSELL\t98.1\t500,000",
        f"{BUND};5.000.000,00\n{BTP};-500.000,00",
        f'{BUND},buy,"5,000,000"\n{BTP},sell,500000',
        f"{BUND}\t+5\u00a0000\u00a0000\n{BTP}\t−500\u00a0000",
        f"buy 5m {BUND}\nsell  500k {BTP}",
        f"{BUND}\tbuy\t5\nBTP 3.45 02/36\tsell\t0.5",
        f"Titolo;Segno;Nominale (mln)\n{BUND};Acquisto;5\nbtp 3,45% 2036;Vendita;0,5\nTotale;;5,5",
        f"ISIN;Richtung;Nennwert (Tsd)\n{BUND};Kauf;5000\n{BTP};Verkauf;500",
        workbook(
            List=[["Code ISIN", "Sens", "Montant"], [BUND, "Achat", 5e6], [BTP, "Vente", 5e5]]
        ),
    ],
    ids=range(11),
)
def test_an_rfq_list_is_read_however_the_spreadsheet_wrote_it(content):
    assert taken(content, RfqList) == [leg("buy 5m bund"), leg("sell 500k btp")]


def test_a_size_that_can_be_read_two_ways_is_asked():
    content = f"{BUND}\tB\t2,500"
    assert reading(content, RfqList).unanswered[0].name == "decimals"
    assert taken(content, RfqList, decimals=",") == [leg("buy 2.5m bund")]
    assert [each.name for each in reading(content, RfqList, decimals=".").unanswered] == ["sizes"]
    assert taken(content, RfqList, decimals=".", sizes="thousands") == [leg("buy 2.5m bund")]


def test_a_small_figure_among_nominals_is_not_taken_for_millions():
    result = reading(f"{BUND}\tB\t5000000\n{BTP}\tS\t500", RfqList)
    assert question(result, "sizes").answer is None


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (f"{BUND};;5", "It has no side"),
        (f"{BUND};bid;5", "neither buy nor sell"),
        (f"{BUND};buy;", "It has no size"),
        (f"{BUND};buy;-5", "It says buy, but its size is negative"),
        (f"{BUND};buy;50k", "below the minimum of 100k"),
        (f"{A};buy;5", "is not a bond of this venue"),
        ("btp 35;buy;5", "could be any of"),
        ("Gilt 2035;buy;5", "No bond of this venue is called"),
    ],
)
def test_a_line_that_cannot_be_asked_for_is_skipped(cells, cause):
    assert cause in causes(reading(f"Bond;Side;Size\n{cells}", RfqList))[2]


def test_lines_past_the_longest_list_are_skipped():
    result = reading("\n".join(f"{each.key};B;1" for each in built_in_bonds()[:31]), RfqList)
    assert (len(result.taken), causes(result)) == (30, {31: "A list has at most 30 lines"})


@pytest.mark.parametrize(
    "content",
    [
        f"ISIN,Position,Avg price\n{BUND},5,99.125\n{BTP},-2.5,101",
        f"ISIN;Bestand;Einstandskurs\n{BUND};5.000.000;99,125 %\n{BTP};2.500.000-;101",
        f'ISIN,Nominal,Average price\n{BUND},"€5,000,000",99.125\n{BTP},"(2,500,000)",101.00',
        f"ISIN\tLong/Short\tSize (m)\tPrice\n{BUND}\tLong\t5\t99.125\n{BTP}\tShort\t2.5\t101",
    ],
    ids=range(4),
)
def test_opening_positions(content):
    assert taken(content, PositionList) == [
        OpeningLine(BUND, 5_000_000, Decimal("99.125")),
        OpeningLine(BTP, -2_500_000, Decimal(101)),
    ]


def test_a_position_needs_a_price_unless_it_is_flat():
    result = reading(f"ISIN,Position,Price\n{BUND},5,\n{BTP},0,", PositionList)
    assert result.taken == {3: OpeningLine(BTP, 0)}
    assert causes(result) == {2: "It has no average price"}


@pytest.fixture
def dealt():
    market = Dealing()
    for line in ("buy 5m bund", "sell 2m btp"):
        market.executing(legs=(line,), MM1="99.54")
        market.accept("MM1")
    return market


def test_allocations_by_trade_or_by_bond_and_by_size_or_by_share(dealt):
    bund, btp = (trade.key for trade in dealt.trades)
    expected = {bund: {"Alpha": 3_000_000, "0042": 2_000_000}, btp: {"Alpha": 2_000_000}}
    for content in (
        f"Trade,Account,Size\n{bund},Alpha,3\n{bund},0042,2\n{btp.lower()},Alpha,2",
        f"ISIN;Conto;Quota\n{BUND};Alpha;60%\n{BUND};0042;40%\n{BTP};Alpha;100%",
        f"ISIN;Fund;Weight\n{BUND};Alpha;0.6\n{BUND};0042;0.4\n{BTP};Alpha;1",
    ):
        assert by_trade(taken(content, AllocationList, records=dealt.ledger)) == expected


def test_an_account_may_begin_like_a_total(dealt):
    content = f"Account,Trade,Size\nTotal Return,{dealt.trades[0].key},5\nTotal of all,,5"
    result = reading(content, AllocationList, records=dealt.ledger)
    assert (result.taken[2].account, causes(result)) == ("Total Return", {3: "It is a total"})


def test_a_trade_whose_parts_do_not_add_up_is_skipped_whole(dealt):
    content = f"ISIN,Account,Size\n{BUND},Alpha,3\n{BUND},Beta,1\n{BTP},Alpha,2\n{A},Beta,1"
    result = reading(content, AllocationList, records=dealt.ledger)
    assert list(result.taken) == [4]
    assert causes(result)[2] == causes(result)[3]
    assert causes(result)[2].endswith("1m short")


def test_the_venue_allocates_every_trade_or_none(dealt):
    bund, btp = (trade.key for trade in dealt.trades)
    with refused("1m short"):
        dealt.send("EU1", AllocateMany({bund: {"A": 5_000_000}, btp: {"A": 1_000_000}}))
    with refused("You have no trade"):
        dealt.send("EU2", AllocateMany({bund: {"A": 5_000_000}}))
    assert not dealt.ledger.table(Allocation)
    dealt.send("EU1", AllocateMany({bund: {"A": 5_000_000}, btp: {"A": 2_000_000}}))
    assert list(dealt.ledger.table(Allocation)) == [bund, btp]


@pytest.mark.parametrize(
    "content",
    [
        "Month,HICP,Euribor 6M\n2026-09,101.25,2.1\n2026-10,101.5,2.15%",
        "Indice;Data;Valore\nIPCA;set 2026;101,25\nIPCA;ott-26;101,5\n"
        "Euribor 6 mesi;15/12/2026;2,15\nEuribor 6 mesi;15/06/2026;2,4\nEuribor 3M;16/12/2026;1,9",
        "Monat;HVPI ohne Tabak;6-Monats-Euribor\n09.2026;101,25;\n2026M10;101,50;2,150",
    ],
    ids=range(3),
)
def test_index_values_in_columns_or_by_name(content):
    command = index_command(taken(content, IndexList), "")
    assert command.hicp == {"2026-09": Decimal("101.25"), "2026-10": Decimal("101.5")}
    assert command.euribor == Decimal("2.15")


def test_unnamed_values_are_hicp_and_a_rate_of_change_is_not_one():
    result = reading("geo,TIME_PERIOD,OBS_VALUE\nEA,2026-09,101.25\nEA,2026-10,2.1", IndexList)
    assert [line.hicp for line in result.taken.values()] == [Decimal("101.25")]
    assert "an index level" in causes(result)[3]
    assert "taken as HICP" in result.notes[0]


def test_a_euribor_that_may_be_a_fraction_is_asked():
    content = "Date,Euribor\n2026-12-15,0.0215"
    assert reading(content, IndexList).unanswered[0].name == "rates"
    assert taken(content, IndexList, rates="fraction")[0].euribor == Decimal("2.15")
