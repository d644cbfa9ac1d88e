"""Daemons that share PostgreSQL."""

import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import pytest

from certificate import certify
from harness import eventually, npy, regression
from service_jobs import (
    QUICK,
    assert_ids_rise,
    events_of,
    next_iteration,
    occupy,
    refused_start,
)

CONNECTIONS = "FROM pg_stat_activity WHERE application_name = 'riata'"
LISTENERS = CONNECTIONS + " AND query ~ '^(LISTEN|SELECT pg_notify)'"


@pytest.fixture
def replica(start, postgres):
    return lambda *flags, **options: start("--workers", 1, *flags, store=postgres, **options)


def states_of(riata, url):
    story = events_of(riata.get(url + "/events").body)
    assert_ids_rise(story)
    assert [event["event"] for event in story].count("result") == 1
    return [event["state"] for event in story if event["event"] == "state"]


def dump(postgres):
    """Without the comments and meta-commands, which differ from dump to dump."""
    lines = subprocess.check_output(postgres.command("pg_dump"), text=True).splitlines()
    return [line for line in lines if not line.startswith(("--", "\\"))]


def test_replicas_that_start_together_make_one_schema(replica):
    with ThreadPoolExecutor(4) as starters:
        daemons = list(starters.map(lambda _: replica(), range(4)))
    url = daemons[0].submit(QUICK)
    for riata in daemons:
        certify(QUICK, riata.result(url))


def test_any_replica_streams_cancels_and_deletes_another_s_job(replica):
    first = replica()
    url = occupy(first)
    second = replica()
    stream = second.open("GET", url + "/events")
    next_iteration(stream)
    second.post(url + "/cancel")
    result = events_of(stream.read())[-1]["result"]
    assert result["status"] == "cancelled" and any(result["u"]) and first.result(url) == result
    url = occupy(first)
    assert second.delete(url).status == 204
    certify(QUICK, first.solve(QUICK))


def test_an_idle_replica_takes_what_waits_at_a_busy_one(replica):
    busy = replica()
    occupy(busy)
    idle = replica()
    X = {"dataset": busy.upload(npy(QUICK["problem"]["X"]))}
    for url in [busy.submit(regression(X, QUICK["problem"]["y"], {"w": 0.1})) for _ in range(5)]:
        certify(QUICK, busy.result(url))
    eventually(lambda: idle.metrics()['riata_jobs_total{outcome="converged"}'] == 5)


def test_a_locked_job_is_skipped(replica, postgres):
    riata = replica()
    blocker, locked, free = occupy(riata), riata.submit(QUICK), riata.submit(QUICK)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(postgres.command("psql", "-XqAt"), **pipes) as psql:
        query = "BEGIN; SELECT number FROM riata.jobs WHERE number = 2 FOR UPDATE;"
        print(query, file=psql.stdin, flush=True)
        assert psql.stdout.readline() == "2\n"
        riata.delete(blocker)
        certify(QUICK, riata.result(free))
        assert riata.get(locked).json()["state"] == "queued"
    certify(QUICK, riata.result(locked))


def test_nothing_depends_on_a_hint(replica, postgres):
    """The servers' ends of the listening connections are stopped, so no word gets through."""
    first = replica()
    url = occupy(first)
    second = replica()
    eventually(lambda: postgres.number(f"SELECT count(*) {LISTENERS}") == 2)
    with postgres.frozen(f"SELECT pid {LISTENERS}"):
        certify(QUICK, first.result(first.submit(QUICK)))
        second.post(url + "/cancel")
        assert second.result(url)["status"] == "cancelled"


def test_a_dead_replica_s_jobs_pass_on_under_the_default_lease(replica, postgres):
    first = replica()
    running, queued = occupy(first), [first.submit(QUICK) for _ in range(10)]
    first.kill()
    assert postgres.number("SELECT lease - now_ms() FROM jobs WHERE number = 1") <= 15_000
    second = replica()
    second.post(running + "/cancel")
    for url in queued:
        certify(QUICK, second.result(url))
    assert second.result(running)["status"] == "cancelled"


def test_a_frozen_replica_loses_its_job_and_cannot_write_when_it_wakes(replica, postgres):
    first = replica("--lease", 1)
    url = occupy(first)
    second = replica("--lease", 1)
    first.process.send_signal(signal.SIGSTOP)
    try:
        eventually(lambda: second.metrics()["riata_jobs_running"] == 1)
        second.post(url + "/cancel")
        result, story = second.result(url), second.get(url + "/events").body
    finally:
        first.process.send_signal(signal.SIGCONT)
    certify(QUICK, first.solve(QUICK))
    eventually(lambda: postgres.number("SELECT lapses FROM jobs") == 0)
    assert first.result(url) == result and first.get(url + "/events").body == story
    assert states_of(first, url).count("cancelled") == 1


@pytest.mark.parametrize("crash", [False, True], ids=["restart", "crash"])
def test_daemons_ride_out_the_database_s_absence(replica, postgres, crash):
    riata = replica("--workers", 2)
    url = occupy(riata)
    stream = riata.open("GET", url + "/events")
    postgres.stop(crash)
    refused = riata.post("/v1/jobs", QUICK)
    assert "not available" in refused.problem(503)["detail"] and refused.headers["Retry-After"]
    eventually(lambda: riata.get("/readyz").status == 503)
    assert riata.get("/healthz").status == 200
    certify(QUICK, riata.solve(QUICK))

    postgres.start()
    eventually(lambda: riata.get("/readyz").status == 200)
    certify(QUICK, riata.result(riata.submit(QUICK)))
    riata.post(url + "/cancel")
    assert events_of(stream.read()) == events_of(riata.get(url + "/events").body)
    assert states_of(riata, url) == ["queued", "running", "cancelled"]


def test_a_daemon_stops_while_the_database_is_away_and_its_job_goes_on(replica, postgres):
    riata = replica("--lease", 1)
    url = occupy(riata)
    postgres.stop()
    assert riata.stop() == 0
    postgres.start()
    riata = replica("--lease", 1)
    riata.post(url + "/cancel")
    assert riata.result(url)["status"] == "cancelled"


@pytest.mark.parametrize(
    ("change", "words"),
    [("UPDATE format SET version = 1000", "newer riata"), ("DROP TABLE format", "not a riata")],
    ids=["newer", "foreign"],
)
def test_an_unknown_schema_is_refused_untouched(replica, postgres, change, words):
    riata = replica()
    occupy(riata)
    riata.kill()
    postgres.run(change)
    before = dump(postgres)
    status, message = refused_start(postgres)
    assert status == 1 and words in message and dump(postgres) == before


def test_a_page_of_the_list_does_not_read_every_job(replica, postgres):
    riata = replica()
    postgres.run(
        "INSERT INTO jobs (id, state, created, body_length)"
        " SELECT md5(n::text), 'finished', 1, 0 FROM generate_series(1, 5000) n; ANALYZE"
    )
    assert riata.get("/v1/jobs?state=queued").json()["jobs"] == []
    assert len(riata.get("/v1/jobs?limit=10").json()["jobs"]) == 10
    riata.stop()  # a connection reports its counts as it closes
    eventually(lambda: not postgres.run(f"SELECT 1 {CONNECTIONS}"))
    read = "SELECT sum(idx_tup_read) FROM pg_stat_user_indexes WHERE relname = 'jobs'"
    assert 10 <= postgres.number(read) < 100


def test_a_database_that_cannot_hold_utf_8_is_refused(postgres):
    postgres.run("CREATE DATABASE japanese ENCODING 'EUC_JP' TEMPLATE template0")
    assert "ENCODING 'UTF8'" in refused_start(f"{postgres}&dbname=japanese")[1]


def test_a_user_needs_only_a_schema_of_their_own(start, postgres):
    postgres.run("CREATE USER guest; CREATE SCHEMA riata AUTHORIZATION guest")
    riata = start(store=f"{postgres}&user=guest")
    certify(QUICK, riata.result(riata.submit(QUICK)))


def test_only_the_log_says_where_the_absent_database_is(start, postgres, log):
    riata = start(store=str(postgres), log=log)
    postgres.stop()
    said = [riata.get("/v1/jobs").problem(503)["detail"] for _ in range(10)]  # each pooled link
    eventually(lambda: riata.get("/readyz").status == 503)
    said.append(riata.get("/readyz").problem(503)["detail"])
    assert not [detail for detail in said if "PGSQL" in detail]
    assert "the daemon's log has the cause" in said[0]
    log.await_message("the store failed: ")


def test_the_password_is_in_no_log_reply_or_message(start, postgres, log):
    url = str(postgres).replace("riata@", "riata:hunter2@")
    riata = start(store=url, log=log)
    postgres.stop()
    said = [riata.get("/v1/jobs").problem(503)["detail"], refused_start(url)[1]]
    riata.stop()
    said += [log.path.read_text(), refused_start(url.replace("postgresql", "pgsql", 1))[1]]
    said += [refused_start(url, mistake)[1] for mistake in (url, f"--stor={url}")]
    assert log.lines(event="start")[0]["store"].startswith("postgresql://")
    assert "cannot be reached" in said[1] and "hunter2" not in "".join(said)
