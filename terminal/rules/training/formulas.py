"""A drill's `{formulas}`: names, numbers, the four operations and `round(value, step)`.

They are parsed as Python expressions and never run as Python, so a drill can reach only the
names that it is given.
"""

import ast
import operator
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from functools import lru_cache
from typing import Any

from terminal.protocol.errors import PlainError
from terminal.protocol.words import clock_words, size_words

Names = Mapping[str, Any]

_FORMULA = re.compile(r"\{([^{}]*)\}")
_LONGEST = 200
_LARGEST = 10**18
_SMALLEST_SIZE = 100_000
_OPERATIONS: dict[type[ast.AST], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: lambda left, right: Decimal(left) / right,
}


class FormulaError(PlainError):
    """It is miswritten, or cannot be worked out."""


class NotYet(FormulaError):
    """It needs something that has not happened, or a price that nobody is showing."""


@dataclass(frozen=True)
class Thing:
    """A bond, a firm or a repo: `words` in a sentence, and `wire` in a command."""

    words: str
    wire: Any
    fields: Callable[[], Names] = dict


def fill(value: Any, names: Names) -> Any:
    """A value of the file, as it goes into a command. Lists and tables are filled throughout."""
    if isinstance(value, dict):
        return {key: fill(each, names) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return [fill(each, names) for each in value]
    found = value_of(value, names)
    if isinstance(found, Decimal) and found == found.to_integral_value():
        return int(found)
    return found.wire if isinstance(found, Thing) else found


def value_of(value: Any, names: Names) -> Any:
    if not isinstance(value, str):
        return value
    whole = _FORMULA.fullmatch(value)
    return _work_out(whole[1], names) if whole else in_words(value, names)


def in_words(text: str, names: Names) -> str:
    return _FORMULA.sub(lambda formula: words_for(_work_out(formula[1], names)), text)


def if_known(text: str, names: Names, otherwise: str = "") -> str:
    """For words that may be left out, such as a lesson about a step that was skipped."""
    try:
        return in_words(text, names)
    except FormulaError:
        return otherwise


def words_for(value: Any) -> str:
    if isinstance(value, Thing):
        return value.words
    if isinstance(value, datetime):
        return clock_words(value)
    if isinstance(value, int | Decimal) and abs(Decimal(value)) >= _SMALLEST_SIZE:
        return size_words(round(value))
    return f"{value:f}" if isinstance(value, Decimal) else str(value)


def has_formula(value: Any) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return any(map(has_formula, value))
    return isinstance(value, str) and "{" in value


def paths_in(text: str) -> Iterator[list[str]]:
    """Each dotted name that a text uses, without its indexes. Raises if a formula is miswritten."""
    if re.search(r"[{}]", _FORMULA.sub("", text)):
        raise FormulaError("has a brace without its partner")
    for formula in _FORMULA.findall(text):
        yield from _paths(_parse(formula), formula)


@lru_cache(maxsize=2048)
def _parse(formula: str) -> ast.expr:
    if len(formula) > _LONGEST:
        raise FormulaError(f"has a formula of over {_LONGEST} characters")
    try:
        return ast.parse(formula.strip(), mode="eval").body
    except (SyntaxError, ValueError, MemoryError):
        raise FormulaError(f"{{{formula}}} is not a formula like {{bond.ask + 0.02}}") from None


def _paths(node: ast.expr, formula: str) -> Iterator[list[str]]:
    match node:
        case ast.Constant(int() | float()):
            pass
        case ast.UnaryOp(ast.USub(), operand):
            yield from _paths(operand, formula)
        case ast.BinOp(left, op, right) if type(op) in _OPERATIONS:
            yield from (*_paths(left, formula), *_paths(right, formula))
        case ast.Call(ast.Name("round"), [value, step], []):
            yield from (*_paths(value, formula), *_paths(step, formula))
        case _:
            yield _path(node, formula)


def _path(node: ast.expr, formula: str) -> list[str]:
    match node:
        case ast.Name(name):
            return [name]
        case ast.Attribute(owner, name):
            return [*_path(owner, formula), name]
        case ast.Subscript(owner, ast.Constant(int())):
            return _path(owner, formula)
    raise FormulaError(f"{{{formula}}} may hold only names, numbers, + - * / and round(x, step)")


def _work_out(formula: str, names: Names) -> Any:
    try:
        return _evaluate(_parse(formula), names)
    except LookupError:
        raise NotYet(f"{{{formula}}} has no value at this point") from None
    except (TypeError, ArithmeticError):
        raise FormulaError(f"{{{formula}}} cannot be worked out from those values") from None


def _evaluate(node: ast.expr, names: Names) -> Any:
    match node:
        case ast.Constant(int(number)):
            return number
        case ast.Constant(float(number)):
            return Decimal(repr(number))
        case ast.UnaryOp(ast.USub(), operand):
            return -_number(_evaluate(operand, names))
        case ast.BinOp(left, op, right):
            first, second = _evaluate(left, names), _number(_evaluate(right, names))
            if isinstance(first, datetime) and isinstance(op, ast.Add | ast.Sub):
                return _OPERATIONS[type(op)](first, timedelta(seconds=float(second)))
            return _OPERATIONS[type(op)](_number(first), second)
        case ast.Call(_, [value, step]):
            unit = _number(_evaluate(step, names))
            return round(Decimal(_number(_evaluate(value, names))) / unit) * unit
        case ast.Name(name):
            found = names[name]
        case ast.Attribute(owner, name):
            holder = _evaluate(owner, names)
            found = (holder.fields() if isinstance(holder, Thing) else holder)[name]
        case ast.Subscript(owner, ast.Constant(int(index))):
            found = _evaluate(owner, names)[index]
        case _:
            raise TypeError
    if found is None:
        raise LookupError
    return found


def _number(value: Any) -> int | Decimal:
    if not isinstance(value, int | Decimal):
        raise TypeError
    if not -_LARGEST < value < _LARGEST:
        raise OverflowError
    return value
