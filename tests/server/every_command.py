"""Builds a plausible instance of any command from its type, so that new ones are tried too."""

from datetime import timedelta
from decimal import Decimal

from msgspec import inspect

from terminal.protocol.messages import AnyCommand
from tests.scenario import BUND

COMMAND_TYPES = AnyCommand.__args__


def plausible(kind, now, target="MM1", market="ebm", isin=BUND):
    """Every name or id in it, other than the bond and the market, is `target`."""

    def value(info, name):
        match info:
            case inspect.StructType():
                fields = (field for field in info.fields if field.required)
                return info.cls(**{field.name: value(field.type, field.name) for field in fields})
            case inspect.UnionType():
                return value(info.types[0], name)
            case inspect.Metadata():
                return value(info.type, name)
            case inspect.CollectionType():
                return (value(info.item_type, name),) * (info.min_length or 1)
            case inspect.TupleType():
                return tuple(value(item, name) for item in info.item_types)
            case inspect.DictType():
                return {}
            case inspect.EnumType():
                return next(iter(info.cls))
            case inspect.LiteralType():
                return info.values[0]
            case inspect.StrType():
                return {"market": market, "isin": isin}.get(name, target)
            case inspect.IntType():
                return min(5_000_000, info.le or 5_000_000)
            case inspect.DateTimeType():
                return now
            case inspect.DateType():
                return now.date() + timedelta(days=2)
            case inspect.TimeType():
                return now.time()
        return _SCALARS[type(info)]

    return value(inspect.type_info(kind), "")


_SCALARS = {
    inspect.DecimalType: Decimal("99.52"),
    inspect.FloatType: 0.0,
    inspect.BoolType: True,
}
