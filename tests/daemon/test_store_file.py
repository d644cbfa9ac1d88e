"""The SQLite store's file, and the files that the daemon must leave alone."""

import resource
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest

from certificate import certify
from harness import Daemon, eventually
from service_jobs import QUICK, assert_ids_rise, events_of, occupy, padded, refused_start


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def limit_files(riata, size):
    resource.prlimit(riata.process.pid, resource.RLIMIT_FSIZE, (size, resource.RLIM_INFINITY))


def test_solve_stores_nothing_and_delete_leaves_nothing(start, sqlite):
    riata = start()
    riata.solve({**QUICK, "penalty": {"w": 0.123456789}})
    url = riata.submit(padded({**QUICK, "penalty": {"w": 0.123456789}}, 3_000_000))
    riata.result(url)
    riata.delete(url)
    riata.stop()
    assert list(contents(sqlite.path.parent)) == [sqlite.path.name]
    assert b"0.123456789" not in sqlite.path.read_bytes()
    assert sqlite.path.stat().st_mode & 0o777 == 0o600


def test_a_deleted_job_is_in_no_file_while_the_daemon_still_runs(start, sqlite):
    riata = start()
    url = riata.submit({**QUICK, "penalty": {"w": 0.123456789}})
    riata.result(url)
    assert b"0.123456789" in b"".join(contents(sqlite.path.parent).values())
    riata.delete(url)
    assert b"0.123456789" not in b"".join(contents(sqlite.path.parent).values())


def test_another_programs_reading_does_not_prevent_a_delete(start, sqlite):
    riata = start()
    url = riata.submit(QUICK)
    with closing(sqlite3.connect(sqlite.path)) as reader:
        reader.executescript("BEGIN; SELECT * FROM jobs")
        assert riata.delete(url).status == 204
        riata.get(url).problem(404)
        certify(QUICK, riata.result(riata.submit(QUICK)))


def test_jobs_outlast_a_time_in_which_nothing_can_be_written(start):
    riata = start("--workers", 1, log=subprocess.DEVNULL)
    blocker, waiting = occupy(riata), riata.submit(QUICK)
    limit_files(riata, 0)
    for refused in (riata.post("/v1/jobs", QUICK), riata.post(blocker + "/cancel")):
        assert "disk" in refused.problem(500, 507)["detail"]
    assert len(riata.get("/v1/jobs").json()["jobs"]) == 2
    limit_files(riata, resource.RLIM_INFINITY)
    riata.post(blocker + "/cancel")
    assert_ids_rise(events_of(riata.get(blocker + "/events").body))
    certify(QUICK, riata.result(waiting))


def test_a_write_that_fails_is_refused_and_loses_nothing(start):
    riata = start()
    before = riata.submit(QUICK)
    result = riata.result(before)
    limit_files(riata, 2_000_000)
    refused = riata.post("/v1/jobs", padded(QUICK, 5_000_000))
    assert "store" in refused.problem(500, 507)["detail"]
    assert riata.result(before) == result
    limit_files(riata, resource.RLIM_INFINITY)
    certify(QUICK, riata.result(riata.submit(padded(QUICK, 5_000_000))))


def test_a_second_daemon_is_refused_and_the_first_goes_on(start, sqlite):
    riata = start()
    url = occupy(riata)
    status, message = refused_start(sqlite)
    assert status == 1 and "in use by another daemon" in message
    assert riata.get(url).json()["state"] == "running"
    riata.post(url + "/cancel")
    assert riata.result(url)["status"] == "cancelled"


def test_a_newer_store_is_refused_untouched(start, sqlite):
    start().stop()
    sqlite.run("PRAGMA user_version = 1000")
    before = contents(sqlite.path.parent)
    assert "newer riata" in refused_start(sqlite)[1] and contents(sqlite.path.parent) == before


def test_a_newer_version_is_seen_even_in_the_write_ahead_log(start, sqlite):
    start().stop()
    with closing(sqlite3.connect(sqlite.path)) as connection:
        connection.execute("PRAGMA user_version = 1000")
        assert "newer riata" in refused_start(sqlite)[1]


@pytest.mark.parametrize(
    "make",
    [
        lambda file: file.path.write_text("x,y\n1,2\n" * 100),
        lambda file: file.path.write_text("x"),
        lambda file: file.run("PRAGMA journal_mode = WAL; CREATE TABLE jobs (title)"),
    ],
    ids=["text", "short", "database"],
)
def test_a_foreign_file_is_refused_untouched(sqlite, make):
    make(sqlite)
    before = contents(sqlite.path.parent)
    assert (
        "not a riata store" in refused_start(sqlite)[1] and contents(sqlite.path.parent) == before
    )


def test_a_store_that_cannot_be_had_is_explained(tmp_path):
    assert "folder that exists" in refused_start(tmp_path / "none" / "riata.db")[1]
    assert "outlive" in refused_start(":memory:")[1]


def test_the_default_store_is_in_the_state_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    assert Daemon("").stop() == 0
    assert (tmp_path / "state" / "riata" / "riata.db").exists()


def test_a_store_of_format_1_still_opens(start, sqlite):
    sqlite.run(Path(__file__).with_name("store_format_1.sql").read_text())
    riata = start()
    finished, running, queued, half_written = (f"/v1/jobs/{letter * 32}" for letter in "abcd")
    eventually(lambda: sqlite.number("SELECT count(*) FROM jobs") < 4)  # it has been swept
    assert riata.get(finished).json()["ended"] == "2026-01-01T00:00:02.000Z"
    assert riata.result(finished) == {"status": "converged", "u": [2]}
    for url in (running, queued):  # of (u - 3)^2 / 2 + |u|
        assert riata.result(url)["u"] == pytest.approx([2])
        assert_ids_rise(events_of(riata.get(url + "/events").body))
    riata.get(half_written).problem(404)


def test_a_copy_taken_while_the_daemon_runs_is_a_store(start, sqlite, tmp_path):
    riata = start("--workers", 1)
    blocker, waiting = occupy(riata), riata.submit(QUICK)
    sqlite.run(f"VACUUM INTO '{tmp_path}/copy.db'")
    restored = start("--workers", 1, store=tmp_path / "copy.db")
    restored.delete(blocker)
    certify(QUICK, restored.result(waiting))
