"""The stops of the first-run tour."""

from msgspec import Struct

from terminal.client.help.texts import read_texts
from terminal.protocol.directory import Participant
from terminal.protocol.rulebook import Role


class Stop(Struct, frozen=True, forbid_unknown_fields=True):
    title: str
    text: str
    page: str = ""
    control: str = ""
    workspace: str = ""
    roles: tuple[Role, ...] = ()
    members_only: bool = False


def stops_for(me: Participant, workspace: str) -> list[Stop]:
    return [
        stop
        for stop in read_texts("tour", "stop", list[Stop])
        if stop.workspace in ("", workspace)
        and (not stop.roles or any(role in stop.roles for role in me.roles.values()))
        and not (stop.members_only and me.operator)
    ]
