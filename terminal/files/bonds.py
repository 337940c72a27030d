"""Reads a list of bonds."""

import re
from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal

from terminal.files import bond_types as types
from terminal.files.bond_fields import (
    ACCRUAL_START,
    COUPON,
    COUPON_KIND,
    CURRENCY,
    FIELDS,
    FIRST_COUPON,
    FREQUENCY,
    ISIN,
    ISSUER,
    MATURITY,
    NAME,
    SECTOR,
    TYPE,
)
from terminal.files.cells import shown, words
from terminal.files.coupons import Coupons, Sample
from terminal.files.dates import Dates
from terminal.files.fields import isin_in
from terminal.files.numbers import number_in
from terminal.files.reading import Subject
from terminal.files.table import Line
from terminal.pricing.conventions import CONVENTIONS
from terminal.protocol.bonds import Bond, BondType
from terminal.protocol.directory import Instrument
from terminal.protocol.errors import PlainError
from terminal.protocol.limits import LARGEST_BODY_BYTES, LONGEST_LIST
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.wire import encode
from terminal.protocol.words import counted
from terminal.rules.imports import bonds as rules

UNTYPED = {"skip": "Skip them", "by-country": "Take them as plain bonds, by ISIN country"}

_FREQUENCIES = {2: "semi|semestr|half|halbj|s a$|s$|6 ?m", 1: "annu|year|jahr|jaehr|a$|12 ?m"}
_YES = {"y", "yes", "true", "si", "ja", "oui", "x"}
_ENVELOPE_BYTES = 8192
_WIDEST_USUAL_SPREAD = 2


class BondList(Subject[Bond]):
    fields = FIELDS
    naming = (ISIN, TYPE, NAME, ISSUER)

    def survey(self) -> None:
        table, questions = self.table, self.questions
        known = [(line, self._known(line)) for line in table.paced(table.lines)]
        maturities = [(line.get(MATURITY), bond.maturity) for line, bond in known if bond]
        cells = table.cells(MATURITY, ACCRUAL_START, FIRST_COUPON)
        self._dates = Dates(table.paced(cells), questions, self.today.day, maturities)
        samples = (Sample(line.get(COUPON), bond) for line, bond in table.paced(known))
        self._coupons = Coupons(samples, table.heading(COUPON), questions)
        self._by_issuer: set[int] = set()
        self._untyped = 0

    def read(self, line: Line) -> Bond:
        if not (isin := isin_in(line.need(ISIN))):
            raise PlainError(f"“{shown(line.get(ISIN))}” is not an ISIN")
        rules.check_isin(isin)
        _check_supported(line)
        maturity = self._dates.read(line.need(MATURITY), "maturity")
        known = self._known(line)
        kind = self._type(line, isin, maturity, known)
        blank_zero = not CONVENTIONS[kind].coupons_a_year and line.get(COUPON) == ""
        start, first = line.get(ACCRUAL_START), line.get(FIRST_COUPON)
        bond = Bond(
            isin=isin,
            type=kind,
            issuer=_issuer(line, isin, kind, known),
            currency=_currency(line, kind, known),
            coupon=Decimal(0) if blank_zero else self._coupons.read(line.need(COUPON), kind),
            maturity=maturity,
            accrual_start=self._dates.read(start, "accrual start", past=True)
            if start
            else (known.accrual_start if known else None),
            first_coupon=self._dates.read(first, "first coupon", past=True) if first else None,
        )
        _check_frequency(line, kind)
        rules.check_bond(bond, self.records.all(Rulebook), self.today.day, self.today.fixings)
        return bond

    def key(self, value: Bond) -> str:
        return value.isin

    def review(self, taken: Mapping[int, Bond]) -> Iterator[tuple[int, str]]:
        if count := len(self._by_issuer & taken.keys()):
            self.notes.append(
                f"The type of {counted(count, 'bond')} comes from the issuer alone: one that is"
                " inflation-linked or callable, and not marked so, would pass for a plain one."
            )
        floaters = (bond for bond in taken.values() if bond.type is BondType.CCTEU)
        if wide := next((bond for bond in floaters if bond.coupon > _WIDEST_USUAL_SPREAD), None):
            self.notes.append(
                f"A CCTeu's coupon is taken as its spread, and {wide.coupon} for {wide.isin} looks"
                " like a whole rate."
            )
        return iter(())

    def _known(self, line: Line) -> Bond | None:
        instrument = self.records.get(Instrument, isin_in(line.get(ISIN)))
        return instrument.bond if instrument else None

    def _type(self, line: Line, isin: str, maturity: date, known: Bond | None) -> BondType:
        cells = (words(line.get(each)) for each in (TYPE, NAME, ISSUER, SECTOR, COUPON_KIND))
        bond = types.Description(isin, *cells)
        about = f"{bond.type} {bond.name} {bond.coupon_kind} {words(line.get(COUPON))}"
        about = " ".join((about, *_affirmed(line)))
        kind = types.stated_type(bond)
        # Where the file does not say CCTeu, its coupon may be the whole rate, not the spread.
        if types.FLOATING.search(about) and kind is not BondType.CCTEU:
            raise PlainError("A floating-rate bond is not supported, unless marked as a CCTeu")
        if kind is BondType.BTP and known and known.type is BondType.BTPEI:
            kind = known.type
        kind = kind or (known.type if known else None)
        if types.INDEXED.search(about) and kind is not BondType.BTPEI:
            raise PlainError("An inflation-linked bond is not supported, apart from a BTP€i")
        if kind is None and (kind := types.issuers_type(bond)):
            self._by_issuer.add(line.row.number)
        kind = kind or self._guess(line, bond)
        if not (known or types.type_named(bond.type)):
            types.check_not_disguised(isin, kind, maturity)
        return kind

    def _guess(self, line: Line, bond: types.Description) -> BondType:
        line.need(COUPON)
        self._untyped += 1
        doubt = (
            f"Nothing tells the type of {counted(self._untyped, 'bond')}. Taken by country, a"
            " step-up, a floater or a company's bond among them would pass for a plain one."
        )
        if self.questions.ask("untyped", "Unknown types", doubt, UNTYPED, "skip") == "skip":
            stated = f"“{shown(line.get(TYPE))}” does not tell" if bond.type else "Nothing tells"
            raise PlainError(f"{stated} which type of bond it is")
        return types.countrys_type(bond)


class NewBonds(BondList):
    """For a running venue: those that it lacks, and no more than one command holds."""

    def read(self, line: Line) -> Bond:
        try:
            bond = super().read(line)
        except PlainError:
            if known := self._known(line):
                rules.check_new(self.records, known)
            raise
        rules.check_new(self.records, bond)
        return bond

    def review(self, taken: Mapping[int, Bond]) -> Iterator[tuple[int, str]]:
        yield from super().review(taken)
        room, size = rules.room_for_bonds(self.records), _ENVELOPE_BYTES
        for count, (number, bond) in enumerate(taken.items(), 1):
            size += len(encode(bond)) + 1 if count <= LONGEST_LIST else 0
            if count > room:
                yield number, f"A venue holds at most {rules.MOST_BONDS:,} bonds"
            elif count > LONGEST_LIST or size > LARGEST_BODY_BYTES:
                yield number, "One import is full: import the file again for the rest"


def _check_supported(line: Line) -> None:
    """Any cell may say so, or be a yes under a heading that does. An issuer's name is no sign."""
    for place, cell in enumerate(line.row.cells):
        text = words(cell)
        if text in _YES and place < len(line.headings):
            types.check_supported(words(line.headings[place]))
        elif place != line.columns.get(ISSUER.name):
            types.check_supported(text)
    pairs = zip(line.headings, line.row.cells, strict=False)
    dated = (words(heading) for heading, cell in pairs if re.search("[1-9]", shown(cell)))
    if any(map(types.CALL_DATE.search, dated)) or types.CALL_IN_NAME.search(words(line.get(NAME))):
        types.check_supported("callable")


def _affirmed(line: Line) -> Iterator[str]:
    """The headings, such as `Inflation-linked`, under which the row says yes."""
    pairs = zip(line.headings, line.row.cells, strict=False)
    return (words(heading) for heading, cell in pairs if words(cell) in _YES)


def _check_frequency(line: Line, kind: BondType) -> None:
    cell, wanted = line.get(FREQUENCY), CONVENTIONS[kind].coupons_a_year
    if cell != "" and wanted:
        named = (n for n, names in _FREQUENCIES.items() if re.match(names, words(cell)))
        if next(named, number_in(cell)) != wanted:
            usual = "half-yearly" if wanted == 2 else "yearly"
            raise PlainError(f"Its frequency is “{shown(cell)}”, and a {kind} must pay {usual}")


def _issuer(line: Line, isin: str, kind: BondType, known: Bond | None) -> str:
    """A state has one name here, since the practice market finds its curve by it."""
    state = types.STATES.get(isin[:2]) if kind is BondType.STRIP else types.STATE_OF.get(kind)
    given = "".join(filter(str.isprintable, line.text(ISSUER))).removeprefix("Central government: ")
    name = state.name if state else given or (known.issuer if known else "")
    return name[: rules.LONGEST_ISSUER].strip()


def _currency(line: Line, kind: BondType, known: Bond | None) -> str:
    if given := shown(line.get(CURRENCY)).upper().rstrip("."):
        return {"€": "EUR", "EURO": "EUR"}.get(given, given)
    return known.currency if known else "DKK" if kind is BondType.DGB else "EUR"
