"""Reads a quote sheet: a bid and an ask, or a reference with a width around it."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from decimal import Decimal

from terminal.client.making.rows import Reference, SheetRow, check_row
from terminal.files import dealing
from terminal.files.cells import shown, words
from terminal.files.dealing import BOND, DealingList
from terminal.files.fields import ISIN, Field
from terminal.files.numbers import Rates, number_in, plainly, read_number
from terminal.files.table import Line
from terminal.protocol.directory import Instrument, Listing, Participant
from terminal.protocol.errors import PlainError
from terminal.protocol.making.bulk import MOST_ENTRIES
from terminal.protocol.rulebook import Action, Rulebook
from terminal.rules.risk.opening import listings_of
from terminal.rules.terms import check_price

_WIDTHS = {"cents": "Cents: 4 is 0.04 in price", "price": "Price: 0.04 is 4 cents"}
_REFERENCE_WORDS = {
    Reference.PRICE: "price prezzo preis kurs prix",
    Reference.YIELD: "yield rendimento rendite rendement",
    Reference.MID: "mid medio mitte milieu",
    Reference.SPREAD: "spread differenziale aufschlag ecart",
}
_REFERENCES = {word: each for each, names in _REFERENCE_WORDS.items() for word in names.split()}

MARKET = Field("market", "Market", "market, book, venue, mercato, markt, marche")
BID = Field(
    "bid", "Bid", "bid, bid price, bid px, denaro, prezzo denaro, geld, geldkurs, achat, demande"
)
ASK = Field(
    "ask",
    "Ask",
    "ask, ask price, ask px, offer, offer price, lettera, prezzo lettera, brief, briefkurs, vente,"
    " offre",
)
SIZE = replace(dealing.SIZE, headings=f"{dealing.SIZE.headings}, bid size, b size", looks=None)
ASK_SIZE = Field("ask_size", "Ask size", "ask size, offer size, a size")
VISIBLE = Field("visible", "Visible", "visible, vis, visible size, shown, visibile, sichtbar")
REFERENCE = Field("reference", "Reference", "reference, ref, riferimento, referenz, peg")
LEVEL = Field("level", "Level", "level, livello, niveau")
PRICE = Field("price", "Mid price", "mid price, price, mid, prezzo, kurs, preis, prix, cours")
YIELD = Field("yield", "Mid yield", "mid yield, yield, rendimento, rendite, rendement")
BENCHMARK = Field("benchmark", "Benchmark", "benchmark, benchmark isin, referenzanleihe")
WIDTH = Field(
    "width",
    "Width",
    "width, width cents, bid-ask, bid-ask spread, bid-offer spread, ampiezza, breite, spanne,"
    " largeur, fourchette",
)
SKEW = Field("skew", "Skew", "skew, skew cents, sbilanciamento, verschiebung, decalage")


class QuoteSheet(DealingList[SheetRow]):
    fields = (
        ISIN, BOND, MARKET, BID, ASK, SIZE, ASK_SIZE, VISIBLE, REFERENCE, LEVEL, PRICE, YIELD,
        BENCHMARK, WIDTH, SKEW,
    )  # fmt: skip
    one_of = ((ISIN, BOND), (BID, WIDTH), (ASK, WIDTH))

    def survey(self) -> None:
        self._sizes = self.sizes(SIZE, ASK_SIZE, VISIBLE)
        widths = [width for cell in self.table.cells(WIDTH) if (width := number_in(cell))]
        self._per_price = 100
        if widths and max(widths) < 1:
            doubt = f"A width of {plainly(max(widths)):f} may be in cents or in price."
            if self.questions.ask("widths", "Widths", doubt, _WIDTHS) == "price":
                self._per_price = 1
        self._yields = Rates(self.table.cells(YIELD), "yield", self.questions)

    def read(self, line: Line) -> SheetRow:
        listing = self._listing(line, self.instrument(line))
        size = self._sizes.read(line.need(SIZE), "size")
        other = line.get(ASK_SIZE) if line.get(REFERENCE) == "" else ""
        if other != "" and self._sizes.read(other, "ask size") != size:
            raise PlainError("Its sizes differ, and a row of the sheet has one for both sides")
        reference, level, width = self._centre(line, listing)
        spread, visible = reference is Reference.SPREAD, line.get(VISIBLE)
        row = SheetRow(
            market=listing.market,
            isin=listing.isin,
            reference=reference,
            level=plainly(level),
            benchmark=self.named(line.need(BENCHMARK)).key if spread else "",
            width=plainly(width),
            skew=self._cents(line, SKEW) if line.get(SKEW) != "" else Decimal(0),
            size=size,
            visible=self._sizes.read(visible, "visible size") if visible != "" else None,
        )
        check_row(self.records, row)
        return row

    def key(self, value: SheetRow) -> str:
        return value.key

    def review(self, taken: Mapping[int, SheetRow]) -> Iterator[tuple[int, str]]:
        cause = f"The sheet holds at most {MOST_ENTRIES} rows"
        return ((number, cause) for number in list(taken)[MOST_ENTRIES:])

    def _centre(self, line: Line, listing: Listing) -> tuple[Reference, Decimal, Decimal]:
        """The reference, its level, and the width."""
        if line.get(REFERENCE) == "" and (line.get(BID) != "" or line.get(ASK) != ""):
            bid, ask = (read_number(line.need(side), side.name) for side in (BID, ASK))
            for price, side in ((bid, "bid"), (ask, "ask")):
                check_price(self.records, listing, price, side)
            if bid >= ask:
                raise PlainError(f"The bid {bid} is not below the ask {ask}")
            return Reference.PRICE, (bid + ask) / 2, ask - bid
        if (stated := line.get(REFERENCE)) != "" or line.get(LEVEL) != "":
            if (reference := _REFERENCES.get(words(line.need(REFERENCE)))) is None:
                raise PlainError(f"“{shown(stated)}” is not price, yield, mid or spread")
            at_mid = reference is Reference.MID and line.get(LEVEL) == ""
            level = Decimal(0) if at_mid else read_number(line.need(LEVEL), "level")
        elif line.get(PRICE) != "":
            reference, level = Reference.PRICE, read_number(line.get(PRICE), "price")
        elif line.get(YIELD) != "":
            reference, level = Reference.YIELD, self._yields.read(line.get(YIELD), "yield")
        elif {PRICE.name, YIELD.name, BID.name} & line.columns.keys():
            raise PlainError("It has no price")
        else:
            reference, level = Reference.MID, Decimal(0)
        if reference is Reference.PRICE and level <= 0:
            raise PlainError("A price must be above 0")
        return reference, level, self._cents(line, WIDTH)

    def _cents(self, line: Line, field: Field) -> Decimal:
        return plainly(read_number(line.need(field), field.name) / self._per_price)

    def _listing(self, line: Line, bond: Instrument) -> Listing:
        """Without a market, the bond's home book."""
        me, wanted = self.records.table(Participant)[self.firm], words(line.get(MARKET))
        for listing in listings_of(self.records, bond.key):
            rulebook = self.records.table(Rulebook)[listing.market]
            role = me.role(listing.market, listing.bond_type)
            allowed = role and Action.TWO_SIDED_QUOTE in rulebook.roles.get(role, ())
            if allowed and wanted in ("", words(rulebook.market), words(rulebook.name)):
                return listing
        where = f"“{shown(line.get(MARKET))}”" if wanted else "any order book"
        raise PlainError(f"You cannot quote both sides of {bond.name} on {where}")
