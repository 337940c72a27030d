"""The real `bestpage` command, in a process of its own."""

import json
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).parents[1]
BESTPAGE = [sys.executable, "-m", "terminal"]


class ServedProcess:
    """`bestpage serve`, which keeps its port when started again."""

    def __init__(self, folder, *options):
        self.port, self.log = 0, folder.with_suffix(".log")
        self._command = [*BESTPAGE, "serve", "--data", folder, *options]

    def start(self):
        with self.log.open("ab") as log:
            self._read_from = log.tell()
            command = [*self._command, "--port", str(self.port)]
            self.process = subprocess.Popen(command, cwd=CHECKOUT, stderr=log)

    def events(self, since=0):
        lines = self.log.read_bytes()[since:].split(b"\n")[:-1]
        assert all(line.startswith(b"{") for line in lines), lines[-5:]
        return [json.loads(line) for line in lines]

    def url(self):
        """Once it has started."""
        events = self.events(self._read_from)
        assert self.process.poll() is None, events
        if url := next((each["url"] for each in events if each["event"] == "started"), None):
            self.port = int(url.rpartition(":")[2])
        return url

    def kill(self):
        self.process.kill()
        self.process.wait()
