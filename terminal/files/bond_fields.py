"""The columns of a bond list, under the headings that issuers, exchanges and the ECB give them."""

from dataclasses import replace

from terminal.files import fields
from terminal.files.bond_types import type_named
from terminal.files.cells import Cell
from terminal.files.dates import looks_like_date
from terminal.files.fields import Field
from terminal.files.numbers import number_in


def _looks_like_coupon(cell: Cell) -> bool:
    return (value := number_in(cell)) is not None and 0 <= value <= 15


ISIN = replace(fields.ISIN, required=True)
NAME = fields.NAME
TYPE = Field(
    "type",
    "Type",
    "type, class, bond type, instrument type, security type, asset type, asset class, tipo titolo,"
    " tipo, tipologia, tipo strumento, typ, art, anleihetyp, anleiheart, wertpapierart, gattung,"
    " type de titre, type d'instrument, type d'obligation, nature, category, categoria, categorie,"
    " kategorie, kind",
    looks=lambda cell: type_named(cell) is not None,
)
COUPON = Field(
    "coupon",
    "Coupon",
    "annual coupon, cedola annua, cedola annuale, tasso cedola su base annua, tasso cedola annuo,"
    " jahreskupon, coupon annuel, coupon, coupon rate, cpn, coupon/spread, cedola, cedola/spread,"
    " tasso cedola, tasso cedolare, cedola lorda, kupon, zinskupon, kuponsatz, zinssatz,"
    " nominalzins, nominalzinssatz, taux du coupon, taux nominal, taux facial, taux d'interet,"
    " interest rate, half-yearly coupon, semi-annual coupon, coupon semi-annual, periodic coupon,"
    " coupon per period, cedola semestrale, cedola periodale, tasso cedola periodale,"
    " halbjahreskupon, kupon halbjahrlich, coupon semestriel, rate, tasso, zins, taux",
    required=True,
    looks=_looks_like_coupon,
)
MATURITY = Field(
    "maturity",
    "Maturity",
    "maturity, maturity date, final maturity, redemption date, matures, mty, scadenza,"
    " data scadenza, data rimborso, falligkeit, faelligkeit, endfalligkeit, endfaelligkeit,"
    " falligkeitsdatum, faelligkeitsdatum, falligkeitstag, fallig am, laufzeitende, echeance,"
    " date echeance, maturite, date maturite, date remboursement, expiry, expiry date, due date",
    required=True,
    looks=looks_like_date,
)
ISSUER = Field("issuer", "Issuer", "issuer, issuer name, emittente, emittent, emetteur, borrower")
CURRENCY = Field(
    "currency",
    "Currency",
    "currency, ccy, crncy, curr, valuta, divisa, wahrung, waehrung, devise, monnaie, denomination,"
    " demonination",
)
ACCRUAL_START = Field(
    "accrual_start",
    "Accrual start",
    "accrual start, accrual start date, accrual date, dated date, interest start, godimento,"
    " data godimento, zinslaufbeginn, zinsbeginn, jouissance, date jouissance, issue date,"
    " issuance date, issurance date, first issue date, issued, emissione, data emissione,"
    " emissionsdatum, emissionstag, ausgabedatum, emission, date emission",
)
FIRST_COUPON = Field(
    "first_coupon",
    "First coupon",
    "first coupon, first coupon date, prima cedola, data prima cedola, erster kupon,"
    " erster zinstermin, premier coupon, date premier coupon",
)
COUPON_KIND = Field(
    "coupon_kind",
    "Coupon kind",
    "coupon type, coupon definition, coupon def, cpn typ, tipo cedola, tipo tasso, kuponart,"
    " kupontyp, zinsart, type coupon, type taux",
)
FREQUENCY = Field(
    "frequency",
    "Frequency",
    "frequency, coupon frequency, cpn freq, freq, coupons a year, coupons per year, frequenza,"
    " frequenza cedola, periodicita, periodicita cedola, zinsperiode, frequenz, frequence,"
    " periodicite",
)
SECTOR = Field(
    "sector", "Issuer group", "issuer group, issuer type, sector, settore, sektor, secteur"
)

FIELDS = (
    ISIN, TYPE, COUPON, MATURITY, ISSUER, CURRENCY, ACCRUAL_START, FIRST_COUPON, NAME, COUPON_KIND,
    FREQUENCY, SECTOR,
)  # fmt: skip
