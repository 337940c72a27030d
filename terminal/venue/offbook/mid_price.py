"""The unseen books, which cross at the mid (EBM 4.7, IT 16, AM 4.7)."""

from collections import Counter, defaultdict
from collections.abc import Callable
from decimal import Decimal

from msgspec.structs import replace

from terminal.protocol.base import listing_key
from terminal.protocol.bondvision.composite import BondVisionMid
from terminal.protocol.book import Depth
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.offbook.mid_price import (
    CancelMidOrder,
    MidOrder,
    MidOrderKind,
    MidOrderStatus,
    ResumeMidOrder,
    SendMidOrder,
)
from terminal.protocol.rulebook import Phase, Rulebook
from terminal.protocol.supervision.stoppages import Stoppage
from terminal.protocol.trades import TradeKind
from terminal.protocol.words import size_words
from terminal.rules.offbook import mid_price as rules
from terminal.rules.offbook.large_in_scale import least_size
from terminal.rules.permissions import permit, refusal_of
from terminal.rules.supervision.stoppages import covers
from terminal.rules.terms import check_price_limit, on_tick
from terminal.venue.desk import Desk, Handlers
from terminal.venue.ledger import Ledger
from terminal.venue.offbook.crossing import first_cross, whole_fill
from terminal.venue.order_books import OrderBooks
from terminal.venue.trade_register import TradeRegister


class MidPriceBooks(Desk):
    def __init__(self, ledger: Ledger, register: TradeRegister, books: OrderBooks) -> None:
        super().__init__(ledger)
        self._register = register
        self._books = books
        self._stored: defaultdict[str, dict[str, MidOrder]] = defaultdict(dict)
        """By listing and id, in time order."""
        self._to_try: dict[str, None] = {}
        """Listings, in a repeatable order."""
        self._numbers: Counter[str] = Counter()
        ledger.watch(Depth, lambda depth: self._mid_moved(depth.key))
        ledger.watch(BondVisionMid, self._dealers_moved)
        ledger.watch(MarketStatus, self._enter_phase)
        ledger.watch(Stoppage, self._stop)

    def handlers(self) -> Handlers:
        return {
            SendMidOrder: self._order,
            CancelMidOrder: self._cancel,
            ResumeMidOrder: self._resume,
        }

    def recover(self) -> None:
        for order in self.ledger.all(MidOrder):
            number = int(order.order_id.rpartition("-")[2])
            self._numbers[order.firm] = max(self._numbers[order.firm], number)
        for status in self.ledger.all(MarketStatus):
            self._enter_phase(status)
        self._take_out(lambda _: True, MidOrderStatus.SUSPENDED, "The venue restarted")

    def start_day(self) -> None:
        self._stored.clear()
        self._to_try.clear()
        self._numbers.clear()

    def pull(self, firm: str, why: str) -> None:
        self._take_out(lambda order: order.firm == firm, MidOrderStatus.CANCELLED, why)

    def stand_down(self, firm: str, why: str) -> None:
        self._take_out(lambda order: order.firm == firm, MidOrderStatus.SUSPENDED, why)

    def publish(self) -> None:
        """The lit books have just been published, so each mid is the one that everyone sees."""
        keys, self._to_try = self._to_try, {}
        for key in keys:
            if listing := self.ledger.get(Listing, key):
                self._sweep(listing)

    def _order(self, firm: str, command: SendMidOrder) -> None:
        listing = rules.check_mid_order(self.ledger, firm, command)
        self._sweep(listing)
        order = MidOrder(
            order_id=self._next_id(firm),
            at=self.ledger.now,
            firm=firm,
            market=listing.market,
            isin=listing.isin,
            side=command.side,
            price=on_tick(command.price, listing.tick),
            size=command.size,
            kind=command.kind,
            min_execution=command.min_execution or least_size(self.ledger, listing, "mid_price"),
            status=MidOrderStatus.STORED,
        )
        if order.kind is MidOrderKind.FILL_OR_KILL:
            self._fill_or_kill(listing, order)
        else:
            self._post(order)
            self._sweep(listing)

    def _cancel(self, firm: str, command: CancelMidOrder) -> None:
        order = rules.check_mid_cancellation(self.ledger, firm, command.order_id)
        self._post(replace(order, status=MidOrderStatus.CANCELLED, note=""))

    def _resume(self, firm: str, command: ResumeMidOrder) -> None:
        order = rules.check_mid_resumption(self.ledger, firm, command.order_id)
        self._post(replace(order, status=MidOrderStatus.STORED, at=self.ledger.now, note=""))
        self._sweep(self.ledger.table(Listing)[listing_key(order.market, order.isin)])

    def _sweep(self, listing: Listing) -> None:
        """The rules are asked again before each cross, since the last may have halted the bond."""
        while len(self._stored[listing.key]) > 1 and (mid := self._mid(listing).price):
            willing = self._willing(listing, mid)
            if first_cross(willing) is None:
                return
            pair = first_cross([order for order in willing if not self._obstacle(order, mid)])
            if pair is None:
                # The operator can widen a price limit without the mid moving.
                self._to_try[listing.key] = None
                return
            earlier, later = pair
            self._post(self._cross(listing, earlier, later, mid, min(earlier.left, later.left)))

    def _fill_or_kill(self, listing: Listing, order: MidOrder) -> None:
        """Its fills stand together, at one price, even if the first of them halts the bond."""
        mid, _, why = self._mid(listing)
        if mid is None:
            note = f"No mid. {why}"
        elif not order.allows(mid):
            note = f"The mid of {mid} was beyond the limit"
        elif not (note := self._obstacle(order, mid)):
            able = [each for each in self._willing(listing, mid) if not self._obstacle(each, mid)]
            for earlier, size in whole_fill(order, able):
                order = self._cross(listing, earlier, order, mid, size)
            note = "It could not be filled in full"
        self._post(replace(order, status=MidOrderStatus.KILLED, note=note) if order.left else order)

    def _cross(
        self, listing: Listing, earlier: MidOrder, later: MidOrder, mid: Decimal, size: int
    ) -> MidOrder:
        """Returns what becomes of the later order, which is the aggressor."""
        self._register.conclude(
            listing, TradeKind.MID_PRICE, later.firm, later.side, earlier.firm, mid, size
        )
        self._post(_after_fill(earlier, mid, size))
        return _after_fill(later, mid, size)

    def _mid(self, listing: Listing) -> rules.Mid:
        self._books.publish()
        return rules.mid_of(self.ledger, listing)

    def _willing(self, listing: Listing, mid: Decimal) -> list[MidOrder]:
        return [order for order in self._stored[listing.key].values() if order.allows(mid)]

    def _obstacle(self, order: MidOrder, mid: Decimal) -> str:
        """A halt, a suspension or a price limit that keeps the order from trading now."""

        def check() -> None:
            action = rules.MID_ACTIONS[order.kind]
            listing = permit(self.ledger, order.firm, action, order.market, order.isin)
            check_price_limit(self.ledger, listing, mid, "mid")

        return str(refusal_of(check) or "")

    def _mid_moved(self, key: str) -> None:
        if len(self._stored.get(key, ())) > 1:
            self._to_try[key] = None

    def _dealers_moved(self, dealers: BondVisionMid) -> None:
        for market in self.ledger.table(Rulebook):
            self._mid_moved(listing_key(market, dealers.isin))

    def _enter_phase(self, status: MarketStatus) -> None:
        if status.phase is Phase.CLOSED:
            self._take_out(
                lambda order: order.market == status.market,
                MidOrderStatus.CANCELLED,
                "The market closed",
            )

    def _stop(self, stop: Stoppage) -> None:
        """As with a quote, no order trades when its bond resumes until its owner has resumed it."""

        def covered(order: MidOrder) -> bool:
            listing = self.ledger.get(Listing, listing_key(order.market, order.isin))
            return listing is not None and covers(stop, listing)

        if stop.active:
            status = MidOrderStatus.CANCELLED if stop.kind.is_final else MidOrderStatus.SUSPENDED
            self._take_out(covered, status, f"The bond was {stop.label.lower()}")

    def _take_out(
        self, chosen: Callable[[MidOrder], bool], status: MidOrderStatus, why: str
    ) -> None:
        for order in list(self.ledger.all(MidOrder)):
            if order.working and order.status is not status and chosen(order):
                self._post(replace(order, status=status, note=why))

    def _post(self, order: MidOrder) -> None:
        stored = self._stored[listing_key(order.market, order.isin)]
        if order.status is MidOrderStatus.STORED:
            stored[order.order_id] = order
        else:
            stored.pop(order.order_id, None)
        self.ledger.post(order)

    def _next_id(self, firm: str) -> str:
        """Each firm counts its own: gaps in one shared count would betray others' orders."""
        self._numbers[firm] += 1
        return f"M{self.ledger.day:%y%m%d}-{firm}-{self._numbers[firm]:04}"


def _after_fill(order: MidOrder, mid: Decimal, size: int) -> MidOrder:
    order = replace(order, filled=order.filled + size, turnover=order.turnover + mid * size)
    if not order.left:
        return replace(order, status=MidOrderStatus.FILLED)
    if order.left < order.min_execution:
        note = f"The {size_words(order.left)} left was below the minimum execution size"
        return replace(order, status=MidOrderStatus.CANCELLED, note=note)
    return order
