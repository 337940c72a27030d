"""A trader's layouts, columns and watchlists, kept as JSON."""

from pathlib import Path
from typing import Any, TypeVar

import msgspec

T = TypeVar("T")

VERSION = 1


class _File(msgspec.Struct):
    version: int
    values: dict[str, Any] = {}


class Settings:
    """Never fails: `trouble` says what could not be read or saved, and defaults stand in."""

    def __init__(self, folder: Path) -> None:
        self.trouble = ""
        self._path = folder / "settings.json"
        self._values: dict[str, Any] = {}
        self._changed = False
        self._writable = True
        self._read()

    def get(self, key: str, kind: type[T], default: T) -> T:
        try:
            return msgspec.convert(self._values[key], kind)
        except (KeyError, msgspec.ValidationError):
            return default

    def put(self, key: str, value: object) -> None:
        """`None` forgets the key."""
        plain = msgspec.to_builtins(value, str_keys=True)
        if self._values.get(key) != plain:
            self._changed = True
            self._values[key] = plain
            if plain is None:
                del self._values[key]

    def freeze(self) -> None:
        """Changes still apply, but none is saved."""
        self._writable = False

    def save(self) -> None:
        if not (self._changed and self._writable):
            return
        self._changed = False
        draft = self._path.with_suffix(".new")
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(
                msgspec.json.format(msgspec.json.encode(_File(VERSION, self._values)))
            )
            draft.replace(self._path)
        except OSError as error:
            self.trouble = f"Settings cannot be saved to {self._path}: {error.strerror}"

    def _read(self) -> None:
        try:
            try:
                content = self._path.read_bytes().removeprefix(b"\xef\xbb\xbf")
                stored = msgspec.json.decode(content, type=_File)
            except (msgspec.DecodeError, UnicodeError, RecursionError):
                kept = self._path.replace(self._path.with_suffix(".damaged"))
                self.trouble = f"The settings were damaged, so defaults apply. They are in {kept}"
                return
        except FileNotFoundError:
            return
        except OSError as error:
            self._writable = False
            self.trouble = f"Settings cannot be read from {self._path}: {error.strerror}"
            return
        if stored.version > VERSION:
            self._writable = False
            self.trouble = (
                "The settings are from a newer Bestpage: defaults apply, and are not saved"
            )
        else:
            self._values = stored.values
