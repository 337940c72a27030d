"""Checks what a drill writes in its own words: formulas, patterns and commands."""

from collections.abc import Iterable
from datetime import time
from decimal import Decimal, InvalidOperation
from typing import Any

from msgspec import inspect

from terminal.protocol.base import Command, type_name
from terminal.protocol.day import Abandon, MoveClock, SetSpeed, SkipAhead
from terminal.protocol.messages import AnyCommand
from terminal.protocol.refusals import Refused
from terminal.protocol.training.classroom import ClassCommand
from terminal.protocol.training.script import Drill, Fields
from terminal.protocol.wire import parse_command
from terminal.rules.training import vocabulary
from terminal.rules.training.formulas import FormulaError, has_formula, paths_in
from terminal.rules.training.mistakes import Mistake, require_one_of
from terminal.rules.training.patterns import comparisons
from terminal.rules.training.vocabulary import EVENTS, event_fields, fields_of, plain

COMMANDS: dict[str, type[Command]] = {
    type_name(kind): kind
    for kind in AnyCommand.__args__
    if not issubclass(kind, ClassCommand | Abandon | MoveClock | SetSpeed | SkipAhead)
}
_NUMBERS = (inspect.IntType, inspect.FloatType, inspect.DecimalType)


def with_market(fields: Fields, market: str) -> Fields:
    """A command may leave out the drill's own market."""
    takes_one = "market" in COMMANDS[fields["type"]].__struct_fields__
    return {"market": market} | fields if takes_one else fields


class Wording:
    """`names` holds the fields of each name that is known so far, or None if they are open."""

    def __init__(self, drill: Drill) -> None:
        self._drill = drill
        self.steps = [step.id for step in drill.steps]
        self.names: dict[str, Iterable[str] | None] = {
            "me": (),
            "now": (),
            "last": EVENTS,
            "best": vocabulary.BEST_FIELDS,
            "cover": (),
        }

    def formulas(self, value: Any, place: str) -> None:
        if isinstance(value, dict):
            for key, each in value.items():
                self.formulas(each, f"{place}.{key}")
        elif isinstance(value, list | tuple):
            for index, each in enumerate(value):
                self.formulas(each, f"{place}[{index}]")
        elif isinstance(value, str):
            try:
                for path in paths_in(value):
                    self._path(path, place)
            except FormulaError as error:
                raise Mistake(place, str(error)) from None
        elif isinstance(value, Decimal) and not value.is_finite():
            raise Mistake(place, "is not a finite number")

    def pattern(self, pattern: Fields, place: str) -> None:
        if "event" not in pattern:
            raise Mistake(f"{place}.event", f"is missing; choose from {', '.join(EVENTS)}")
        require_one_of(event := pattern["event"], EVENTS, "an event", f"{place}.event")
        for key, wanted in pattern.items():
            if key in ("step", "since"):
                require_one_of(wanted, self.steps, "the id of a step", f"{place}.{key}")
            elif key != "event":
                require_one_of(key, event_fields(event), f"a field of {event}", f"{place}.{key}")
                _check_wanted(wanted, event_fields(event)[key], f"{place}.{key}")
        self.formulas(pattern, place)

    def command(self, fields: Fields, place: str) -> None:
        """One with formulas is checked in full only when it is played."""
        if "type" not in fields:
            raise Mistake(f"{place}.type", "is missing")
        require_one_of(kind := fields["type"], COMMANDS, "a command", f"{place}.type")
        fields = with_market(fields, self._drill.market)
        self.formulas(fields, place)
        if has_formula(fields):
            terms = {key: value for key, value in fields.items() if key != "type"}
            _check_keys(terms, inspect.type_info(COMMANDS[kind]), place)
            return
        try:
            parse_command(fields)
        except Refused as refused:
            field, _, cause = refused.refusal.message.partition(": ")
            raise Mistake(f"{place}.{field}", cause) from None

    def _path(self, path: list[str], place: str) -> None:
        name, *rest = path
        require_one_of(name, self.names, "a name that is known here", place)
        if rest and (fields := self.names[name]) is not None:
            require_one_of(rest[0], fields, f"a field of {name}", place)
            if name == "last" and rest[1:]:
                require_one_of(rest[1], event_fields(rest[0]), f"a field of {rest[0]}", place)


def _check_keys(value: Any, kind: inspect.Type, place: str) -> None:
    kind = plain(kind)
    if isinstance(value, dict) and isinstance(kind, inspect.StructType):
        fields = {field.name: field for field in kind.fields}
        for key, each in value.items():
            require_one_of(key, fields, "a field of this command", f"{place}.{key}")
            _check_keys(each, fields[key].type, f"{place}.{key}")
        for field in kind.fields:
            if field.required and field.name not in value:
                raise Mistake(f"{place}.{field.name}", "is missing")
    elif isinstance(value, list) and isinstance(kind, inspect.CollectionType):
        for index, each in enumerate(value):
            _check_keys(each, kind.item_type, f"{place}[{index}]")
    elif isinstance(kind, (inspect.EnumType, *_NUMBERS)):
        _check_value(value, kind, place)


def _check_wanted(wanted: Any, kind: inspect.Type, place: str) -> None:
    kind = plain(kind)
    if isinstance(wanted, list):
        for each in wanted:
            _check_wanted(each, kind, place)
    elif not isinstance(wanted, dict):
        for _, value in comparisons(wanted):
            _check_value(value, kind, place)
    else:
        for key, each in wanted.items():
            if isinstance(kind, inspect.DictType):
                _check_wanted(each, kind.value_type, f"{place}.{key}")
            elif isinstance(kind, inspect.CollectionType) and key.isdecimal():
                _check_wanted(each, kind.item_type, f"{place}.{key}")
            else:
                fields = fields_of(kind) or {}
                require_one_of(key, fields, "a field here", f"{place}.{key}")
                _check_wanted(each, fields[key], f"{place}.{key}")


def _check_value(value: Any, kind: inspect.Type, place: str) -> None:
    if has_formula(value):
        return
    if isinstance(kind, inspect.EnumType):
        require_one_of(value, map(str, kind.cls), "one of the choices", place)
    elif isinstance(kind, inspect.BoolType):
        require_one_of(str(value).lower(), ("true", "false"), "true or false", place)
    elif isinstance(kind, inspect.StructType | inspect.CollectionType | inspect.DictType):
        raise Mistake(place, "has parts: name one, as in bid.price or legs.0.isin")
    elif isinstance(kind, _NUMBERS):
        try:
            Decimal(str(value))
        except InvalidOperation:
            raise Mistake(place, f"{value!r} is not a number like 5_000_000 or 99.54") from None
    elif isinstance(kind, inspect.DateTimeType):
        try:
            time.fromisoformat(str(value))
        except ValueError:
            raise Mistake(place, f"{value!r} is not a time like 18:45:00") from None
