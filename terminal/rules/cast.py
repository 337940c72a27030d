"""The built-in, fictional participants."""

from importlib.resources import files

from terminal.protocol.base import Part
from terminal.protocol.directory import Participant
from terminal.protocol.rulebook import Role
from terminal.rules.toml import parse_toml


class _Group(Part, frozen=True):
    firms: dict[str, str]
    roles: dict[str, Role] = {}
    outside_ccp: tuple[str, ...] = ()
    operator: bool = False
    countries: dict[str, str] = {}
    bilateral_on: dict[str, tuple[str, ...]] = {}
    agent_members: dict[str, str] = {}


def cast() -> list[Participant]:
    groups = parse_toml(
        (files("resources") / "cast.toml").read_bytes(), dict[str, _Group], "cast.toml"
    )
    return [
        Participant(
            code,
            name,
            group.roles,
            ccp_member=not group.operator and code not in group.outside_ccp,
            operator=group.operator,
            country=group.countries.get(code, ""),
            bilateral_on=group.bilateral_on.get(code, ()),
            agent_member=group.agent_members.get(code, ""),
        )
        for group in groups.values()
        for code, name in group.firms.items()
    ]
