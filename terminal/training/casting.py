"""Gives each trainee the bonds, counterparties and figures that a seed picks for a drill."""

from collections import Counter
from random import Random
from typing import Any, NamedTuple

from terminal.protocol.directory import Listing, Participant
from terminal.protocol.refusals import Refused
from terminal.protocol.repo.contracts import Contract
from terminal.protocol.training.script import BondChoice, Drill
from terminal.rules.repo.contracts import RepoListing, find_contract
from terminal.rules.supervision.stoppages import stoppage, suspension
from terminal.rules.training.mistakes import Mistake
from terminal.simulation.curves import years_between
from terminal.venue.ledger import Ledger


class Casting(NamedTuple):
    bonds: dict[str, Listing]
    repos: dict[str, RepoListing]
    firms: dict[str, Participant]
    values: dict[str, Any]


def cast_drill(ledger: Ledger, drill: Drill, seed: int, trainees: int) -> list[Casting]:
    """No two trainees share a bond, so that none can spoil another's book."""
    random = Random(f"{seed}/casting")
    taken: set[str] = set()
    listed = [each for each in ledger.all(Listing) if each.market == drill.market]
    # A task names its bond, and twins such as green bonds share a name.
    names = Counter(listing.name for listing in listed)
    listed = [listing for listing in listed if names[listing.name] == 1]
    castings = []
    for _ in range(trainees):
        bonds = {}
        for name, choice in drill.bonds.items():
            fitting = [listing for listing in listed if _fits(ledger, listing, choice)]
            if not (free := [each for each in fitting if each.isin not in taken]):
                cause = f"fits no bond that is trading on {drill.market}"
                if fitting:
                    cause = f"fits too few bonds for a class of {trainees}: each needs their own"
                raise Mistake(f"bonds.{name}", cause)
            bonds[name] = random.choice(free)
            taken.add(bonds[name].isin)
        values = {name: random.choice(choices) for name, choices in drill.values.items()}
        repos, firms = _repos(ledger, drill, random), _firms(ledger, drill, random)
        castings.append(Casting(bonds, repos, firms, values))
    return castings


def _fits(ledger: Ledger, listing: Listing, choice: BondChoice) -> bool:
    shortest, longest = choice.years
    stop = stoppage(ledger, listing)
    return (
        (not choice.types or listing.bond_type in choice.types)
        and (not choice.isins or listing.isin in choice.isins)
        and shortest <= years_between(ledger.day, listing.maturity) <= longest
        and not listing.grey
        # A drill starts on a new day, by when a timed stop is over.
        and not (stop and stop.until is None)
    )


def _repos(ledger: Ledger, drill: Drill, random: Random) -> dict[str, RepoListing]:
    repos = {}
    for name, choice in drill.repos.items():
        contract = Contract(choice.collateral, random.choice(choice.terms))
        try:
            repos[name] = find_contract(ledger, drill.market, contract)
        except Refused as refused:
            raise Mistake(f"repos.{name}", str(refused)) from None
    return repos


def _firms(ledger: Ledger, drill: Drill, random: Random) -> dict[str, Participant]:
    firms: dict[str, Participant] = {}
    for name, role in drill.firms.items():
        free = [firm for firm in extras(ledger, drill.market) if firm not in firms.values()]
        if not (able := [firm for firm in free if firm.role(drill.market) is role]):
            raise Mistake(f"firms.{name}", f"no simulated {role.label} is left to play it")
        firms[name] = random.choice(able)
    return firms


def extras(ledger: Ledger, market: str) -> list[Participant]:
    """The simulated members that a script may speak for. All clear, so any two can trade."""
    return [
        firm
        for firm in ledger.all(Participant)
        if firm.code in ledger.simulated
        and firm.ccp_member
        and firm.role(market)
        and not suspension(ledger, firm.code)
    ]
