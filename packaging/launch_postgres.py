"""Finds PostgreSQL's server for the tests, and installs it when we have the right to."""

import os
import shutil
import sys
from pathlib import Path

from launch_process import Runner
from launch_system import install, root_prefix

from terminal.cli.system_libraries import Need

NEED = Need("PostgreSQL", "postgresql")
_DEBIAN = Path("/usr/lib/postgresql")
_NO_CLUSTER = Path("/etc/postgresql-common/createcluster.d/bestpage-tests.conf")


def server_programs() -> Path | None:
    """The folder of `initdb` and `postgres`, which Debian keeps off the path."""
    if sys.platform == "win32":
        return None
    found = shutil.which("initdb")
    folders = [Path(os.path.realpath(found)).parent] if found else []
    folders += sorted(_DEBIAN.glob("*/bin"), reverse=True)
    whole = (f for f in folders if (f / "initdb").is_file() and (f / "postgres").is_file())
    return next(whole, None)


def provide_postgres(run: Runner) -> None:
    """The tests start a cluster of their own, so Debian is told not to make and start its usual."""
    if server_programs() or (sudo := root_prefix(run)) is None:
        return
    write = 'mkdir -p "${1%/*}" && echo "create_main_cluster = false" > "$1"'
    run([*sudo, "sh", "-c", write, "sh", str(_NO_CLUSTER)])
    try:
        install([NEED], run)
    finally:
        run([*sudo, "rm", "-f", str(_NO_CLUSTER)])
