"""What the supervision screens' tests share."""

from decimal import Decimal

from terminal.protocol.base import Side
from terminal.protocol.book import SendOrder
from terminal.protocol.trades import Trade
from tests.scenario import BUND
from ui.kit.page import Dialog


def deal(floor, price, seller="PT1", buyer="MM1", market="ebm", isin=BUND):
    floor.quote(buyer, bid=f"5m @ {price}", market=market, isin=isin)
    result = floor.send(seller, SendOrder(market, isin, Side.SELL, Decimal(price), 5_000_000))
    return next(record for record in result.records if isinstance(record, Trade))


def dialogs(trader):
    return [each for each in trader.window.findChildren(Dialog) if each.isVisible()]


def dialog_of(trader):
    (dialog,) = trader.until(lambda: dialogs(trader))
    trader.floor.settle()
    return dialog


def press(trader, page, title, row=None):
    """Clicks a button of a page, on a row of its grid if one is named."""
    page = trader.page(page)
    if row:
        trader.click_cell(page.grid, row)
    button = trader.find(title, page)
    trader.until(button.isEnabled)
    trader.click(button)


def finish(trader, reason, twice=False, **typed):
    """Fills in the operator's dialog and confirms. Returns the act as it was restated."""
    dialog = dialog_of(trader)
    for name, text in typed.items():
        trader.type(trader.find(name.replace("_", " "), dialog), text)
    assert not dialog.bar.button.isEnabled()
    trader.type(dialog.reason, reason)
    words = dialog.bar.words.text()
    trader.click(dialog.bar.button)
    if twice:
        assert dialog.bar.sent is None
        trader.click(dialog.bar.confirm)
    trader.until(lambda: not dialogs(trader))
    return words
