import launch_postgres
import launch_system
import pytest
from launch_process import SetupError

from terminal.cli import system_libraries
from terminal.cli.system_libraries import Need


@pytest.fixture
def install_qt(monkeypatch):
    def install(*, root, programs=("apt-get", "sudo"), password=False, lacking=True):
        needs = [Need("libEGL.so.1", "libegl1")] if lacking else []
        monkeypatch.setattr(system_libraries, "missing", lambda platform: needs)
        monkeypatch.setattr(system_libraries, "is_root", lambda: root)
        monkeypatch.setattr("shutil.which", lambda name: name in programs)
        commands = []
        launch_system.provide_qt(["xcb"], lambda command: commands.append(command) or password)
        return [command for command in commands if "--version" not in command]

    return install


def test_root_installs_what_is_missing(install_qt):
    update, install = install_qt(root=True)
    assert update[-1] == "update"
    assert install[-1] == "libegl1"
    assert "sudo" not in install


def test_sudo_is_told_never_to_ask(install_qt):
    assert [command[:2] for command in install_qt(root=False)] == [["sudo", "-n"]] * 2


@pytest.mark.parametrize(
    "machine",
    [
        {"root": False, "password": True},
        {"root": False, "programs": ["apt-get"]},
        {"root": True, "programs": []},
        {"root": True, "lacking": False},
    ],
)
def test_nothing_is_installed_without_the_right_or_the_need(install_qt, machine):
    assert install_qt(**machine) == []


@pytest.mark.parametrize(
    ("root", "found", "steps"),
    [(True, None, ["sh", "update", "postgresql", "rm"]), (True, "bin", []), (False, None, [])],
)
def test_postgresql_is_installed_without_a_cluster_of_its_own(monkeypatch, root, found, steps):
    monkeypatch.setattr(launch_postgres, "server_programs", lambda: found)
    monkeypatch.setattr(system_libraries, "is_root", lambda: root)
    monkeypatch.setattr("shutil.which", lambda name: name == "apt-get")
    commands = []
    launch_postgres.provide_postgres(lambda command: commands.append(command) or 0)
    assert [each[-1] if "apt-get" in each else each[0] for each in commands] == steps


def test_a_python_without_ensurepip_gets_the_exact_command(monkeypatch):
    monkeypatch.setattr(launch_system.importlib.util, "find_spec", lambda name: None)
    monkeypatch.setattr(system_libraries, "is_root", lambda: False)
    monkeypatch.setattr("shutil.which", lambda name: True)
    with pytest.raises(SetupError, match=r"sudo apt-get install -y python3\.\d+-venv$"):
        launch_system.provide_venv(lambda command: 1)
