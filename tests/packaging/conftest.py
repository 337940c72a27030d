"""A scratch checkout, and a runner that pretends to install."""

import sys
from pathlib import Path

import pytest

# The launcher's modules are siblings of a script, not a package.
sys.path.append(str(Path(__file__).parents[2] / "packaging"))

import launch_environment


class FakeRunner:
    """Records commands, and leaves the programs that `venv` and `pip` would."""

    def __init__(self, environment):
        self.environment = environment
        self.commands = []
        self.pip = lambda: 0

    def __call__(self, command):
        self.commands.append(command)
        if "venv" in command:
            self.environment.programs.mkdir()
            self.environment.program("python").touch()
        elif "pip" in command:
            self.environment.program("bestpage").touch()
            return self.pip()
        return 0

    def prepare(self, test_tools=False):
        """Set up, and return the modules that were run."""
        self.commands.clear()
        self.environment.prepare(self, test_tools=test_tools)
        return [command[command.index("-m") + 1] for command in self.commands]


@pytest.fixture
def environment(tmp_path, monkeypatch):
    monkeypatch.setattr(launch_environment, "provide_venv", lambda run: None)
    checkout = tmp_path / "a checkout"
    (checkout / "packaging").mkdir(parents=True)
    (checkout / "pyproject.toml").write_text("[project]")
    (checkout / "packaging" / "constraints.txt").write_text("httpx==1")
    return launch_environment.Environment(checkout)


@pytest.fixture
def runner(environment):
    return FakeRunner(environment)
