"""A row for each dealer in the selected bond. A click on a price makes an executable order."""

from decimal import Decimal
from functools import partial
from math import inf

from terminal.client.bondvision.composite import Composite, Composites
from terminal.client.bondvision.words import firm_name, leg_words
from terminal.client.prices import price_doubts, size_doubts, yield_of
from terminal.protocol.base import Side
from terminal.protocol.bondvision.inventory import (
    ExecutableOrder,
    InventoryQuote,
    SendExecutableOrder,
)
from terminal.protocol.bondvision.rfq import Leg
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Action
from terminal.protocol.words import countdown_words
from terminal.rules.bondvision.click_to_trade import check_executable_order, range_words
from terminal.rules.bondvision.market import BV_CASH
from terminal.rules.permissions import permit, refusal_of
from ui.bondvision.orders import REPLY_TONES, order_words
from ui.bondvision.parts import KeyGrid, is_end_user, settlement_words
from ui.cash.one_click import OneClick, OneClickSwitch
from ui.grid import columns as col
from ui.grid.columns import Column
from ui.grid.rows import ComputedRows
from ui.kit.context import Context
from ui.kit.feature import Verb
from ui.kit.fields import SizeField
from ui.kit.page import Page
from ui.kit.send_bar import Draft, SendBar, yield_words
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, Line, toolbar

CLICKED_SIDES = {"Bid": Side.SELL, "Ask": Side.BUY}


class DealerPrices(Page):
    """The ticket keeps the price that was clicked, and says so when the dealer's has moved."""

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._composites = Composites(self.view, context.firm)
        self._bond: Composite | None = None
        self._picked: tuple[InventoryQuote, Side] | None = None
        self._order_id = ""
        self.name, self.mid = Label(look="strong"), Line(tone="muted")
        self.one_click = OneClickSwitch(context)
        self.amount, self.progress = SizeField(), Line(look="strong")
        self.amount.setFixedWidth(64)
        self.amount.show_value(context.service(OneClick).size)
        rows = ComputedRows(self._rows)
        empty = "No dealer is showing you a price in this bond."
        self.grid = KeyGrid(context, "dealer-prices", self._columns(), rows, empty, pixels=13)
        self.grid.pressed_cell.connect(self._click)
        self.grid.keys = {"B": partial(self._key, Side.BUY), "S": partial(self._key, Side.SELL)}
        extras = (Label("Size, m", "caption"), self.amount, self.progress)
        self.bar = SendBar(context, self, "SEND", self._draft, *extras)
        self.bar.adopt(self.amount)
        self.bar.done.connect(self._sent)
        self.stack(toolbar(self.name, self.mid, None, self.one_click), self.grid, self.bar)
        self.one_click.show()

    def hit(self, quote: InventoryQuote, side: Side, *, may_send: bool) -> None:
        """`quote` is as it was on screen."""
        one_click = self.context.service(OneClick)
        if (shown := quote.against(side)) is None:
            return
        self.catch_up()
        self._picked = (quote, side)
        self.bar.forget()
        if may_send and one_click.armed:
            self.amount.show_value(min(one_click.size, shown.max_size or one_click.size))
            self.bar.button.act()
        else:
            self.amount.take_focus()

    def follow(self) -> None:
        listing = self.context.listing
        if self._picked and (listing is None or listing.isin != self._picked[0].isin):
            self._picked = None

    def take_focus(self) -> None:
        self.grid.setFocus()

    def refresh(self) -> None:
        changed, listing = self._composites.changes(), self.context.listing
        if changed is None or (listing and listing.isin in changed):
            # One dealer's move can make another's price the best.
            self.grid.repaint_rows()
        self._bond = bond = self._composites.row(listing.isin) if listing else None
        self.name.say(bond.listing.name if bond else "No bond")
        self.mid.say(f" mid {bond.mid:.3f}" if bond and bond.mid else "")
        self.grid.refresh()
        self.one_click.refresh()
        side = self._picked[1] if self._picked else None
        self.bar.button.say(side.upper() if side else "SEND", side_tone(side) if side else "")
        self.bar.refresh()
        order = self.view.get(ExecutableOrder, self._order_id)
        self._show_order(order)
        if self._picked is None and self.context.live and not refusal_of(self._permit):
            hint = "Click a bid to sell or an ask to buy."
            self.bar.words.say(order_words(self.context, order) if order else hint, "muted")

    def _show_order(self, order: ExecutableOrder | None) -> None:
        if order is None:
            self.progress.say("")
        elif deadline := order.deadline:
            left = countdown_words((deadline - self.context.session.now()).total_seconds())
            self.progress.say(f"Waiting for {order.dealer}  {left}", "warning")
        else:
            self.progress.say(f"{order.dealer}: {order.status.upper()}", REPLY_TONES[order.status])

    def _rows(self) -> dict[str, InventoryQuote]:
        """By name, so that no row moves as prices do."""
        quotes = self._bond.quotes if self._bond else ()
        return {q.key: q for q in sorted(quotes, key=lambda q: (len(q.dealer), q.dealer))}

    def _click(self, quote: InventoryQuote, title: str) -> None:
        if side := CLICKED_SIDES.get(title):
            self.hit(quote, side, may_send=True)

    def _key(self, side: Side) -> None:
        best = self._bond.best(side) if self._bond else None
        if quote := self.grid.on_screen(self.grid.current_key or "") or best:
            self.hit(quote, side, may_send=False)

    def _permit(self) -> None:
        """A closed market shows no price to click, and must still say why."""
        if self._bond:
            isin = self._bond.listing.isin
            permit(self.view, self.context.firm, Action.EXECUTABLE_ORDER, BV_CASH, isin)

    def _draft(self) -> Draft:
        context = self.context
        self._permit()
        if self._picked is None or (shown := self._picked[0].against(self._picked[1])) is None:
            raise Refused(Reason.STATE, "Click a bid to sell or an ask to buy")
        (quote, side), price, size = self._picked, shown.price, self.amount.value()
        order = SendExecutableOrder(BV_CASH, quote.isin, quote.dealer, side, price, size)
        listing = check_executable_order(self.view, context.firm, order)
        leg = Leg(quote.isin, side, size)
        percent = yield_words(context, listing, price)
        return Draft(
            order,
            f"Order: {leg_words(self.view, leg)} at {price} · {percent} with {quote.dealer}",
            settlement_words(context, [leg], [price], listing.settlement_date, as_dealer=False),
            size_doubts(listing, size) + price_doubts(self.view, listing, price),
            side_tone(side),
        )

    def _sent(self) -> None:
        """The ticket empties, so that another Enter cannot send the order again."""
        orders = self.bar.sent.records(ExecutableOrder) if self.bar.sent else []
        self._order_id, self._picked = orders[-1].key if orders else "", None
        self.bar.forget()

    def _columns(self) -> list[Column[InventoryQuote]]:
        def price(side: Side, quote: InventoryQuote) -> Decimal | None:
            return shown.price if (shown := quote.against(side)) else None

        def rate(side: Side, quote: InventoryQuote) -> float | None:
            return (
                yield_of(self.view, self._bond.listing, price(side, quote)) if self._bond else None
            )

        def sizes(quote: InventoryQuote) -> col.Worded:
            sides = list(filter(None, (quote.bid, quote.ask)))
            most = max((side.max_size or inf for side in sides), default=0)
            return col.Worded(most, " / ".join(dict.fromkeys(map(range_words, sides))))

        def prices(title: str, side: Side) -> Column[InventoryQuote]:
            def best(quote: InventoryQuote) -> float:
                return float(
                    self._bond is not None and self._bond.price(side) == price(side, quote)
                )

            help = f"Click to {side}. The best is shaded"
            value = partial(price, side)
            return col.price(
                title, value, tone=title.lower(), bold=True, flash=True, bar=best, help=help
            )

        return [
            Column("Dealer", 5, lambda quote: quote.dealer, bold=True),
            Column("Name", 16, lambda q: firm_name(self.view, q.dealer), tone="muted", spare=1),
            col.percent("B.Yld", partial(rate, Side.SELL)),
            prices("Bid", Side.SELL),
            prices("Ask", Side.BUY),
            col.percent("A.Yld", partial(rate, Side.BUY)),
            Column("Sizes", 9, sizes, tone="muted", right=True, grows=True),
        ]


PRICES_VERB = Verb(
    "Go to the dealers' prices",
    lambda context, _: context.shell.show_page("dealer-prices").take_focus(),
    shortcut="F3",
    shown_to=is_end_user,
    menu="Trade",
)
