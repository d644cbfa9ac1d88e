"""Many clients at once. Under ThreadSanitizer, a report fails the daemon's exit."""

import http.client
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from threading import Semaphore

import pytest

from certificate import certify
from harness import decode
from service_jobs import (
    ENDLESS,
    NDJSON,
    QUICK,
    SSE,
    assert_ids_rise,
    blurred,
    events_of,
    lasting,
    occupy,
    threads_of,
)

CLIENTS, ROUNDS = 16, 12


@pytest.fixture
def cpus(riata):
    """As the daemon counts them, under the affinity mask and the cgroup's quota."""
    count = int(riata.metrics()["riata_workers"])
    if count < 2:
        pytest.skip("no core can be idle")
    return count


def last_event(stream):
    return events_of(stream.read().rstrip().rpartition(b"\n")[2])[0]


def solve(riata, expected):
    assert riata.solve(QUICK)["u"] == expected


def stream_a_solve(riata, expected):
    events = events_of(riata.post("/v1/solve", QUICK, SSE).body)
    assert_ids_rise(events)
    assert events[-1]["result"]["u"] == expected


def leave_a_solve(riata, _):
    with closing(riata.open("POST", "/v1/solve", ENDLESS, {**NDJSON, "Connection": "close"})) as s:
        assert decode(s.readline())["state"] == "queued"


def submit_and_follow(riata, expected):
    url = riata.submit(QUICK)
    events = events_of(riata.get(url + "/events").body)
    assert_ids_rise(events)
    assert events[-1]["result"]["u"] == riata.result(url)["u"] == expected
    assert riata.delete(url).status == 204


def cancel_while_streaming(riata, _):
    url = riata.submit(ENDLESS)
    stream = riata.open("GET", url + "/events", None, SSE)
    assert riata.post(url + "/cancel").status == 200
    assert last_event(stream)["result"]["status"] == "cancelled"


def delete_while_streaming(riata, _):
    url = riata.submit(ENDLESS)
    stream = riata.open("GET", url + "/events")
    assert riata.delete(url).status == 204
    assert last_event(stream)["error"]["status"] == 404


def cancel_and_delete_as_it_ends(riata, _):
    url = riata.submit(lasting(0.002))
    with ThreadPoolExecutor(3) as pool:
        calls = [(riata.post, url + "/cancel"), (riata.delete, url), (riata.delete, url)]
        cancel, *deletes = pool.map(lambda call: call[0](call[1]).status, calls)
    assert cancel in (200, 404) and sorted(deletes) == [204, 404]


HABITS = [
    solve,
    stream_a_solve,
    leave_a_solve,
    submit_and_follow,
    cancel_while_streaming,
    delete_while_streaming,
    cancel_and_delete_as_it_ends,
]


def test_clients_that_submit_stream_cancel_and_delete_do_not_disturb_each_other(start):
    riata = start("--workers", 3)
    expected = riata.solve(QUICK)["u"]

    def client(seed):
        for habit in random.Random(seed).choices(HABITS, k=ROUNDS):
            habit(riata, expected)

    with ThreadPoolExecutor(CLIENTS) as pool:
        list(pool.map(client, range(CLIENTS)))
    assert riata.stop() == 0


def test_sigterm_in_a_crowd_loses_no_acknowledged_job(start):
    riata = start("--workers", 3)
    expected = riata.solve(QUICK)["u"]
    acknowledged, progress = [], Semaphore(0)

    def client(_):
        with suppress(OSError, http.client.HTTPException):  # the daemon has gone
            while (reply := riata.post("/v1/jobs", QUICK)).status == 202:
                acknowledged.append(reply.headers["Location"])
                progress.release()
                riata.get(acknowledged[-1] + "/events")
                riata.post("/v1/solve", QUICK)
            reply.problem(503)

    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = pool.map(client, range(CLIENTS))
        busy = all(progress.acquire(timeout=60) for _ in range(100))
        assert riata.stop() == 0 and busy
        list(clients)
    riata = start()
    assert all(riata.result(url)["u"] == expected for url in acknowledged)


def solve_and_count_helpers(riata, job):
    """The result without its times, and how many threads were seen to start for it."""
    before, seen = threads_of(riata), set()
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(riata.solve, job)
        while not solving.done():
            seen |= threads_of(riata)
            time.sleep(0.001)
    result = solving.result()
    for timed in (result, *result["history"]):
        del timed["seconds"]
    return result, len(seen - before)


def test_a_large_job_takes_idle_cores_and_gives_the_same_bits(start, cpus):
    riata, job = start(), blurred(128)
    alone, helpers = solve_and_count_helpers(riata, {**job, "options": {"threads": 1}})
    assert helpers == 0
    certify(job, alone)
    for _ in range(20):  # on a busy machine, a helper may come and go unseen
        shared, helpers = solve_and_count_helpers(riata, job)
        assert repr(shared) == repr(alone)  # repr tells -0.0 from 0.0
        if helpers:
            break
    assert helpers > 0


def test_a_job_takes_no_core_that_another_job_has(start, cpus):
    riata = start()
    for _ in range(cpus // 2):
        occupy(riata)
    result, helpers = solve_and_count_helpers(riata, blurred(64))
    assert (result["status"], helpers) == ("converged", 0)


def test_a_job_is_cancelled_deleted_and_stopped_while_it_has_threads(start, cpus):
    riata = start("--workers", 1)
    before = threads_of(riata)
    job = {**blurred(128), "select": {"rule": "path", "w": [1e-5, 1e3] * 1000}, "penalty": None}

    def follow_until_it_has_threads():
        url = riata.submit(job)
        stream = riata.open("GET", url + "/events")
        riata.await_state(url, "running")
        deadline = time.monotonic() + 30
        while threads_of(riata) == before:
            assert time.monotonic() < deadline
            time.sleep(0.001)
        return url, stream

    url, stream = follow_until_it_has_threads()
    riata.post(url + "/cancel")
    assert last_event(stream)["result"]["status"] == "cancelled"
    url, stream = follow_until_it_has_threads()
    riata.delete(url)
    assert last_event(stream)["error"]["status"] == 404
    follow_until_it_has_threads()
    assert riata.stop() == 0
