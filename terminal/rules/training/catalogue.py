"""The built-in drills, and a trainer's own."""

from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from terminal.protocol.decoding import decode_text
from terminal.protocol.errors import PlainError
from terminal.protocol.training.script import Drill
from terminal.rules.toml import FieldError, parse_toml
from terminal.rules.training.checks import check_drill
from terminal.rules.training.mistakes import Mistake, located

_LARGEST_BYTES = 100_000
_LONGEST_NAME = 64


class DrillFile(NamedTuple):
    """`source` finds it again: its name if it is built in, or else its path."""

    name: str
    source: str
    text: str
    drill: Drill

    @property
    def own(self) -> bool:
        """A trainer's file, and not a built-in drill."""
        return self.source != self.name

    def locate(self, mistake: Mistake) -> str:
        return located(self.source, self.text, mistake.place, mistake.cause)


@cache
def built_in_drills() -> list[DrillFile]:
    """In the order in which they are best taken."""
    names = [file.name for file in (files("resources") / "drills").iterdir()]
    return _in_order([_built_in(name.removesuffix(".toml")) for name in names if _is_drill(name)])


def syllabus() -> dict[str, str]:
    """Each built-in drill's title, by name."""
    return {file.name: file.drill.title for file in built_in_drills()}


def find_drill(name_or_path: str) -> DrillFile:
    if Path(name_or_path).name != name_or_path or _is_drill(name_or_path):
        return load_drill(Path(name_or_path))
    return built_in_drill(name_or_path)


def built_in_drill(name: str) -> DrillFile:
    if any(file.name == f"{name}.toml" for file in (files("resources") / "drills").iterdir()):
        return _built_in(name)
    names = ", ".join(file.name for file in built_in_drills())
    raise PlainError(f"There is no drill {name!r}; give a .toml file, or one of {names}")


def load_drills(path: Path) -> list[DrillFile]:
    """One file, or every .toml file in a folder."""
    try:
        if not path.is_dir():
            return [load_drill(path)]
        found = [file for file in sorted(path.iterdir()) if _is_drill(file.name)]
    except OSError as error:
        raise PlainError(f"Cannot read {path}: {error.strerror}") from None
    if not found:
        raise PlainError(f"There is no .toml drill in {path}")
    return _in_order([load_drill(file) for file in found])


def load_drill(path: Path) -> DrillFile:
    try:
        with path.open("rb") as file:
            content = file.read(_LARGEST_BYTES + 1)
    except OSError as error:
        raise PlainError(f"Cannot read {path}: {error.strerror}") from None
    if len(content) > _LARGEST_BYTES:
        raise PlainError(f"{path}: a drill is at most {_LARGEST_BYTES:,} bytes")
    return parse_drill(content, path.stem[:_LONGEST_NAME], str(path.absolute()))


def parse_drill(content: bytes, name: str, source: str) -> DrillFile:
    try:
        drill = parse_toml(content, Drill, source)
        check_drill(drill)
    except (FieldError, Mistake) as error:
        raise PlainError(located(source, decode_text(content), error.place, error.cause)) from None
    return DrillFile(name, source, decode_text(content), drill)


@cache
def _built_in(name: str) -> DrillFile:
    return parse_drill((files("resources") / "drills" / f"{name}.toml").read_bytes(), name, name)


def _is_drill(file_name: str) -> bool:
    """macOS and editors leave hidden companions, such as ._first.toml."""
    return file_name.lower().endswith(".toml") and not file_name.startswith(".")


def _in_order(drills: list[DrillFile]) -> list[DrillFile]:
    return sorted(drills, key=lambda file: (file.drill.order, file.name))
