"""A trader's own limits, checked against what a command would leave if it traded in full."""

import re
from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from enum import StrEnum
from typing import Annotated, NamedTuple

from msgspec import Meta, Struct

from terminal.client.entry import parse_size
from terminal.client.risk.exposure import Package, packages
from terminal.client.risk.portfolio import ZERO, Portfolio
from terminal.protocol.base import Command
from terminal.protocol.directory import Instrument
from terminal.protocol.refusals import Reason, Refused
from terminal.protocol.words import money_words, size_words

_MOST_DOUBTS = 3

Amount = Annotated[int, Meta(gt=0)]


class Kind(StrEnum):
    SIZE = "size"
    POSITION = "position"
    BOND_BPV = "bond_bpv"
    ISSUER_BPV = "issuer_bpv"
    NET_BPV = "net_bpv"

    @property
    def nominal(self) -> bool:
        return self in (Kind.SIZE, Kind.POSITION)


class Levels(Struct, frozen=True, omit_defaults=True):
    """Nominal, or money for 1 bp. Each holds for long and short alike, and may be reached."""

    warn: Amount | None = None
    block: Amount | None = None


Limits = dict[str, dict[Kind, Levels]]
"""By currency."""


class Scope(NamedTuple):
    """One figure that a limit applies to. `subject` is an ISIN, an issuer, or blank."""

    currency: str
    kind: Kind
    subject: str


Figures = dict[Scope, Decimal]


def parse_level(text: str, kind: Kind, label: str) -> int | None:
    """A blank is no limit. Nominal is in millions; BPV is in whole money, or has a unit."""
    typed = text.strip()
    if not typed:
        return None
    if kind.nominal or re.fullmatch(r"[\d.,]+\s*[km]", typed.lower()):
        return parse_size(typed, label)
    if re.fullmatch(r"[1-9]\d{0,11}", typed, re.ASCII):
        return int(typed)
    cause = f"{label} {typed[:24]!r} is not a whole amount above zero; type it like 25000 or 25k"
    raise Refused(Reason.MALFORMED, cause)


def amount_words(kind: Kind, amount: Decimal | int, currency: str) -> str:
    if kind.nominal:
        return size_words(int(amount)).replace("-", "−")
    return money_words(Decimal(round(amount)), currency).removesuffix(".00")


def beyond(figure: Decimal, level: int | None) -> bool:
    return level is not None and abs(figure) > level


class LimitCheck:
    def __init__(self, portfolio: Portfolio, limits: Limits) -> None:
        self.limits = limits
        self._portfolio, self._view = portfolio, portfolio.view
        self._figures: Figures = {}
        self._version = -1

    def levels(self, scope: Scope) -> Levels:
        return self.limits.get(scope.currency, {}).get(scope.kind) or Levels()

    def figures(self) -> Figures:
        """Where the firm stands now."""
        lines = self._portfolio.lines()
        if self._version != self._portfolio.version:
            self._version, self._figures = self._portfolio.version, defaultdict(Decimal)
            for line in lines.values():
                if line.nominal:
                    self._add(self._figures, line.isin, line.nominal, line.bpv)
        return self._figures

    def breaches(self) -> Figures:
        """The figures that are past a level that blocks."""
        if not self.limits:
            return {}
        standing = self.figures().items()
        return {scope: now for scope, now in standing if beyond(now, self.levels(scope).block)}

    def vet(self, command: Command) -> list[str]:
        """Returns what needs a second confirmation, or raises `Refused`."""
        if not self.limits or not (could := packages(self._view, self._portfolio.firm, command)):
            return []
        effects = [self._effect(package) for package in could]
        relieving = self._relieving(effects)
        others = [effect for at, effect in enumerate(effects) if at not in relieving]
        for scope, figure in self._worst(others):
            if beyond(figure, level := self.levels(scope).block):
                raise Refused(Reason.SIZE, f"Blocked: {self._words(scope, figure, level, 'limit')}")
        doubts = []
        for scope, figure in self._worst(effects):
            levels = self.levels(scope)
            if beyond(figure, levels.block):
                doubts.append(self._words(scope, figure, levels.block, "limit"))
            elif beyond(figure, levels.warn):
                doubts.append(self._words(scope, figure, levels.warn, "warning level"))
        doubts = list(dict.fromkeys(doubts))
        more = len(doubts) - _MOST_DOUBTS
        return doubts[:_MOST_DOUBTS] + [f"and {more} more"] * (more > 0)

    def subject_words(self, scope: Scope) -> str:
        if scope.kind in (Kind.ISSUER_BPV, Kind.NET_BPV):
            return scope.subject or scope.currency
        return self._view.table(Instrument)[scope.subject].name

    def figure_words(self, scope: Scope) -> str:
        what = {Kind.SIZE: "size", Kind.POSITION: "position", Kind.NET_BPV: "net BPV"}
        return f"{what.get(scope.kind, 'BPV')} in {self.subject_words(scope)}"

    def _words(self, scope: Scope, figure: Decimal, level: int | None, name: str) -> str:
        reached, allowed = (
            amount_words(scope.kind, x, scope.currency) for x in (figure, level or 0)
        )
        verb = "is" if scope.kind is Kind.SIZE else "could reach"
        return f"the {self.figure_words(scope)} {verb} {reached}, past your {name} of {allowed}"

    def _add(self, figures: Figures, isin: str, nominal: int, bpv: Decimal) -> None:
        bond = self._view.table(Instrument)[isin].bond
        figures[Scope(bond.currency, Kind.POSITION, isin)] += nominal
        figures[Scope(bond.currency, Kind.BOND_BPV, isin)] += bpv
        figures[Scope(bond.currency, Kind.ISSUER_BPV, bond.issuer)] += bpv
        figures[Scope(bond.currency, Kind.NET_BPV, "")] += bpv

    def _effect(self, package: Package) -> Figures:
        effect: Figures = defaultdict(Decimal)
        for isin, nominal in package:
            if instrument := self._view.get(Instrument, isin):
                size = Scope(instrument.bond.currency, Kind.SIZE, isin)
                effect[size] = max(effect[size], Decimal(abs(nominal)))
                self._add(effect, isin, nominal, self._portfolio.bpv(isin, nominal))
        return effect

    def _relieving(self, effects: list[Figures]) -> set[int]:
        """Those that lessen a breach, and still would if they all traded."""
        found: set[int] = set()
        for scope, now in self.breaches().items():
            against = {at: e[scope] for at, e in enumerate(effects) if e.get(scope, 0) * now < 0}
            if abs(now + sum(against.values())) < abs(now):
                found.update(against)
        return found

    def _worst(self, effects: list[Figures]) -> Iterator[tuple[Scope, Decimal]]:
        """Each figure that could grow, if everything on one side of it traded."""
        changes: defaultdict[Scope, list[Decimal]] = defaultdict(list)
        for effect in effects:
            for scope, change in effect.items():
                changes[scope].append(change)
        standing = self.figures()
        for scope, each in changes.items():
            if scope.kind is Kind.SIZE:
                yield scope, max(each)
                continue
            now = standing.get(scope, ZERO)
            highest = now + sum(change for change in each if change > 0)
            lowest = now + sum(change for change in each if change < 0)
            if abs(worst := max(highest, lowest, key=abs)) > abs(now):
                yield scope, worst
