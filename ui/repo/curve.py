"""The selected collateral's mid rate in each term, against GC's."""

from msgspec.structs import replace

from terminal.client.repo.rates import general_contract, mid_rate
from terminal.protocol.repo.book import RepoDepth
from terminal.protocol.repo.contracts import Contract
from terminal.rules.repo.contracts import repo_rules
from ui.kit import theme
from ui.kit.context import Context
from ui.kit.page import Page
from ui.kit.plot import dress, new_plot, pen, pyqtgraph
from ui.kit.widgets import Label, Line, toolbar
from ui.repo.desk import RepoDesk
from ui.repo.parts import BOOK_MARKET

_REDRAW_SECONDS = 1.0
_TONES = ("muted", "accent")


class TermCurve(Page):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._desk = context.service(RepoDesk)
        self._rules = repo_rules(self.view, BOOK_MARKET)
        self._depths = self.view.watch(RepoDepth)
        self._drawn: tuple[Contract, str, bool] | None = None
        self._drawn_at = 0.0
        self.plot = new_plot("Repo term curve", 1.5)
        self.plot.setMouseEnabled(x=False, y=False)
        self.plot.hideButtons()
        self.plot.setLimits(minYRange=0.1)
        self.plot.setXRange(-0.3, len(self._rules.terms) - 0.7, padding=0.02)
        self.plot.getAxis("bottom").setTicks([list(enumerate(map(str, self._rules.terms)))])
        pg = pyqtgraph()
        self.curves = [pg.PlotDataItem(symbol="o", symbolSize=6, antialias=True) for _ in _TONES]
        for curve in self.curves:
            self.plot.addItem(curve)
        self.names = [Label(look="strong", tone=tone) for tone in _TONES]
        self.stack(toolbar(*self.names[::-1], None, Line("Mid rate, %", tone="muted")), self.plot)

    def refresh(self) -> None:
        state, now = (
            (self._desk.contract, theme.current(), self.context.live),
            self.context.monotonic(),
        )
        if state != self._drawn or (now - self._drawn_at > _REDRAW_SECONDS and self._depths.any()):
            if self._drawn is None or state[1] != self._drawn[1]:
                dress(self.plot)
            self._drawn, self._drawn_at = state, now
            self._draw(self._desk.contract)

    def _draw(self, chosen: Contract) -> None:
        general = general_contract(self.view, BOOK_MARKET, chosen)
        for at, contract in enumerate((None if general == chosen else general, chosen)):
            mids = {
                place: float(mid)
                for place, term in enumerate(self._rules.terms)
                if contract
                and (mid := mid_rate(self.view, BOOK_MARKET, replace(contract, term=term)))
                is not None
            }
            tone = _TONES[at] if self.context.live else "faint"
            look = {"pen": pen(tone, 1.5), "symbolPen": None, "symbolBrush": theme.colour(tone)}
            self.curves[at].setData(list(mids), list(mids.values()), **look)
            self.names[at].say(f"● {self._name(contract.collateral)}" if contract else "")

    def _name(self, code: str) -> str:
        basket = self._rules.baskets.get(code)
        return basket.name if basket else self.context.bond_name(code)
