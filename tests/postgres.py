"""A throwaway PostgreSQL cluster, on a free loopback port and with a password of its own."""

import os
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import psycopg
import pytest

sys.path.append(str(Path(__file__).parents[1] / "packaging"))

from launch_postgres import NEED, server_programs

from terminal.cli.system_libraries import explain, is_root

REQUIRED = "BESTPAGE_REQUIRE_POSTGRESQL"
_PATIENCE_SECONDS = 60
# Waits for its input to close, which happens however the tests end, even when they are killed.
_CLEAN_UP = 'read _; for d in data replica; do "$1" stop -m immediate -D $d; done; rm -rf "$2"'


class Cluster:
    """The role `venue` owns the database `bonds`, and has no other rights."""

    def __init__(self, programs, folder, *, fsync):
        self._programs, self._folder, self._fsync = programs, folder, fsync
        self._data, self._owner, self.process = "data", {}, None
        self._cleaner = None
        self.password = secrets.token_hex(12)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]

    def create(self):
        (secret := self._folder / "password").write_text(self.password)
        if is_root():  # PostgreSQL refuses to run as root.
            import pwd

            nobody = pwd.getpwnam("nobody")
            self._owner = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in (self._folder, secret):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        self._cleaner = subprocess.Popen(
            ["/bin/sh", "-c", _CLEAN_UP, "sh", self._programs / "pg_ctl", self._folder],
            cwd=self._folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            **self._owner,
        )
        options = ("-U", "admin", "-A", "scram-sha-256", "-E", "UTF8", "--no-locale", "--no-sync")
        assert self._run("initdb", f"--pwfile={secret}", *options).wait() == 0, self._log()
        self.start()
        self.sql(f"CREATE ROLE venue LOGIN PASSWORD '{self.password}'")
        self.sql("CREATE DATABASE bonds OWNER venue")

    def start(self):
        settings = {
            "port": self.port,
            "listen_addresses": "127.0.0.1",
            "unix_socket_directories": "",
            "fsync": "on" if self._fsync else "off",
        }
        self.process = self._run("postgres", *(f"--{k}={v}" for k, v in settings.items()))
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while True:
            try:
                return self.sql("SELECT 1")
            except psycopg.OperationalError:
                assert self.process.poll() is None and time.monotonic() < deadline, self._log()
                time.sleep(0.05)

    @contextmanager
    def synchronous_replica(self):
        replica = Cluster(self._programs, self._folder, fsync=self._fsync)
        replica.password, replica._owner, replica._data = self.password, self._owner, "replica"
        source = self.url("postgres", "admin")
        copying = replica._run("pg_basebackup", "-d", source, "-R", "--checkpoint=fast")
        assert copying.wait() == 0, self._log()
        try:
            replica.start()
            self.sql("ALTER SYSTEM SET synchronous_standby_names = '*'")
            self.sql("SELECT pg_reload_conf()")
            yield replica
        finally:
            replica.crash()

    def crash(self):
        """An immediate shutdown, after which it must recover from its write-ahead log."""
        if self.process:
            self.process.send_signal(signal.SIGQUIT)
            self.process.wait()

    def remove(self):
        self.crash()
        if self._cleaner:
            self._cleaner.communicate()

    def url(self, name, role="venue"):
        return f"postgresql://{role}:{self.password}@127.0.0.1:{self.port}/{name}"

    def empty_database(self):
        """The same one each time, since making a database copies hundreds of files."""
        sessions = "FROM pg_stat_activity WHERE datname = 'bonds'"
        while self.sql(f"SELECT pg_terminate_backend(pid) {sessions}"):
            time.sleep(0.01)
        reset = "DROP SCHEMA IF EXISTS bestpage CASCADE; ALTER DATABASE bonds RESET ALL"
        self.sql(reset, self.url("bonds"))
        return self.url("bonds")

    def sql(self, statement, url=None):
        url = url or self.url("postgres", "admin")
        with psycopg.connect(url, autocommit=True, options="-c search_path=bestpage") as db:
            cursor = db.execute(statement)
            return cursor.fetchall() if cursor.description else None

    def _run(self, program, *arguments):
        command = [self._programs / program, "-D", self._folder / self._data, *arguments]
        with (self._folder / "log").open("ab") as log:
            places = {"cwd": self._folder, "env": {"LC_ALL": "C"}, "stdout": log, "stderr": log}
            return subprocess.Popen(command, **places, **self._owner)

    def _log(self):
        return (self._folder / "log").read_text()[-2000:]


@contextmanager
def throwaway_cluster(*, fsync):
    if (programs := server_programs()) is None:
        why = explain([NEED], needed_by="This test")
        if sys.platform == "win32":
            why = "These tests freeze processes with signals, which Windows lacks"
        (pytest.fail if os.environ.get(REQUIRED) else pytest.skip)(why)
    # Root's own temporary folder may be closed to the user that runs the server.
    folder = Path(tempfile.mkdtemp(prefix="bestpage-postgres-", dir="/tmp" if is_root() else None))
    cluster = Cluster(programs, folder, fsync=fsync)
    try:
        cluster.create()
        yield cluster
    finally:
        cluster.remove()
