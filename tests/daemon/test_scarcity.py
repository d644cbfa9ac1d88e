"""Allocation N of a visit to the daemon fails, for every N, whichever library makes it.

The daemon must live on and give either the right answer or an error that blames memory. Under
AddressSanitizer, a leak makes its exit status fail the test.
"""

import functools
import gzip
import http.client
import io
import itertools
import json
import os
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from harness import RIATA, decode, encode, regression

JOB = regression([[1, 1], [1, -1], [-1, 1], [-1, -1]], [12.5, 11.5, 8.5, 7.5], {"w": 1})
COUNT, FIRST, LAST = range(3)  # of struct scarcity
RESULT = "/result?wait=600"  # longer than the client waits, so that a missed wake-up fails


class RanOut(Exception):
    pass


def check(status, body):
    if status >= 400:
        assert status == 503 and "memory" in decode(body)["detail"].lower(), body
        raise RanOut


class Client:
    """Raises RanOut where the daemon says so, or has no memory even for that and hangs up."""

    def call(self, method, path, body=None, headers=None):
        try:
            response = self.daemon.open(method, path, body, headers)
            answer = response.read()
        except (ConnectionError, http.client.IncompleteRead) as error:
            raise RanOut from error
        check(response.status, answer)
        return answer

    def json(self, *request):
        return decode(self.call(*request))

    def last_event(self, *request):
        events = [decode(line) for line in self.call(*request).splitlines()]
        if events[-1]["event"] == "error":
            check(events[-1]["error"]["status"], json.dumps(events[-1]["error"]))
        return events[-1]


class Victim(Client):
    """A daemon of its own, whose allocations are counted in a file that this process shares."""

    def __init__(self, start, store, file, monkeypatch):
        self.scarcity = np.memmap(file, np.int64, "w+", shape=4)
        with monkeypatch.context() as patch:
            patch.setenv("SCARCITY_FILE", str(file))
            patch.setenv("LD_PRELOAD", str(Path(RIATA).with_name("libscarcity.so")))
            patch.setenv(
                "ASAN_OPTIONS", os.getenv("ASAN_OPTIONS", "") + ":verify_asan_link_order=0"
            )
            # With so few places, one that a failure leaks soon shows as 429.
            self.daemon = start("--workers", 1, "--queue-limit", 5, "--quiet", store=store)

    def sweep(self, visit, right, prepare, numbers):
        """Returns how many visits ran out of memory. Others got by, as when the daemon retries."""
        scarcity, failures = self.scarcity, 0
        assert visit(self, *prepare(self)) == right
        for n in numbers:
            prepared = prepare(self)
            scarcity[FIRST] = doomed = scarcity[COUNT] + n
            scarcity[LAST] = doomed
            try:
                assert visit(self, *prepared) == right, f"allocation {n}"
            except RanOut:
                assert scarcity[COUNT] >= doomed
                failures += 1
            scarcity[LAST] = 0
            if scarcity[COUNT] < doomed:
                break
        return failures


@pytest.fixture
def sweep(start, tmp_path, monkeypatch):
    """`visit` must give `right`. It also takes what `prepare` gives, for which no allocation fails.
    A daemon pauses before it tries its store again, so several may share the values of N."""

    def run(visit, right, prepare=lambda client: (), daemons=1, postgres=None):
        victims = []
        for i in range(daemons):
            store = another_database(postgres) if postgres else tmp_path / f"{i}.db"
            victims.append(Victim(start, store, tmp_path / f"{i}.count", monkeypatch))
        with ThreadPoolExecutor(daemons) as pool:
            sweeps = [
                pool.submit(victim.sweep, visit, right, prepare, itertools.count(first, daemons))
                for first, victim in enumerate(victims, 1)
            ]
        assert sum(sweep.result() for sweep in sweeps) > 0

    return run


def another_database(postgres):
    name = f"scarce_{uuid.uuid4().hex}"
    postgres.run(f"CREATE DATABASE {name}")
    return str(postgres).replace("@/postgres?", f"@/{name}?")


def submit(client):
    return "/v1/jobs/" + client.json("POST", "/v1/jobs", JOB)["id"]


def finished_job(client):
    url = submit(client)
    client.call("GET", url + RESULT)
    return (url,)


def test_a_solve_fails_cleanly(sweep):
    sweep(lambda client: client.json("POST", "/v1/solve", JOB)["u"], [1, 0])


def test_a_packed_and_streamed_solve_fails_cleanly(sweep):
    headers = {"Accept": "application/x-ndjson", "Content-Encoding": "gzip"}
    request = "POST", "/v1/solve", gzip.compress(encode(JOB)), headers
    sweep(lambda client: client.last_event(*request)["result"]["u"], [1, 0])


def test_a_stored_job_fails_cleanly(sweep, store):
    def visit(client):
        return client.json("GET", submit(client) + RESULT)["u"]

    sweep(visit, [1, 0], daemons=8, postgres=store if store.kind == "postgres" else None)


def test_each_use_of_a_stored_job_fails_cleanly(sweep):
    def visit(client, url):
        return (
            client.last_event("GET", url + "/events")["result"]["u"],
            client.json("POST", url + "/predict", {"X": [[2, 5]]})["predictions"],
            np.load(io.BytesIO(client.call("GET", url + "/result?format=npy"))).tolist(),
            client.json("POST", url + "/cancel")["state"],
            len(client.json("GET", "/v1/jobs?limit=1")["jobs"]),
        )

    sweep(visit, ([1, 0], [12], [1, 0], "finished", 1), functools.cache(finished_job))


def test_a_deletion_fails_cleanly(sweep):
    sweep(lambda client, url: client.call("DELETE", url), b"", finished_job, daemons=4)


def test_an_upload_and_a_job_on_it_fail_cleanly(sweep):
    serial = itertools.count()  # a file that the daemon knows would take a shorter way

    def visit(client):
        table = "a,b,y\n1,1,12.5\n1,-1,11.5\n-1,1,8.5\n-1,-1,7.5\n".replace("b", f"b{next(serial)}")
        dataset = client.json("POST", "/v1/datasets", table.encode())["id"]
        problem = {"type": "regression", "table": dataset, "response": "y"}
        return client.json("POST", "/v1/solve", JOB | {"problem": problem})["u"]

    sweep(visit, [1, 0], daemons=4)
