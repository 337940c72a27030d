"""Nothing is guessed silently."""

import io

import pytest
import xlsxwriter

from tests.files.samples import KNOWN_BTP, OTHER_BTP, A, B, C, causes, question, reading, terms


def btps(*rows, heading="Coupon"):
    lines = (f"{isin};BTP;{coupon};{day}" for isin, coupon, day in rows)
    return "\n".join([f"ISIN;Type;{heading};Maturity", *lines])


def test_day_and_month_that_cannot_be_told_apart_are_asked():
    content = btps((A, 3, "01/02/2035"), (B, 3, "03/03/2036"))
    (asked,) = reading(content).unanswered
    assert "01/02/2035" in asked.doubt
    assert terms(content, dates="day-first")[0] == "BTP 3 2035-02-01"
    assert terms(content, dates="month-first")[0] == "BTP 3 2035-01-02"


def test_one_date_that_can_be_read_only_one_way_settles_the_file():
    assert terms(btps((A, 3, "01/02/2035"), (B, 3, "03/15/2036")))[0] == "BTP 3 2035-01-02"
    assert terms(btps((A, 3, "01/02/2035"), (B, 3, "15/03/2036")))[0] == "BTP 3 2035-02-01"


def test_dates_that_disagree_are_asked_and_the_others_are_skipped():
    content = btps((A, 3, "15/03/2035"), (B, 3, "03/15/2036"))
    assert "disagree" in reading(content).unanswered[0].doubt
    assert causes(reading(content, dates="day-first")) == {
        3: "The maturity 03/15/2036 is not a day of the calendar"
    }


def test_a_known_bond_settles_the_order_and_it_says_so():
    content = btps((KNOWN_BTP, 3.85, "02/01/2035"), (A, 3, "03/04/2036"))
    assert question(reading(content), "dates").answer == "month-first"
    assert terms(content)[1] == "BTP 3 2036-03-04"


def test_coupons_that_may_be_fractions_are_asked():
    content = btps((A, "0,0385", "2035-02-01"), (B, "0,1", "2036-02-01"))
    assert [each.name for each in reading(content).unanswered] == ["coupons"]
    assert terms(content, coupons="fraction") == ["BTP 3.85 2035-02-01", "BTP 10 2036-02-01"]
    assert terms(content, coupons="percent")[1] == "BTP 0.1 2036-02-01"


def test_an_absurd_coupon_on_a_known_bond_settles_nothing():
    assert reading(btps((KNOWN_BTP, "1e-99", "2035-02-01"))).unanswered[0].name == "coupons"


def test_a_percent_sign_or_a_known_bond_settles_the_scale():
    assert terms(btps((A, "0.1%", "2035-02-01"))) == ["BTP 0.1 2035-02-01"]
    content = btps((KNOWN_BTP, 0.0385, "2035-02-01"), (A, 0.02, "2036-02-01"))
    assert question(reading(content), "coupons").answer == "fraction"
    assert terms(content)[1] == "BTP 2 2036-02-01"


@pytest.mark.parametrize(("pattern", "value"), [("0.00%", 0.001), (10, 0.001), ('0.0"%"', 2.5)])
def test_a_workbooks_percent_format_counts_as_a_percent_sign(pattern, value):
    with xlsxwriter.Workbook(out := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(1, 1, ["ISIN", "Type", "Maturity", "Coupon"])
        sheet.write_row(2, 1, [A, "BTP", "2035-02-01"])
        sheet.write_number(2, 4, value, book.add_format({"num_format": pattern}))
    assert terms(out.getvalue()) == [f"BTP {0.1 if value < 1 else 2.5} 2035-02-01"]


def test_a_floaters_whole_rate_is_pointed_out():
    result = reading(f"ISIN;Type;Coupon;Maturity\n{A};CCTeu;2,85;2031-04-15")
    assert "looks like a whole rate" in result.notes[0]


def test_a_half_yearly_heading_is_asked_and_doubles_only_what_pays_twice():
    content = btps((A, 1.925, "2035-02-01"), heading="Cedola semestrale")
    content += f"\n{C};Covered;3;2036-02-01"
    assert [each.name for each in reading(content).unanswered] == ["coupon-period"]
    assert terms(content, coupon_period="payment") == [
        "BTP 3.85 2035-02-01",
        "COVERED 3 2036-02-01",
    ]
    assert terms(content, coupon_period="year")[0] == "BTP 1.925 2035-02-01"


def test_known_btps_at_half_their_coupon_give_it_away():
    one = [(KNOWN_BTP, 1.925, "2035-02-01"), (A, 1, "2036-02-01")]
    assert [each.name for each in reading(btps(*one)).unanswered] == ["coupon-period"]
    two = btps(*one, (OTHER_BTP, 1.725, "2036-02-01"))
    assert question(reading(two), "coupon-period").answer == "payment"
    assert terms(two)[1] == "BTP 2 2036-02-01"


def test_a_code_page_is_named_and_can_be_changed():
    content = f"ISIN;Type;Coupon;Maturity;Issuer\n{C};Corporate;3;2035-02-01;ČEZ".encode("cp1250")
    assert question(reading(content), "encoding").doubt.startswith("It does not mark its encoding")
    assert reading(content, encoding="cp1250").taken[2].issuer == "ČEZ"


def test_rows_that_disagree_are_both_skipped_and_a_repeat_is_taken_once():
    day = "2035-02-01"
    result = reading(btps((A, 3, day), (B, 2, day), (A, 4, day), (B, 2, day)))
    assert list(result.taken) == [3]
    assert causes(result) == {
        2: "It disagrees with row 4, so neither is taken",
        4: "It disagrees with row 2, so neither is taken",
        5: "It repeats row 3",
    }
