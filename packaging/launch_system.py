"""Installs the system packages that Python and Qt need, when we have the right to."""

import importlib.util
import shutil
import sys

from launch_process import Runner, SetupError, say

from terminal.cli import system_libraries
from terminal.cli.system_libraries import Need


def provide_venv(run: Runner) -> None:
    """Debian ships the part of Python that puts pip in an environment as a separate package."""
    if importlib.util.find_spec("ensurepip"):
        return
    needs = [Need("its ensurepip module", f"python3.{sys.version_info.minor}-venv")]
    if not install(needs, run):
        raise SetupError(system_libraries.explain(needs, needed_by="Python"))


def provide_qt(platforms: list[str], run: Runner) -> None:
    """Install what these Qt platforms lack, if we can. Whoever starts Qt names what is left."""
    if needs := [need for platform in platforms for need in system_libraries.missing(platform)]:
        install(needs, run)


def root_prefix(run: Runner) -> list[str] | None:
    """What to put before `apt-get`, or `None` if we cannot install packages."""
    if not shutil.which("apt-get"):
        return None
    if system_libraries.is_root():
        return []
    sudo = ["sudo", "-n"]
    return sudo if shutil.which("sudo") and run([*sudo, "apt-get", "--version"]) == 0 else None


def install(needs: list[Need], run: Runner) -> bool:
    if (sudo := root_prefix(run)) is None:
        return False
    packages = system_libraries.packages(needs)
    say(f"Installing system packages: {' '.join(packages)}")
    apt = [*sudo, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]
    # One broken source fails the update, and the install may still work.
    run([*apt, "update"])
    # A new machine is often busy with its first upgrades.
    wait = ["-o", "DPkg::Lock::Timeout=120"]
    return run([*apt, *wait, "install", "-y", "--no-install-recommends", *packages]) == 0
