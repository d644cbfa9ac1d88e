import pytest
from reader import Reader

from harness import Daemon


@pytest.fixture
def reader(tmp_path, monkeypatch):
    daemon = Daemon(tmp_path / "manual.db")
    yield Reader(tmp_path / "work", daemon.port, monkeypatch)
    assert daemon.stop() == 0
