"""A registration's settlement date, where the parties may choose it (BV 4.2)."""

from datetime import date

from terminal.protocol.directory import Listing
from terminal.protocol.records import Records
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.rulebook import Rulebook
from terminal.protocol.words import date_words


def chooses_settlement(rulebook: Rulebook) -> bool:
    return rulebook.rfq is not None


def check_settlement(records: Records, listing: Listing, settlement: date) -> None:
    rulebook = records.table(Rulebook)[listing.market]
    cause = f"A trade on {rulebook.name} settles on {date_words(listing.settlement_date)}"
    raise Refused(Reason.DATE, cause, field="settlement_date")
