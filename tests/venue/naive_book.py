"""The book's rules in the plainest code: one list, searched again before every fill.

It shares nothing with the engine, so the two agree only if both follow docs/rules.md.
"""

from collections import Counter
from copy import deepcopy
from dataclasses import dataclass
from decimal import Decimal


@dataclass
class Entry:
    firm: str
    buys: bool
    price: Decimal
    shown: int
    hidden: int
    peak: int

    @property
    def size(self):
        return self.shown + self.hidden

    def hold(self, size):
        self.shown = min(self.peak, size)
        self.hidden = size - self.shown


class NaiveBook:
    def __init__(self, min_quote, min_trade):
        self.min_quote, self.min_trade = min_quote, min_trade
        self.queue = []
        """Both sides together, oldest first."""
        self.suspended = {}
        self.trades = []
        self.matching = False

    def entries_of(self, firm):
        return [entry for entry in self.queue if entry.firm == firm]

    def quote(self, firm, bid, ask):
        """Each side is None or (price, size, visible)."""
        old = self.entries_of(firm)
        self.suspended.pop(firm, None)
        kept, arriving = [], []
        for buys, side in ((True, bid), (False, ask)):
            if side:
                price, size, visible = side
                for entry in old:
                    same = (entry.buys, entry.price) == (buys, price)
                    if same and size <= entry.size and visible <= entry.shown:
                        entry.peak = visible
                        entry.hold(size)
                        kept.append(entry)
                        break
                else:
                    arriving.append(Entry(firm, buys, price, visible, size - visible, visible))
        self.queue = [entry for entry in self.queue if entry.firm != firm or entry in kept]
        for entry in arriving:
            self._arrive(entry)

    def order(self, firm, buys, limit, size, all_or_nothing):
        if not all_or_nothing or deepcopy(self)._aggress(firm, buys, limit, size) == 0:
            self._aggress(firm, buys, limit, size)

    def cancel(self, firm):
        self.quote(firm, None, None)

    def suspend(self, firm):
        if entries := self.entries_of(firm):
            self.cancel(firm)
            self.suspended[firm] = entries

    def resume(self, firm):
        for entry in sorted(self.suspended.pop(firm), key=lambda entry: not entry.buys):
            entry.hold(entry.size)
            self._arrive(entry)

    def open(self):
        self.matching = True
        waiting, self.queue = self.queue, []
        for entry in waiting:
            self._arrive(entry)

    def close(self):
        self.queue, self.suspended, self.matching = [], {}, False

    def depth(self, buys):
        levels = Counter()
        for entry in self.queue:
            if entry.buys == buys:
                levels[entry.price] += entry.shown
        return tuple(sorted(levels.items(), reverse=buys)[:5])

    def _arrive(self, entry):
        left = entry.size
        if self.matching:
            left = self._aggress(entry.firm, entry.buys, entry.price, left)
        if left < entry.size:
            entry.hold(left)
        if left >= self.min_quote:
            self.queue.append(entry)

    def _aggress(self, firm, buys, limit, size):
        """Returns the size left over."""
        while size >= self.min_trade:
            if buys:
                reached = [each for each in self.queue if not each.buys and each.price <= limit]
            else:
                reached = [each for each in self.queue if each.buys and each.price >= limit]
            if not reached:
                break
            best = (min if buys else max)(reached, key=lambda entry: entry.price)
            if best.firm == firm:
                self.queue.remove(best)
                continue
            taken = min(size, best.shown)
            parties = (firm, best.firm) if buys else (best.firm, firm)
            self.trades.append((*parties, best.price, taken))
            size -= taken
            best.shown -= taken
            if best.shown < self.min_quote:
                self.queue.remove(best)
                if best.size >= self.min_quote:
                    best.hold(best.size)
                    self.queue.append(best)
        return size
