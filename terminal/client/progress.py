"""The trainee's attempts at drills: a line of JSON for each, only ever added to."""

from pathlib import Path

import msgspec

from terminal.protocol.training.progress import Kept
from terminal.protocol.words import counted

FILE_NAME = "training.jsonl"
VERSION = 1


class _Line(msgspec.Struct):
    version: int
    attempt: msgspec.Raw


class Progress:
    """Never fails: `trouble` says what could not be read or saved. Unread lines are kept."""

    def __init__(self, folder: Path) -> None:
        self.trouble = ""
        self._path = folder / FILE_NAME
        self._attempts: dict[str, Kept] | None = None

    @property
    def attempts(self) -> dict[str, Kept]:
        """Oldest first. They are read when first wanted, which most days is never."""
        if self._attempts is None:
            self._attempts = self._read()
        return self._attempts

    def at(self, drill: str) -> list[Kept]:
        return [each for each in self.attempts.values() if each.drill == drill]

    def add(self, kept: Kept) -> None:
        """A venue sends its debriefs again at each login, and each is kept once."""
        if self.attempts.setdefault(kept.debrief.attempt, kept) is not kept:
            return
        line = msgspec.json.encode(_Line(VERSION, msgspec.Raw(msgspec.json.encode(kept))))
        try:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            with self._path.open("a+b") as file:
                file.seek(max(0, file.tell() - 1))
                torn = file.read(1) not in (b"", b"\n")
                file.write(b"\n" * torn + line + b"\n")
        except OSError as error:
            self.trouble = f"This attempt cannot be saved to {self._path}: {error.strerror}"

    def _read(self) -> dict[str, Kept]:
        try:
            lines = self._path.read_bytes().removeprefix(b"\xef\xbb\xbf").splitlines()
        except FileNotFoundError:
            return {}
        except OSError as error:
            self.trouble = f"Your progress cannot be read from {self._path}: {error.strerror}"
            return {}
        attempts: dict[str, Kept] = {}
        unread: list[str] = []
        for number, text in enumerate(lines, 1):
            try:
                if not text.strip():
                    continue
                line = msgspec.json.decode(text, type=_Line)
                if line.version > VERSION:
                    unread.append(f"line {number} is from a newer Bestpage")
                else:
                    kept = msgspec.json.decode(line.attempt, type=Kept)
                    attempts.setdefault(kept.debrief.attempt, kept)
            except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
                unread.append(f"line {number} is damaged ({error})")
        if unread:
            lost = counted(len(unread), "line")
            self.trouble = f"Your progress leaves out {lost} of {self._path}: {unread[0]}"
        return attempts
