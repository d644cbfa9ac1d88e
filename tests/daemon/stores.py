"""The two kinds of store, as the tests and benchmarks reach them behind the daemon's back."""

import os
import shutil
import signal
import sqlite3
import subprocess
import tempfile
from contextlib import closing, contextmanager
from pathlib import Path

from harness import ROOT, eventually

# A killed server loses nothing that the system has been given, so tests need not wait for a disk.
UNSYNCED = ("-c", "fsync=off")


class Sqlite:
    """As text, it is the value of --store."""

    kind = "sqlite"

    def __init__(self, path):
        self.path = Path(path)

    def __str__(self):
        return str(self.path)

    def run(self, script):
        with closing(sqlite3.connect(self.path, timeout=60)) as connection:
            connection.executescript(script)

    def number(self, query):
        with closing(sqlite3.connect(self.path, timeout=60)) as connection:
            return connection.execute(query).fetchone()[0]


class Postgres:
    """The same, with a server of its own in a scratch folder."""

    kind = "postgres"

    def __init__(self, *options):
        self.folder = Path(tempfile.mkdtemp(prefix="riata-postgres-", dir="/tmp"))
        self.options = options
        self.start()

    def __str__(self):
        return f"postgresql://riata@/postgres?host={self.folder}&port=5432"

    def command(self, program, *arguments):
        return [program, "--dbname", str(self), *arguments]

    def start(self):
        script = ROOT / "tests" / "postgres.sh"
        self.process = subprocess.Popen([script, self.folder, "-p", "5432", *self.options])
        eventually(self.is_ready)

    def is_ready(self):
        assert self.process.poll() is None, self.log()
        try:
            words = (self.folder / "data" / "postmaster.pid").read_text().split()
        except FileNotFoundError:
            return False
        return words[:1] == [str(self.process.pid)] and words[-1] == "ready"

    def stop(self, crash=False):
        """A crash makes no checkpoint, so the next start replays the write-ahead log."""
        self.process.send_signal(signal.SIGQUIT if crash else signal.SIGINT)
        self.process.wait(60)

    def close(self):
        self.stop(crash=True)
        shutil.rmtree(self.folder)

    def log(self):
        return (self.folder / "log").read_text()

    def run(self, script):
        return subprocess.run(
            self.command("psql", "-XqAt", "-v", "ON_ERROR_STOP=1"),
            input=script,
            env={**os.environ, "PGOPTIONS": "-c search_path=riata -c client_min_messages=warning"},
            stdout=subprocess.PIPE,
            text=True,
            check=True,
        ).stdout

    def number(self, query):
        return int(self.run(query))

    @contextmanager
    def frozen(self, query):
        """Stops those of its processes whose ids the query gives."""
        ids = [int(word) for word in self.run(query).split()]
        for id in ids:
            os.kill(id, signal.SIGSTOP)
        try:
            yield
        finally:
            for id in ids:
                os.kill(id, signal.SIGCONT)

    def clear(self):
        if self.process.poll() is not None:
            self.start()
        self.run("DROP SCHEMA IF EXISTS riata CASCADE")
