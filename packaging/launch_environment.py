"""The checkout's `.venv`, kept in step with the project's requirements."""

import compileall
import hashlib
import json
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

from launch_lock import locked
from launch_process import Runner, SetupError, say
from launch_system import provide_venv

_EXTRAS = ["", "postgresql", "test"]
"""Each holds all that the one before does."""


class Stamp(NamedTuple):
    """What an environment was made from. It is on disk only while no install is under way."""

    checkout: str
    python: str
    requirements: str
    extra: str


class Environment:
    def __init__(self, checkout: Path) -> None:
        self.checkout = checkout
        self.folder = checkout / ".venv"
        self.programs = self.folder / ("Scripts" if sys.platform == "win32" else "bin")
        self._pins = checkout / "packaging" / "constraints.txt"
        self._stamp = self.folder / "launch-stamp.json"
        self._lock = self.folder / "launch.lock"

    def program(self, name: str) -> Path:
        return self.programs / (f"{name}.exe" if sys.platform == "win32" else name)

    def prepare(self, run: Runner, *, test_tools: bool, postgresql: bool = False) -> None:
        extra = "test" if test_tools else "postgresql" if postgresql else ""
        if self._is_ready(extra):
            return
        if self.folder.is_symlink():
            # Setting up may empty the folder, and what a link points to is not ours.
            raise SetupError(f"{self.folder} is a link. Remove it and run this again.")
        self.folder.mkdir(exist_ok=True)
        with locked(self._lock):
            if not self._is_ready(extra):
                self._set_up(run, extra)

    def _is_ready(self, extra: str) -> bool:
        enough = [self._wanted(each) for each in _EXTRAS[_EXTRAS.index(extra) :]]
        return self._found() in enough and self.program("bestpage").exists()

    def _wanted(self, extra: str) -> Stamp:
        requirements = (self.checkout / "pyproject.toml").read_bytes() + self._pins.read_bytes()
        digest = hashlib.sha256(requirements).hexdigest()
        return Stamp(str(self.checkout), sys.version, digest, extra)

    def _found(self) -> Stamp | None:
        """The stamp, if this environment can be built on. Its scripts hold absolute paths."""
        try:
            stamp = Stamp(**json.loads(self._stamp.read_bytes()))
        except (OSError, ValueError, TypeError):
            return None
        in_place = (stamp.checkout, stamp.python) == (str(self.checkout), sys.version)
        return (
            stamp
            if in_place and stamp.extra in _EXTRAS and self.program("python").exists()
            else None
        )

    def _set_up(self, run: Runner, extra: str) -> None:
        before = self._found()
        # An install that is cut short leaves no stamp, so the next run starts afresh.
        self._stamp.unlink(missing_ok=True)
        if before is None:
            self._create(run)
        wanted = self._wanted(max(extra, before.extra if before else "", key=_EXTRAS.index))
        say("Installing the pinned packages")
        project = f"{self.checkout}[{wanted.extra}]" if wanted.extra else str(self.checkout)
        # Isolated, so that pip does not count packages on PYTHONPATH as installed.
        pip = [str(self.program("python")), "-I", "-m", "pip", "--disable-pip-version-check"]
        code = run([*pip, "install", "--no-input", "-c", str(self._pins), "-e", project])
        if code == 0:
            # Python may have been told not to cache bytecode, and would then compile at each start.
            for package in ("terminal", "ui", "resources"):
                compileall.compile_dir(self.checkout / package, quiet=2)
            self._write(wanted)
            return
        if before and code > 0:
            # pip gave up by itself, as it does offline: keep the environment that worked.
            self._write(before)
        raise SetupError("pip could not install the packages. Its messages above say why.")

    def _create(self, run: Runner) -> None:
        provide_venv(run)
        say(f"Creating the environment in {self.folder}")
        # We may be running from the very environment that is about to be emptied.
        python = getattr(sys, "_base_executable", sys.executable)
        for entry in self.folder.iterdir():
            if entry.is_dir() and not entry.is_symlink():
                shutil.rmtree(entry)
            elif entry != self._lock:
                entry.unlink()
        if run([python, "-I", "-m", "venv", str(self.folder)]) != 0:
            raise SetupError(f"Python could not create {self.folder}. Its message above says why.")

    def _write(self, stamp: Stamp) -> None:
        self._stamp.write_text(json.dumps(stamp._asdict()), encoding="utf-8")
