"""The selected contract, what waits for the trader, and news of their repo trades."""

from collections.abc import Iterator
from functools import partial

from msgspec.structs import replace

from terminal.protocol.refusals import Refused
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.repo.credit import Match
from terminal.protocol.repo.terms import Term
from terminal.protocol.repo.trades import AgentRequest, RepoTrade
from terminal.protocol.words import date_words, day_words, size_words
from terminal.rules.repo.contracts import (
    RepoListing,
    find_contract,
    past_cut_off,
    repo_markets,
    repo_stoppage,
)
from ui.kit.context import Context
from ui.kit.feature import Answer, Service, Waiting
from ui.kit.theme import side_tone
from ui.kit.widgets import Label, Line, toolbar
from ui.repo.agent import agent_waiting
from ui.repo.credit import MATCH_VERBS, match_words
from ui.repo.parts import BOOK_MARKET, SIDE_WORDS, rate_words


class RepoDesk(Service):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        view = context.view
        rules = repo_markets(view).get(BOOK_MARKET)
        self.contract = Contract(next(iter(rules.baskets), "") if rules else "", Term.SPOT_NEXT)
        self._trades, self._matches = view.watch(RepoTrade), view.watch(Match)
        self._standing = {trade.key: trade.stands for trade in view.all(RepoTrade)}
        self._checking = {match.key for match in view.all(Match) if match.waiting}
        self._asked = view.watch(RepoTrade, Match, AgentRequest)
        self._waiting: list[Waiting] = []

    @property
    def listing(self) -> RepoListing:
        """Raises `Refused` where the selected bond matures within the selected term."""
        return find_contract(self.context.view, BOOK_MARKET, self.contract)

    @property
    def found(self) -> RepoListing | None:
        try:
            return self.listing
        except Refused:
            return None

    def select(self, **parts: object) -> None:
        self.contract = replace(self.contract, **parts)

    def tick(self) -> None:
        context = self.context
        if context.me.operator:
            return
        trades, matches = context.view.table(RepoTrade), context.view.table(Match)
        changed = self._matches.take()
        for match in filter(None, map(matches.get, matches if changed is None else changed)):
            if match.waiting:
                self._checking.add(match.key)
            elif match.key in self._checking:
                self._checking.remove(match.key)
                if not match.trade_id:
                    words = f"No trade: {match_words(context, match)} › {match.note}"
                    context.shell.announce(words, "warning")
        changed = self._trades.take()
        for trade in filter(None, map(trades.get, sorted(trades if changed is None else changed))):
            if self._standing.get(trade.key) != trade.stands:
                self._standing[trade.key] = trade.stands
                self._announce(trade)

    def waiting(self) -> list[Waiting]:
        if self._asked.any():
            self._waiting = list(self._find_waiting())
        return self._waiting

    def _announce(self, trade: RepoTrade) -> None:
        side = trade.side_of(self.context.firm)
        terms = f"{size_words(trade.size)} {trade.name} at {rate_words(trade.rate)}"
        if trade.stands:
            words = f"Repo done: you {SIDE_WORDS[side].lower()}, {terms}"
            self.context.shell.announce(words, side_tone(side))
        else:
            self.context.shell.announce(f"Repo no longer stands: {terms} › {trade.note}", "bad")

    def _find_waiting(self) -> Iterator[Waiting]:
        context, view, firm = self.context, self.context.view, self.context.firm
        for match in view.all(Match):
            if match.waits_for(firm):
                answers = tuple(
                    Answer(verb.title, partial(verb.run, context, match), tone=verb.tone)
                    for verb in MATCH_VERBS
                )
                words = match_words(context, match)
                yield Waiting(
                    match.key, "Credit check", words, match.expires, "repo-credit", answers
                )
        for request in view.all(AgentRequest):
            if request.agent == firm and not request.outcome:
                yield agent_waiting(context, request)
        for trade in view.all(RepoTrade):
            if trade.awaits_bonds and trade.seller == firm:
                words = f"Name bonds for {size_words(trade.size)} {trade.name}"
                yield Waiting(trade.key, "GC allocation", words, trade.allocate_by, "repo-allocate")


class ContractHeading:
    """Names the selected contract, and its dates."""

    def __init__(self, context: Context) -> None:
        self._desk = context.service(RepoDesk)
        self.name, self.dates = Label(look="strong"), Line(tone="muted")
        self.flag = Label(look="chip", tone="bad")
        self.bar = toolbar(self.name, self.dates, None, self.flag)

    def refresh(self) -> None:
        listing = self._desk.found
        self.name.say(listing.name if listing else "No contract")
        dates = listing and f" {day_words(listing.start)} – {date_words(listing.end)}"
        self.dates.say(dates or "")
        self.flag.say(flag := contract_flag(self._desk.context, listing) if listing else "")
        self.flag.setVisible(bool(flag))


def contract_flag(context: Context, listing: RepoListing) -> str:
    if stop := repo_stoppage(context.view, listing):
        return stop.label
    return "CUT OFF" if past_cut_off(context.view, listing) else ""
