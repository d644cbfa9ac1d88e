"""Daemons for the tests. Each must exit with 0 on SIGTERM, which a sanitizer's report prevents."""

import signal

import pytest

from harness import Daemon, Log
from stores import UNSYNCED, Postgres, Sqlite


@pytest.fixture(scope="module")
def riata(tmp_path_factory):
    daemon = Daemon(tmp_path_factory.mktemp("store") / "riata.db")
    yield daemon
    assert daemon.process.poll() is None, "the daemon died"
    assert daemon.stop() == 0, "the daemon did not end cleanly"


@pytest.fixture
def start(tmp_path):
    """Starts daemons with flags of their own, all on one store. A test may kill them."""
    started = []

    def launch(*flags, store=tmp_path / "riata.db", log=None):
        started.append(Daemon(store, *flags, log=log))
        return started[-1]

    yield launch
    statuses = [daemon.stop() for daemon in started]
    assert set(statuses) <= {0, -signal.SIGKILL}, "a daemon did not end cleanly"


@pytest.fixture
def log(tmp_path):
    """Give it to `start` as log=, and read what the daemon has written."""
    with open(tmp_path / "log", "wb") as file:
        yield Log(file)


@pytest.fixture(scope="session")
def postgres_server():
    server = Postgres(*UNSYNCED)
    yield server
    server.close()


@pytest.fixture
def postgres(postgres_server):
    """An empty store. Give it to `start` as store=."""
    postgres_server.clear()
    return postgres_server


@pytest.fixture
def sqlite(tmp_path):
    """The file that `start` gives its daemons by default."""
    return Sqlite(tmp_path / "riata.db")


@pytest.fixture(params=["sqlite", "postgres"])
def store(request):
    """Runs the test on each kind."""
    return request.getfixturevalue(request.param)
