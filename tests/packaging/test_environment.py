import sys
import threading

import pytest
from launch_environment import Environment
from launch_lock import locked
from launch_process import SetupError


def test_the_first_run_installs_the_checkout_with_its_pins(runner, environment, capsys):
    assert runner.prepare() == ["venv", "pip"]
    pins = environment.checkout / "packaging" / "constraints.txt"
    assert runner.commands[-1][-4:] == ["-c", str(pins), "-e", str(environment.checkout)]
    output = capsys.readouterr()
    assert output.out == ""
    assert "Installing" in output.err


def test_nothing_runs_when_nothing_changed(runner):
    runner.prepare()
    assert runner.prepare() == []


def test_the_test_tools_are_added_once_and_kept(runner, environment):
    runner.prepare()
    assert runner.prepare(test_tools=True) == ["pip"]
    assert runner.prepare() == []
    (environment.checkout / "pyproject.toml").write_text("changed")
    runner.prepare()
    assert runner.commands[-1][-1].endswith("[test]")


@pytest.mark.parametrize("name", ["pyproject.toml", "packaging/constraints.txt"])
def test_changed_requirements_are_installed_in_place(runner, environment, name):
    runner.prepare()
    (environment.checkout / name).write_text("changed")
    assert runner.prepare() == ["pip"]


def test_another_python_starts_afresh(runner, monkeypatch):
    runner.prepare()
    monkeypatch.setattr(sys, "version", "3.99.0")
    assert runner.prepare() == ["venv", "pip"]


def test_a_moved_checkout_starts_afresh(runner, environment, tmp_path):
    runner.prepare()
    runner.environment = Environment(environment.checkout.rename(tmp_path / "moved"))
    assert runner.prepare() == ["venv", "pip"]


@pytest.mark.parametrize("stamp", ["", "[]", '{"checkout": 1}'])
def test_a_damaged_stamp_starts_afresh(runner, environment, stamp):
    runner.prepare()
    (environment.folder / "launch-stamp.json").write_text(stamp)
    assert runner.prepare() == ["venv", "pip"]


def test_an_interrupted_install_starts_afresh(runner, environment):
    half_written = environment.folder / "half-written"

    def interrupt():
        half_written.touch()
        raise KeyboardInterrupt

    runner.prepare()
    runner.pip = interrupt
    with pytest.raises(KeyboardInterrupt):
        runner.prepare(test_tools=True)
    runner.pip = lambda: 0
    assert runner.prepare() == ["venv", "pip"]
    assert not half_written.exists()


def test_failing_to_add_the_test_tools_leaves_the_terminal_working(runner):
    runner.prepare()
    runner.pip = lambda: 1
    with pytest.raises(SetupError, match="pip could not install"):
        runner.prepare(test_tools=True)
    assert runner.prepare() == []


@pytest.mark.skipif(sys.platform == "win32", reason="links need a privilege")
def test_a_linked_environment_is_never_emptied(runner, environment, tmp_path):
    kept = tmp_path / "elsewhere" / "kept"
    kept.mkdir(parents=True)
    environment.folder.symlink_to(kept.parent)
    with pytest.raises(SetupError, match="is a link"):
        runner.prepare()
    assert kept.exists()


def test_a_second_launcher_waits_for_the_first(runner, environment):
    environment.folder.mkdir()
    second = threading.Thread(target=runner.prepare)
    with locked(environment.folder / "launch.lock"):
        second.start()
        second.join(0.1)
        assert runner.commands == []
    second.join(10)
    assert len(runner.commands) == 2
