"""Reads a firm's entry in the register."""

from enum import StrEnum

from stdnum.iso7064 import mod_97_10

from terminal.protocol.membership.register import Membership
from terminal.protocol.records import Records
from terminal.rules.supervision.stoppages import suspension

_CAST_CAPITAL = 250_000_000


class Status(StrEnum):
    ACTIVE = "active"
    SUSPENDED = "suspended"
    RESIGNING = "resigning"
    RESIGNED = "resigned"
    EXCLUDED = "excluded"


def membership_of(records: Records, firm: str) -> Membership:
    """A built-in firm has illustrative details until the operator amends them."""
    if entry := records.get(Membership, firm):
        return entry
    stem = f"0000FICTION{firm:0>7}"
    return Membership(firm, stem + mod_97_10.calc_check_digits(stem), _CAST_CAPITAL)


def status_of(records: Records, firm: str) -> Status:
    stop, entry = suspension(records, firm), records.get(Membership, firm)
    if stop and stop.kind.is_final:
        return Status.EXCLUDED
    if entry and entry.left:
        return Status.RESIGNED
    if stop:
        return Status.SUSPENDED
    return Status.RESIGNING if entry and entry.leaves else Status.ACTIVE
