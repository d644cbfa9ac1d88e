"""Real daemons for the client's tests, and an environment that names no other."""

import os
from pathlib import Path

import pytest

import riata
from faulty_proxy import Proxy
from harness import RIATA, Daemon

for name in [name for name in os.environ if name.startswith("RIATA_")]:
    del os.environ[name]
os.environ |= {
    "RIATA_COMMAND": RIATA,
    "PYTHONPATH": str(Path(riata.__file__).parents[1]),
    "MPLBACKEND": "agg",
}


def url_of(daemon):
    return f"http://127.0.0.1:{daemon.port}"


@pytest.fixture(scope="session")
def daemon(tmp_path_factory):
    daemon = Daemon(tmp_path_factory.mktemp("store") / "riata.db", "--quiet", "--workers", 2)
    yield daemon
    assert daemon.stop() == 0


@pytest.fixture
def client(daemon):
    """Of a daemon that stores nothing when the test begins."""
    with riata.Client(url_of(daemon)) as client:
        yield client
        for stored in [*client.jobs(), *client.datasets()]:
            stored.delete()


@pytest.fixture
def proxy(daemon, client):
    with Proxy(daemon.port) as proxy:
        yield proxy


@pytest.fixture
def start(tmp_path):
    """Starts daemons with flags of their own, on one store. Each has a `url`."""
    started = []

    def launch(*flags):
        daemon = Daemon(tmp_path / "riata.db", "--quiet", *flags)
        daemon.url = url_of(daemon)
        started.append(daemon)
        return daemon

    yield launch
    for daemon in started:
        daemon.stop()
