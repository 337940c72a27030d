"""What a repo's collateral is worth, and the cash that changes hands."""

from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from terminal.pricing.repo import coupons_until, repo_cash
from terminal.protocol.base import listing_key
from terminal.protocol.bonds import BondType
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.day import TradingDay
from terminal.protocol.records import Records
from terminal.protocol.repo.contracts import CollateralKind, Form, RepoCash
from terminal.protocol.repo.trades import Delivery, RepoTrade
from terminal.protocol.trades import Statistics
from terminal.rules.repo.contracts import RepoListing, repo_rules
from terminal.rules.valuations import Valuations

_PRICE_STEP = Decimal("0.001")


class RepoPricer:
    def __init__(self, records: Records, valuations: Valuations) -> None:
        self._records = records
        self._valuations = valuations

    def price(
        self, listing: RepoListing, rate: Decimal, size: int
    ) -> tuple[RepoCash, tuple[Delivery, ...]]:
        """The cash, and the bond delivered if it is a specific. A basket's size is its cash."""
        bonds: tuple[Delivery, ...] = ()
        start_cash = Decimal(size).quantize(Decimal("0.01"))
        if listing.kind is CollateralKind.SPECIFIC:
            bonds = (
                self.deliver(listing.market, listing.contract.collateral, size, listing.start),
            )
            start_cash = bonds[0].value
        form = listing.contract.form
        return self._cash(form, start_cash, rate, listing.start, listing.end, bonds), bonds

    def reprice(self, trade: RepoTrade) -> RepoCash:
        """For a trade whose rate or bonds have changed. Its start cash never does."""
        form, start_cash = trade.contract.form, trade.cash.start_cash
        return self._cash(form, start_cash, trade.rate, trade.start, trade.end, trade.bonds)

    def deliver(self, market: str, isin: str, nominal: int, start: date) -> Delivery:
        price = self._clean_price(market, isin, start).quantize(_PRICE_STEP)
        return Delivery(isin, nominal, price, self._valuations.on(isin, start).cash(price, nominal))

    def _clean_price(self, market: str, isin: str, start: date) -> Decimal:
        """The freshest that the cash market has. A bond with none is valued at Euribor."""
        records = self._records
        key = listing_key(repo_rules(records, market).priced_on, isin)
        for source in (records.get(Depth, key), records.get(BondVisionMid, isin)):
            if source and source.mid:
                return source.mid
        figures = records.get(Statistics, key)
        if figures and (known := figures.today.last if figures.today else figures.reference):
            return known
        valuation = self._valuations.on(isin, start)
        euribor = records.table(TradingDay)[""].fixings.euribor
        floating = valuation.bond.type is BondType.CCTEU
        return Decimal(valuation.price_at(0.0 if floating else float(euribor)))

    def _cash(
        self,
        form: Form,
        start_cash: Decimal,
        rate: Decimal,
        start: date,
        end: date,
        bonds: Iterable[Delivery],
    ) -> RepoCash:
        fixings = self._records.table(TradingDay)[""].fixings
        coupons = sorted(
            payment
            for bond in bonds
            for payment in coupons_until(
                self._valuations.on(bond.isin, start), bond.nominal, end, fixings
            )
        )
        return repo_cash(form, start_cash, rate, start, end, coupons)
