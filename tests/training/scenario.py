"""Drills on a market of a dozen bonds: just enough for a class of three."""

from functools import cache

from terminal.protocol.directory import Instrument
from terminal.rules.training.catalogue import built_in_drill, parse_drill
from terminal.training.players import ModelPlayer
from terminal.training.rehearsal import Rehearsal
from tests.scenario import reference

_LISTED = (("BTP", 2031), ("BTP", 2035), ("BUND", 2035), ("OAT", 2035))

HEAD = """
format = 1
title = "Mine"
summary = "A trainer's own."
briefing = "Trade {bond}."
seat = "MM1"
market = "ebm"
start = 08:20:00

[bonds.bond]
types = ["BUND"]
"""


@cache
def few_bonds(_rulebooks=None):
    bonds = {each.name: each for each in reference() if isinstance(each, Instrument)}.values()
    kept = [
        [each for each in bonds if each.bond.type == kind and each.bond.maturity.year >= year]
        for kind, year in _LISTED
    ]
    nearest = [sorted(each, key=lambda bond: bond.bond.maturity)[:3] for each in kept]
    others = [record for record in reference() if not isinstance(record, Instrument)]
    return [*others, *(bond for group in nearest for bond in group)]


def own(text, head=HEAD):
    return parse_drill((head + text).encode(), "mine", "mine.toml")


def altered(name, old, new):
    """A built-in drill with some of its words replaced, such as a move of the model player's."""
    text = built_in_drill(name).text
    assert old in text
    return parse_drill(text.replace(old, new).encode(), name, name)


def rehearse(file, seed=1):
    return Rehearsal(few_bonds(), file, seed)


def play(file, player=ModelPlayer, seed=1):
    return rehearse(file, seed).play(player).debrief


def missed(debrief):
    return [mark.words for mark in debrief.marks if not mark.met]
