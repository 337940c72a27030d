"""The best bid and offer of every bond (EBM 6.1)."""

from terminal.client.finding import bond_words
from terminal.protocol.book import DEPTH_LEVELS, Depth
from terminal.protocol.day import MarketStatus
from terminal.protocol.directory import Listing
from terminal.protocol.rulebook import Action, Phase, Rulebook
from terminal.protocol.words import counted
from ui.cash.best_rows import AGGRESSES, BestRow, BestRows, best_columns
from ui.cash.one_click import OneClick, OneClickSwitch
from ui.cash.watchlists import watchlists
from ui.grid.grid import Grid
from ui.grid.page import GridPage
from ui.kit.context import Context
from ui.kit.fields import Picker

_WATCHLIST = "watchlist/"
_BENCHMARK_YEARS = 10
_NOTES = {
    Phase.PRE_MARKET: "Pre-market: only your own quotes show",
    Phase.OFFER: "Offer phase: quotes do not match yet",
    Phase.CLOSED: "Closed",
}


class BestPage(GridPage[BestRow]):
    def __init__(self, context: Context) -> None:
        self._rows = BestRows(context)
        grid = Grid(context, "best", best_columns(context), self._rows)
        grid.table.words = lambda row: bond_words(row.listing)
        grid.table.steady = True
        self.market: Picker[str] = Picker("Market or watchlist")
        self.bond_class: Picker[str] = Picker("Class")
        self.one_click = OneClickSwitch(context)
        super().__init__(context, grid, self.one_click, before=(self.market, self.bond_class))
        self.filter.setPlaceholderText("Find: btp 35")
        self._key = f"best/{context.firm}"
        self._watched: list[str] = []
        self._offer_markets()
        market, bond_class = context.settings.get(self._key, tuple[str, str], ("", ""))
        self.market.choose(market)
        self._list(bond_class)
        self.market.activated.connect(lambda: self._list(""))
        self.bond_class.activated.connect(lambda: self._list(self.bond_class.value or ""))
        grid.pressed_cell.connect(self._click)
        if context.listing is None:
            self._select_benchmark()

    def listing_of(self, row: BestRow) -> Listing:
        return row.listing

    def follow(self) -> None:
        """A bond found elsewhere is brought into view, unless that would leave a watchlist."""
        listing = self.context.listing_for(Action.ORDER)
        if listing is None or self.grid.select(listing.key, self.context.sought):
            return
        if self.context.sought and not self._on_watchlist():
            self.market.choose(listing.market)
            self.filter.clear()
            self._list("")
        if not self.grid.select(listing.key, centre=True):
            self.grid.clearSelection()

    def refresh(self) -> None:
        self._offer_markets()
        if self._on_watchlist() and self._watchlist() != self._watched:
            self._list(self.bond_class.value or "")
        super().refresh()
        self.one_click.refresh()
        status = self.view.get(MarketStatus, self.market.value or "")
        note = _NOTES.get(status.phase, "") if status else ""
        count = counted(len(self.grid.table.members), "bond")
        self.summary.say(note or count, "warning" if note else "muted")

    def _on_watchlist(self) -> bool:
        return (self.market.value or "").startswith(_WATCHLIST)

    def _watchlist(self) -> list[str]:
        name = (self.market.value or "").removeprefix(_WATCHLIST)
        return watchlists(self.context).get(name, [])

    def _offer_markets(self) -> None:
        me, before = self.context.me, self.market.value
        books = {
            rulebook.market: rulebook.name
            for rulebook in self.view.all(Rulebook)
            if rulebook.offers(Action.ORDER) and (me.operator or me.role(rulebook.market))
        }
        lists = {_WATCHLIST + name: f"★ {name}" for name in watchlists(self.context)}
        self.market.offer(books | lists)
        if before is not None and self.market.value != before:
            self._list("")

    def _list(self, bond_class: str) -> None:
        market, on_watchlist = self.market.value or "", self._on_watchlist()
        self._watched = watched = self._watchlist() if on_watchlist else []

        def listed(listing: Listing) -> bool:
            return listing.key in watched if on_watchlist else listing.market == market

        self._rows.wanted = listed
        listings = self.view.table(Listing)
        classes = {listings[key].bond_type.value: None for key in self._rows.keys()}  # noqa: SIM118
        self.bond_class.offer({"": "All classes"} | {name: name for name in classes})
        self.bond_class.choose(bond_class := bond_class if bond_class in classes else "")
        self._rows.wanted = lambda listing: (
            listed(listing) and bond_class in ("", listing.bond_type)
        )
        self.grid.empty = (
            "This watchlist is empty. On any market, press W on a bond to add it."
            if on_watchlist
            else "No bond is listed on this market today."
        )
        self.grid.rebuild()
        self.context.settings.put(self._key, (market, bond_class))

    def _select_benchmark(self) -> None:
        """The page opens on the ten-year of its first class, as a desk would."""
        if listings := [row.listing for row in self.grid.all_rows()]:
            today = listings[0].settlement_date

            def distance(listing: Listing) -> tuple[bool, bool, float]:
                depth = self.view.get(Depth, listing.key)
                thin = depth is None or min(len(depth.bids), len(depth.asks)) < DEPTH_LEVELS
                years = (listing.maturity - today).days / 365.25
                other = listing.bond_type is not listings[0].bond_type
                return other, thin, abs(years - _BENCHMARK_YEARS)

            benchmark = min(listings, key=distance)
            self.context.select(benchmark.market, benchmark.isin, sought=True)

    def _click(self, row: BestRow, title: str) -> None:
        if (side := AGGRESSES.get(title)) and (level := row.level(side.opposite)):
            self.context.service(OneClick).click(row.listing, side, *level)
