"""Look-alikes of the lists that a treasury, a central bank and an exchange publish."""

from importlib.resources import files

import pytest

from terminal.files.bonds import NewBonds
from terminal.protocol.imports.reference import ImportBonds
from terminal.protocol.limits import LARGEST_BODY_BYTES
from terminal.protocol.wire import encode
from terminal.rules.reference import built_in_bonds
from tests.files.samples import KNOWN_BTP, A, C, causes, isin, reading, taken, terms

TREASURY = f"""Debito pubblico;;;;;;
Elenco dei titoli in circolazione;;;;;;
Codice ISIN;Tipo titolo;Emissione;Scadenza;Cedola/Spread;Valuta;Circolante Euro
{isin(1)};BOT 12m;14/07/2026;14/07/2027;-;EUR;7.500.000.000,00
{isin(2)};BTP GREEN;17/03/2025;30/04/2037;4,050;EUR;9.000.000.000,00
{isin(3)} ;BTP Valore;14/05/2024;14/05/2030;"3,350 ""step-up"" ";EUR;1,00
{isin(4)};BTP€i 10;15/05/2022;15/05/2034; 0,400  Cedola reale;EUR;1,00
{isin(5)};CCTeu 7;15/10/2024;15/10/2031;1,150;EUR;1,00
PRESTITO;2^ tranche;02/02/2021;05/05/2029;0,000;EUR;1,00
{isin(6, "XS")};EMTN;02/07/2025;02/07/2034;Variabile;EUR;1,00
{isin(7)};BTP Italia;14/03/2023;14/03/2028;2,000 Cedola reale;EUR;1,00
;;;;;Totale;16.500.000.005,00
;;;;;;
Titoli in portafoglio;;;;;;
Codice ISIN;Tipo titolo;Vita residua (anni, mesi);Cedola ;Scadenza;Numero tranche;
{isin(8)};BTP 10;2,3;1,250;01/03/2029;16;
""".encode("cp1252")

ELIGIBLE = [
    "ISIN_CODE,TYPE,DENOMINATION,ISSUANCE_DATE,MATURITY_DATE,COUPON_RATE (%),ISSUER_NAME,"
    "ISSUER_GROUP,COUPON_DEFINITION",
    *(
        f"{isin(n, country)},{kind},{currency},19/10/2016,19/10/{year},{coupon},{rest}"
        for n, (country, kind, currency, year, coupon, rest) in enumerate([
            ("IT", "AT01", "EUR", 2031, 0.9, "Central government: Italian Republic,IG2,CD4"),
            ("IT", "AT01", "EUR", 2032, 0, "Central government: Italian Republic,IG2,CD1"),
            ("FR", "AT01", "EUR", 2033, 4, "Central government: French Republic,IG2,CD4"),
            ("XS", "AT02", "EUR", 2034, 1.5, "Some Development Bank,IG6,CD4"),
            ("XS", "AT10", "EUR", 2035, 0.875, "Some Mortgage Bank,IG4,CD4"),
            ("FR", "AT01", "EUR", 2036, 2, "Bank of France Holdings,IG3,CD4"),
            ("FR", "AT01", "USD", 2030, 2, "Some Company,IG3,CD4"),
            ("FR", "AT01", "EUR", 2024, 2, "Some Company,IG3,CD4"),
            ("IT", "AT01", "EUR", 2029, 2.66, "Central government: Italian Republic,IG2,CD2"),
            ("FR", "AT03", "EUR", 2027, 0, "Some Bank,IG4,CD1"),
            ("MT", "AT01", "EUR", 2036, 2.5, "Central government: Malta,IG2,CD4"),
        ])
    ),
]  # fmt: skip

EXCHANGE = f""",Prezzo ufficiale,Rendimento effettivo a scadenza lordo,Scadenza,\
Tasso Cedola su base Annua,anni_scadenza
{isin(1)},,,,,
{KNOWN_BTP},102.1,3.5,2035-02-01,3.85,8.9
{isin(2)},100.6,4.5,2053-10-01,,27.5
{isin(3, "PT")},97.3,3.6,2040-06-15,3.375,14.2
{isin(4)},99.6,3.7,2035-10-01,3.6,9.5
"""


def test_a_treasurys_list():
    assert terms(TREASURY) == [
        "BOT 0 2027-07-14",
        "BTP 4.05 2037-04-30",
        "BTPEI 0.4 2034-05-15",
        "CCTEU 1.15 2031-10-15",
        "BTP 1.25 2029-03-01",
    ]
    skipped = {row.name: row.cause for row in reading(TREASURY).skipped}
    assert skipped[f"{isin(3)} BTP Valore"] == "A step-up bond is not supported"
    assert skipped[f"{isin(7)} BTP Italia"] == "A bond linked to Italian prices is not supported"
    assert skipped[f"{isin(6, 'XS')} EMTN"].startswith("A floating-rate bond is not supported")
    assert skipped["PRESTITO 2^ tranche"] == "“PRESTITO” is not an ISIN"
    assert skipped["Totale"] == "It is a total"


def test_a_central_banks_list():
    result = reading("\r\n".join(ELIGIBLE).replace(",", "\t").encode("utf-16"))
    assert [(bond.type, bond.issuer) for bond in result.taken.values()] == [
        ("BTP", "Italy"),
        ("STRIP", "Italy"),
        ("OAT", "France"),
        ("SUPRA", "Some Development Bank"),
        ("COVERED", "Some Mortgage Bank"),
        ("CORPORATE", "Bank of France Holdings"),
    ]
    assert list(causes(result).values()) == [
        "No market lists a CORPORATE in USD",
        "It matured on 19 Oct 2024",
        "A floating-rate bond is not supported, unless marked as a CCTeu",
        "Money-market paper is not supported, apart from BOTs",
        "“AT01” does not tell which type of bond it is",
    ]
    assert result.notes[0].startswith("The type of 5 bonds comes from the issuer alone")


def test_an_exchanges_list_gives_unknown_bonds_a_type_only_when_asked_to():
    assert terms(EXCHANGE) == ["BTP 3.85 2035-02-01"]
    assert list(causes(reading(EXCHANGE)).values()) == [
        "It has no maturity",
        "It has no coupon",
        *["Nothing tells which type of bond it is"] * 2,
    ]
    assert terms(EXCHANGE, untyped="by-country")[1:] == [
        "SUPRA 3.375 2040-06-15",
        "BTP 3.6 2035-10-01",
    ]


@pytest.mark.parametrize(
    ("kind", "name", "expected"),
    [
        ("BTP", "Btpi Tf 1% Fb35 Eur", "BTPEI"),
        ("BTP di Stato", "", "BTP"),
        ("Government", "BTP 1 02/35", "BTP"),
        ("Corporate", "Some Real Estate 1% 2035", "CORPORATE"),
    ],
)
def test_the_type_and_the_name_are_read_together(kind, name, expected):
    row = f"{A};{kind};{name};1;2035-02-01;2025-02-01"
    assert taken(f"ISIN;Type;Name;Coupon;Maturity;Issued\n{row}")[0].type == expected


def test_the_built_in_list_reads_as_itself():
    content = (files("resources") / "bonds.csv").read_bytes()
    assert taken(content) == [instrument.bond for instrument in built_in_bonds()]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (f"{A[:-1]}0;BTP;3;2035-02-01", "check digit"),
        (f"{A};BTP;;2035-02-01", "It has no coupon"),
        (f"{A};BTP;385;2035-02-01", "must be from 0 to 25%"),
        (f"{A};BTP;NaN%;2035-02-01", "is not a number"),
        (f"{A};BTP;3,25 - 4,00;2035-02-01", "is not a number"),
        (f"{A};BOT;3;2027-06-01", "a BOT pays none"),
        (f"{A};BTP;3;2035-02-30", "not a day of the calendar"),
        (f"{A};BTP;3;02/2035", "is not a date"),
        (f"{A};BTP;3;9999-12-31", "over 100 years away"),
        (f"{A};BTP€i;1;2035-02-01", "The accrual start is missing"),
        (f"{isin(1, 'FR')};OAT€i;1;2035-02-01", "An inflation-linked bond"),
        (f"{isin(1, 'DE')};Bund/ei;1;2035-02-01", "An inflation-linked bond"),
        (f"{isin(1, 'AT')};Bundesanleihe;1;2035-02-01", "does not tell which type"),
        (f"{A};BTP;3;2035-02-01;;;Step up after year 3", "A step-up bond"),
        (f"{C};Corporate;3;2035-02-01;Y", "A callable"),
        (f"{C};Corporate;3;2035-02-01;N;Semi-annual", "a CORPORATE must pay yearly"),
        (f"{C};Corporate;3;2035-02-01;N;1;30/360", "A 30/360 day count"),
    ],
)
def test_a_row_that_cannot_be_priced_is_skipped_with_its_cause(cells, cause):
    result = reading(f"ISIN;Type;Coupon;Maturity;Callable;Frequency;Notes\n{cells}")
    assert not result.taken
    assert cause in causes(result)[2]


def test_a_running_venue_keeps_the_terms_it_has():
    row = "ISIN;Type;Coupon;Maturity\n" + KNOWN_BTP + ";BTP;{};2035-02-01"
    assert causes(reading(row.format(3.85), NewBonds)) == {
        2: "The venue already has it, as BTP 3.85 02/35"
    }
    assert "other terms, which stay" in causes(reading(row.format(4), NewBonds))[2]


def test_one_import_never_outgrows_one_command():
    rows = (f"{isin(n)};Covered;3;2035-02-01;{'€' * 60}" for n in range(1000))
    result = reading("\n".join(["ISIN;Type;Coupon;Maturity;Issuer", *rows]), NewBonds)
    assert len(encode(ImportBonds(tuple(result.taken.values())))) < LARGEST_BODY_BYTES
    assert set(causes(result).values()) == {
        "One import is full: import the file again for the rest"
    }


def test_a_linker_or_callable_is_told_by_its_day_its_isin_or_another_column():
    rows = [
        "ISIN,Type,Issuer,Coupon,Maturity,Inflation-linked,Next call date",
        f"{isin(1, 'FR')},,France,0.1,2036-07-25,,",
        f"{isin(2, 'ES')},,Spain,0.7,2033-11-30,,",
        "DE0001030583,,Germany,0.1,2033-04-15,,",
        f"{isin(3, 'DK')},,Denmark,0.1,2034-11-15,Yes,",
        f"{isin(4, 'XS')},Corporate,Acme SA,4,2034-06-15,No,2029-06-15",
        f"{isin(5, 'FR')},,France,3,2036-05-25,No,n/a",
        f"{isin(6, 'FR')},OAT,France,2,2036-07-25,No,-",
    ]
    result = reading("\n".join(rows).encode())
    assert [str(bond.coupon) for bond in result.taken.values()] == ["3", "2"]
    assert [cause.partition(",")[0] for cause in causes(result).values()] == [
        "Its maturity date is that of an inflation-linked OAT",
        "Its maturity date is that of an inflation-linked BONO",
        "Its ISIN is that of an inflation-linked BUND",
        "An inflation-linked bond is not supported",
        "A callable or puttable bond is not supported",
    ]


@pytest.mark.parametrize(
    ("country", "name", "cause"),
    [
        ("FR", "FRTR 0.1 07/25/36", "inflation-linked OAT"),
        ("IT", "BTP IT 0.1 07/36", "linked to Italian prices"),
        ("XS", "Acme Corp Fx Jul36 Call Eur", "callable"),
        ("XS", "Acme Corp 10NC5", "callable"),
        ("XS", "Acme Corp hybrid", "callable"),
        ("XS", "Acme Corp non-call", None),
    ],
)
def test_a_dealers_shorthand_in_a_name_is_understood(country, name, cause):
    result = reading(f"ISIN,Name,Coupon,Maturity\n{isin(1, country)},{name},1,2036-07-25".encode())
    assert cause in causes(result)[2] if cause else result.taken
