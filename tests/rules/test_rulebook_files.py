"""`--rulebooks DIR`: a file replaces a built-in rulebook, or is refused with field and cause."""

from importlib.resources import files

import pytest

from terminal.protocol.errors import PlainError
from terminal.rules.reference import load_rulebooks, reference_records
from terminal.rules.rulebooks import parse_rulebook
from tests.scenario import BUND, CASH_BOOKS, Scenario, refused

EBM = (files("resources") / "rulebooks" / "ebm.toml").read_text("utf-8")
MIN_QUOTE = "min_quote = 1_000_000"


def edited(old, new):
    assert old in EBM
    return EBM.replace(old, new, 1)


def complaint(read):
    with pytest.raises(PlainError) as caught:
        read()
    return str(caught.value)


def test_a_rulebook_in_the_folder_replaces_only_its_own_market(tmp_path):
    text = edited(MIN_QUOTE, "min_quote = 3_000_000").replace("17:30:00", "16:00:00")
    (tmp_path / "Mine.TOML").write_text(text, "utf-8")
    (tmp_path / "._Mine.toml").write_bytes(b"\x00\x05\x16\x07")
    (tmp_path / "notes.txt").write_text("not a rulebook")
    ebm = Scenario(records=reference_records(tmp_path))
    with refused("below the minimum of 3m"):
        ebm.quote("MM1", "2m @ 99.50", "2m @ 99.54")
    ebm.at("16:00")
    phases = {}
    for ebm.market in CASH_BOOKS:
        phases[ebm.market] = ebm.phase
    assert phases == dict.fromkeys(CASH_BOOKS, "open") | {"ebm": "closed"}


@pytest.mark.parametrize(
    "content",
    [
        EBM.encode("utf-8-sig"),
        EBM.encode("utf-16"),
        EBM.replace("\n", "\r\n").encode(),
        edited(MIN_QUOTE, "min_quote = 1e6").encode(),
        edited(MIN_QUOTE, "min_quote = 1000000.0").encode(),
        edited("standard = 0.01", 'standard = "0.01"').encode(),
        edited("07:30:00", '"07:30:00"').encode(),
    ],
    ids=["bom", "utf-16", "crlf", "exponent", "point", "quoted tick", "quoted time"],
)
def test_other_ways_of_saving_it_mean_the_same(content):
    assert parse_rulebook(content, "ebm.toml") == parse_rulebook(EBM.encode(), "ebm.toml")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (MIN_QUOTE, "", "sizes.min_quote: is missing"),
        (MIN_QUOTE, 'min_quote = "1m"', "sizes.min_quote: expected a whole number, got text"),
        (MIN_QUOTE, "min_quote = 0", "sizes.min_quote: expected a whole number >= 1"),
        (MIN_QUOTE, "min_qoute = 1", "min_qoute: is not a known field; did you mean min_quote?"),
        (MIN_QUOTE, "min_quote = 1,000", "'min_quote = 1,000'"),
        (MIN_QUOTE, "min_quote = " + "9" * 5000, "a number is too long"),
        (MIN_QUOTE, "min_quote = " + "[" * 5000, "too deeply nested"),
        (MIN_QUOTE, "min_quote = 500_000", "sizes.min_trade: is above the minimum quote"),
        ("standard = 0.01", "standard = 0", "ticks.standard: a tick must be between"),
        ("standard = 0.01", "standard = nan", "ticks.standard: a tick must be between"),
        ("08:15:00", '"quarter past"', "phases[2].start: not a time like 08:15:00"),
        ("08:15:00", "07:45:00", "phases.start: open must start after offer"),
        ('"offer"', '"open"', "phases: a phase is listed twice"),
        ('"offer"', '"auction"', "phases[1].phase: 'auction' is not one of the choices: pre-m"),
        ('"closed"', '"split-only"', "must end with closed"),
        ("price-taker = [", "taker = [", "roles: 'taker' is not one of the choices: market-maker"),
        ('"BUND"', '"Bund"', "classes[0]: 'Bund' is not one of the choices: BTP"),
        ('"EBM"', '""', "name: is blank"),
        ('"EUR"', '"eur"', "currencies: list three-letter codes in capitals"),
        ("max_spread = 0.50", "max_spread = nan", "max_spread must be a number above zero"),
        ('"TARGET"', '"London"', "trading_calendar: choose one of TARGET, Denmark"),
        ("[sizes]", "[bonds.DE000BU2Z065]\n[sizes]", "bonds.DE000BU2Z065: not a valid ISIN"),
        ("[sizes]", f"[bonds.{BUND}]\nincrement = 0\n[sizes]", f"bonds.{BUND}.increment: expected"),
    ],
    ids=lambda text: text[:30],
)
def test_a_mistake_names_the_file_the_field_and_the_cause(old, new, message):
    found = complaint(lambda: parse_rulebook(edited(old, new).encode(), "ebm.toml"))
    assert found.startswith("ebm.toml: ") and message in found


def test_a_file_that_is_empty_or_in_a_legacy_encoding_is_refused():
    assert complaint(lambda: parse_rulebook(b"\n", "a.toml")) == "a.toml: the file is empty"
    legacy = f"\n# Sizes in €\n{EBM}".encode("cp1252")
    assert "line 2 is not UTF-8" in complaint(lambda: parse_rulebook(legacy, "a.toml"))


def test_a_folder_that_would_silently_change_nothing_is_refused(tmp_path):
    assert "Cannot read rulebooks from" in complaint(lambda: load_rulebooks(tmp_path / "absent"))
    assert "There is no .toml rulebook in" in complaint(lambda: load_rulebooks(tmp_path))
    (tmp_path / "a.toml").write_text(edited('"ebm"', '"EBM"'), "utf-8")
    assert "market: no participant has a role on 'EBM'" in complaint(
        lambda: load_rulebooks(tmp_path)
    )


def test_two_files_for_one_market_are_refused(tmp_path):
    for name in ("ebm copy.toml", "ebm.toml"):
        (tmp_path / name).write_text(EBM, "utf-8")
    message = complaint(lambda: load_rulebooks(tmp_path))
    assert message == "ebm.toml: market: ebm copy.toml is for ebm too"
