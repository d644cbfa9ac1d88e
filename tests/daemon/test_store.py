"""What outlives the daemon, and the files that it must leave alone."""

import resource
import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from certificate import certify
from harness import Daemon
from service_jobs import (
    QUICK,
    assert_ids_rise,
    events_of,
    lasting,
    next_iteration,
    occupy,
    padded,
    refused_start,
)


@pytest.fixture
def store(tmp_path):
    """The file that `start` gives its daemons."""
    return tmp_path / "riata.db"


def run_sql(path, script):
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(script)


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM], ids=lambda how: how.name)
def test_nothing_acknowledged_is_lost(start, how):
    riata = start("--workers", 1)
    done = riata.submit(QUICK)
    result, events = riata.result(done), riata.get(done + "/events").body
    queued = [riata.submit(QUICK)]
    blocker = occupy(riata)
    stream = riata.open("GET", blocker + "/events", None, {"Connection": "close"})
    seen = next_iteration(stream)
    stream.close()
    queued += [riata.submit(lasting(0.1)), riata.submit(padded(QUICK, 3_000_000))]
    riata.process.send_signal(how)
    assert riata.process.wait(60) == (0 if how == signal.SIGTERM else -how)

    riata = start("--workers", 2)
    assert riata.result(done) == result and riata.get(done + "/events").body == events
    assert [riata.result(url)["status"] for url in queued] == [
        "converged",
        "time_limit",
        "converged",
    ]
    riata.await_state(blocker, "running")
    riata.post(blocker + "/cancel")
    story = events_of(riata.get(blocker + "/events").body)
    assert_ids_rise(story)
    assert seen in story and story[-1]["result"]["status"] == "cancelled"
    assert [event.get("state") for event in story].count("running") == 2


def test_a_job_that_no_longer_fits_fails_with_the_reason(start):
    riata = start("--workers", 1)
    url = occupy(riata)
    riata.stop()
    riata = start("--max-job-memory", 1000)
    assert riata.get(url + "?wait=60").json()["state"] == "failed"
    problem = riata.get(url + "/result").problem(413)
    assert events_of(riata.get(url + "/events").body)[-1]["error"] == problem


def test_solve_stores_nothing_and_delete_leaves_nothing(start, store):
    riata = start()
    riata.solve({**QUICK, "penalty": {"w": 0.123456789}})
    url = riata.submit(padded({**QUICK, "penalty": {"w": 0.123456789}}, 3_000_000))
    riata.result(url)
    riata.delete(url)
    riata.stop()
    assert list(contents(store.parent)) == [store.name]
    assert b"0.123456789" not in store.read_bytes()
    assert store.stat().st_mode & 0o777 == 0o600


def test_a_deleted_job_is_in_no_file_while_the_daemon_still_runs(start, store):
    riata = start()
    url = riata.submit({**QUICK, "penalty": {"w": 0.123456789}})
    riata.result(url)
    assert b"0.123456789" in b"".join(contents(store.parent).values())
    riata.delete(url)
    assert b"0.123456789" not in b"".join(contents(store.parent).values())


def test_another_programs_reading_does_not_prevent_a_delete(start, store):
    riata = start()
    url = riata.submit(QUICK)
    with closing(sqlite3.connect(store)) as reader:
        reader.executescript("BEGIN; SELECT * FROM jobs")
        assert riata.delete(url).status == 204
        riata.get(url).problem(404)
        certify(QUICK, riata.result(riata.submit(QUICK)))


def test_a_write_that_fails_is_refused_and_loses_nothing(start):
    riata = start()
    before = riata.submit(QUICK)
    result = riata.result(before)
    resource.prlimit(riata.process.pid, resource.RLIMIT_FSIZE, (2_000_000, resource.RLIM_INFINITY))
    refused = riata.post("/v1/jobs", padded(QUICK, 5_000_000))
    assert "store" in refused.problem(500, 507)["detail"]
    assert riata.result(before) == result
    resource.prlimit(riata.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
    certify(QUICK, riata.result(riata.submit(padded(QUICK, 5_000_000))))


def test_a_second_daemon_is_refused_and_the_first_goes_on(start, store):
    riata = start()
    url = occupy(riata)
    status, message = refused_start(store)
    assert status == 1 and "in use by another daemon" in message
    assert riata.get(url).json()["state"] == "running"
    riata.post(url + "/cancel")
    assert riata.result(url)["status"] == "cancelled"


def test_a_newer_store_is_refused_untouched(start, store):
    start().stop()
    run_sql(store, "PRAGMA user_version = 2")
    before = contents(store.parent)
    assert "newer riata" in refused_start(store)[1] and contents(store.parent) == before


def test_a_newer_version_is_seen_even_in_the_write_ahead_log(start, store):
    start().stop()
    with closing(sqlite3.connect(store)) as connection:
        connection.execute("PRAGMA user_version = 2")
        assert "newer riata" in refused_start(store)[1]


@pytest.mark.parametrize(
    "make",
    [
        lambda path: path.write_text("x,y\n1,2\n" * 100),
        lambda path: path.write_text("x"),
        lambda path: run_sql(path, "PRAGMA journal_mode = WAL; CREATE TABLE jobs (title)"),
    ],
    ids=["text", "short", "database"],
)
def test_a_foreign_file_is_refused_untouched(store, make):
    make(store)
    before = contents(store.parent)
    assert "not a riata store" in refused_start(store)[1] and contents(store.parent) == before


def test_a_store_that_cannot_be_had_is_explained(tmp_path):
    assert "folder that exists" in refused_start(tmp_path / "none" / "riata.db")[1]
    assert "outlive" in refused_start(":memory:")[1]
    status, message = refused_start("postgresql://user:secret@database.invalid/riata")
    assert status == 2 and "not in this version" in message and "secret" not in message


def test_the_default_store_is_in_the_state_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    assert Daemon("").stop() == 0
    assert (tmp_path / "state" / "riata" / "riata.db").exists()


def test_a_store_of_format_1_still_opens(start, store):
    run_sql(store, Path(__file__).with_name("store_format_1.sql").read_text())
    riata = start()
    finished, running, queued, half_written = (f"/v1/jobs/{letter * 32}" for letter in "abcd")
    assert riata.get(finished).json()["ended"] == "2026-01-01T00:00:02.000Z"
    assert riata.result(finished) == {"status": "converged", "u": [2]}
    for url in (running, queued):  # of (u - 3)^2 / 2 + |u|
        assert riata.result(url)["u"] == pytest.approx([2])
        assert_ids_rise(events_of(riata.get(url + "/events").body))
    riata.get(half_written).problem(404)
