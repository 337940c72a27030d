"""Tells a bond's type from what a file says of it, and names the kinds that cannot be priced."""

import re
from datetime import date
from typing import NamedTuple

from terminal.files.cells import Cell, words
from terminal.protocol.bonds import BondType
from terminal.protocol.errors import PlainError


class State(NamedTuple):
    """`names` finds it as an issuer. Its first type is its plain fixed-rate bond."""

    name: str
    names: str
    types: tuple[BondType, ...]


T = BondType
STATES = {
    "IT": State(
        "Italy",
        "ital(y|ia|ie|ien)|italian republic|repubblica italiana|ministero dell economia.*|tesoro",
        (T.BTP, T.BTPEI, T.CCTEU, T.BOT, T.CTZ),
    ),
    "DE": State("Germany", "germany|germania|deutschland|allemagne|bund", (T.BUND,)),
    "FR": State("France", "franc(e|ia)|frankreich|french republic|republique francaise", (T.OAT,)),
    "ES": State("Spain", "spain|spagna|spanien|espagne|espana", (T.BONO,)),
    "NL": State("Netherlands", "netherlands|paesi bassi|olanda|niederlande|pays bas", (T.DSL,)),
    "BE": State("Belgium", "belgi(um|o|en|que)", (T.OLO,)),
    "FI": State("Finland", "finland(ia|e)?|finnland", (T.RFGB,)),
    "DK": State("Denmark", "denmark|danimarca|danemark", (T.DGB,)),
}
STATE_OF = {kind: state for state in STATES.values() for kind in state.types}

# The first that matches decides. AT, CD and IG codes are those of the ECB's eligible assets.
_TYPE_WORDS = {
    T.STRIP: r"strips?|stripped",
    # One odd letter is a euro sign read in the wrong code page.
    T.BTPEI: r"btp(?:\w| e)? ?i\d*",
    T.CCTEU: r"cct(?: ?eu)?\d*",
    T.BOT: r"bots?\d*m?",
    T.CTZ: r"ctz",
    T.BTP: r"btps?\d*",
    T.BUND: r"bunds?|bobl|schatz|dbr|bko|bundes(?:anleihe|obligation|schatzanweisung)e?n?",
    T.OAT: r"oats?|frtr",
    T.BONO: r"bonos?|obligacion(?:es)?|spgb",
    T.DSL: r"dsl|nether",
    T.OLO: r"olo|bgb",
    T.RFGB: r"rfgb",
    T.DGB: r"dgb",
    T.COVERED: r"covered|\w*pfandbrief\w*|obg|cedulas?|foncieres?|at09|at10|at12|at13",
    T.SUPRA: r"supra\w*|sovranazional[ei]|ssa|agency",
    T.CORPORATE: r"corp|corporates?|societari[aeo]|unternehmensanleihen?",
}
_TYPES = {kind: re.compile(rf"\b(?:{names})\b") for kind, names in _TYPE_WORDS.items()}

_UNSUPPORTED_WORDS = {
    "A step-up bond": r"step ?(?:up|down)|stufenzins\w*|crescente|btp (?:valore|futura|piu)",
    "A bond linked to Italian prices": r"btps? it(?:alia)?",
    "A callable or puttable bond": r"(?<!non )(?<!not )(?:callable|putt?able|kundbar)",
    "A perpetual bond": r"perp|perpetual|perpetu[ao]|perpetuelle",
    "A convertible bond": r"convertible|convertibile|wandelanleihe",
    "An amortising or asset-backed bond": r"amorti[sz]ing|sinkable|abs|at11",
    "A 30/360 day count": r"30e? 360",
}
_UNSUPPORTED = re.compile(rf"\b(?:{'|'.join(f'({x})' for x in _UNSUPPORTED_WORDS.values())})\b")
FLOATING = re.compile(r"\b(variabile|variable|variabel|float\w*|frn|tv|euribor|cd2)\b")
INDEXED = re.compile(
    r"\b(inflation\w*|inflazione|linked|linker|indicizzat[aoi]|index(ed|ee?|iert)"
    r"|reale?(?! estate)|reel(le)?|hicp|(oat|bund|bobl|bono|spgb|dbr|dgb) ?e?i)\b"
)
CALL_DATE = re.compile(r"\b((next|first) (call|put)|(call|put) (date|price)|kundigungstermin)\b")
CALL_IN_NAME = re.compile(r"\b((?<!no )(?<!non )call|\d*nc\d+|hybrid|ibrid[ao])\b")
_LINKERS_DAYS = {T.OAT: ("01/03", "25/07"), T.BONO: ("30/11",)}
_GERMAN_LINKERS = "DE00010305"
_ZERO = re.compile(r"\b(zero|zc|cd1|nullkupon)\b")
_BILL = re.compile(r"\b(at03|t?bills?|btf|bubill|letras?|commercial paper)\b")
_GOVERNMENT = re.compile(
    r"\b(ig2|central government|government|govt|sovereign|titol[oi] di stato"
    r"|staatsanleihen?|etat)\b"
)
_PUBLIC = re.compile(
    r"\b(ig[5678]|european (union|investment bank|stability mechanism|financial stability)"
    r"|unione europea|eib|esm|efsf|ibrd|world bank)\b"
)
_COMPANY = re.compile(r"\b(ig(3|4|9|11)|s ?p ?a|s ?a|n ?v|b ?v|ag|se|plc|gmbh|ab|asa|oyj|inc|ltd)$")
_STATE_PREFIX = (
    r"(central government )?(the )?"
    r"((federal republic|republic|kingdom|state) of (the )?|bundesrepublik )?"
)


class Description(NamedTuple):
    """A row's cells, as plain words."""

    isin: str
    type: str
    name: str
    issuer: str
    sector: str
    coupon_kind: str


def type_named(cell: Cell) -> BondType | None:
    text = words(cell)
    return next((kind for kind, names in _TYPES.items() if names.search(text)), None)


def check_supported(text: str) -> None:
    if found := _UNSUPPORTED.search(text):
        kind = list(_UNSUPPORTED_WORDS)[(found.lastindex or 1) - 1]
        raise PlainError(f"{kind} is not supported")


def check_not_disguised(isin: str, kind: BondType, maturity: date) -> None:
    """For a state's bond with no type cell. Treasuries keep some days for linkers."""
    if f"{maturity:%d/%m}" in _LINKERS_DAYS.get(kind, ()) or isin.startswith(_GERMAN_LINKERS):
        sign = "ISIN" if kind is T.BUND else "maturity date"
        cause = f"Its {sign} is that of an inflation-linked {kind}, which is not supported"
        raise PlainError(f"{cause}. If it is a plain bond, give its type as {kind}")


def stated_type(bond: Description) -> BondType | None:
    """In a name, a state's word counts only on its own ISINs: Austria has Bundesanleihen too."""
    state = STATES.get(bond.isin[:2])
    for text in (bond.type, bond.name):
        kind = type_named(text)
        trusted = text is bond.type and not bond.isin.startswith("AT")
        if kind and (trusted or STATE_OF.get(kind, state) is state):
            if kind is T.BTP and (named := type_named(bond.name)) in (T.BTPEI, T.STRIP):
                return named
            linked = INDEXED.search(f"{bond.type} {bond.name} {bond.coupon_kind}")
            european = re.search(r"\b(hicp|e ?i|europea)\b", f"{text} {bond.coupon_kind}")
            return T.BTPEI if kind is T.BTP and linked and european else kind
    return None


def issuers_type(bond: Description) -> BondType | None:
    """Where the file says who issued it, but not what it is."""
    country, about = bond.isin[:2], f"{bond.type} {bond.sector} {bond.issuer}"
    state = STATES.get(country)
    own = state and re.fullmatch(rf"{_STATE_PREFIX}({state.names})", bond.issuer)
    governmental = own or _GOVERNMENT.search(f"{bond.type} {bond.sector}")
    if _BILL.search(f"{bond.type} {bond.name}"):
        if governmental and country == "IT":
            return T.BOT
        raise PlainError("Money-market paper is not supported, apart from BOTs")
    if governmental:
        if country == "IT" and _ZERO.search(bond.coupon_kind):
            return T.STRIP
        return state.types[0] if state else None
    if country == "EU" or _PUBLIC.search(about):
        return T.SUPRA
    return T.CORPORATE if _COMPANY.search(bond.sector) or _COMPANY.search(bond.issuer) else None


def countrys_type(bond: Description) -> BondType:
    """A guess, made only when asked for. Other states' bonds trade with the supranationals."""
    if state := STATES.get(bond.isin[:2]):
        return state.types[0]
    governmental = _GOVERNMENT.search(f"{bond.type} {bond.sector}")
    return T.CORPORATE if bond.isin.startswith("XS") and not governmental else T.SUPRA
