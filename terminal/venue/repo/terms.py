"""Today's dates for each standard term, and their cut-offs."""

from msgspec.structs import replace

from terminal.pricing.repo import term_dates
from terminal.protocol.repo.contracts import TermDates
from terminal.protocol.rulebook import Rulebook
from terminal.rules.phases import rome_time
from terminal.rules.repo.contracts import repo_markets
from terminal.venue.desk import Desk
from terminal.venue.ledger import Ledger


class RepoTerms(Desk):
    def __init__(self, ledger: Ledger) -> None:
        super().__init__(ledger)
        ledger.on_deadline(TermDates, lambda term: ledger.post(replace(term, open=False)))

    def recover(self) -> None:
        self.start_day()

    def start_day(self) -> None:
        """Like listings, they are not posted: a new day sends everyone a snapshot."""
        ledger = self.ledger
        for market, rules in repo_markets(ledger).items():
            rulebook = ledger.table(Rulebook)[market]
            for term in rules.terms:
                start, end = term_dates(
                    rulebook.settlement_calendar, ledger.day, term, rulebook.settlement_days
                )
                wall_time = rules.cut_offs.get(term)
                cut_off = None if wall_time is None else rome_time(ledger.day, wall_time)
                trading = cut_off is None or ledger.now < cut_off
                ledger.load(TermDates(market, term, start, end, cut_off, trading))
