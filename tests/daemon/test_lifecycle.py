"""A job from its submission to its end: keys, lists, cancelling, deleting and leaving."""

import select
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import problems
from certificate import certify
from harness import decode, eventually, inverse
from service_jobs import ENDLESS, NDJSON, QUICK, lasting, next_iteration, occupy

BELL = np.exp(-(np.arange(-7, 8) ** 2) / 18)
GAUSSIAN_BLUR = {"operator": "convolution", "kernel": np.outer(BELL, BELL) / BELL.sum() ** 2}
SHARPENING = {  # which no method finishes in time
    **lasting(0.2),
    **inverse(GAUSSIAN_BLUR, problems.deblurring(256)[1], {"w": 1e-9}),
}


def test_a_job_tells_when_it_came_started_and_ended(riata):
    queued = riata.post("/v1/jobs", QUICK).json(202)
    assert (queued["state"], queued["started"], queued["ended"]) == ("queued", None, None)
    job = riata.get(f"/v1/jobs/{queued['id']}?wait=60").json()
    assert queued["created"] == job["created"] <= job["started"] <= job["ended"]
    time.strptime(job["ended"], "%Y-%m-%dT%H:%M:%S.%fZ")


def test_cancel_keeps_the_iterate(riata):
    url = riata.submit(ENDLESS)
    stream = riata.open("GET", url + "/events")
    next_iteration(stream)
    assert riata.get(url + "?wait=0.1").json()["state"] == "running"
    riata.get(url + "/result").problem(409)
    riata.get(url + "/result?wait=0.1").problem(409)
    assert riata.post(url + "/cancel").status == riata.post(url + "/cancel").status == 200
    result = decode(stream.read().splitlines()[-1])["result"]
    assert result["status"] == "cancelled" and any(result["u"])
    assert riata.get(url).json()["state"] == "cancelled" and riata.result(url) == result


def test_cancelling_a_finished_job_changes_nothing(riata):
    url = riata.submit(QUICK)
    result = riata.result(url)
    assert riata.post(url + "/cancel").json()["state"] == "finished"
    assert riata.result(url) == result


def test_a_waiting_job_is_cancelled_at_its_start_while_the_worker_stays_busy(start):
    riata = start("--workers", 1)
    blocker, waiting = occupy(riata), riata.submit({**QUICK, "start": [1, 2, 3]})
    riata.post(waiting + "/cancel")
    result = riata.result(waiting)
    assert (result["status"], result["u"]) == ("cancelled", [1, 2, 3])
    assert riata.get(blocker).json()["state"] == "running"


def test_delete_frees_the_worker_and_answers_those_who_wait(start):
    riata = start("--workers", 1)
    url = occupy(riata)
    with riata.send(f"GET {url}/result?wait=100 HTTP/1.1") as waiter:
        assert riata.delete(url).status == 204
        assert waiter.recv(12) == b"HTTP/1.1 404"
    certify(QUICK, riata.solve(QUICK))


@pytest.mark.parametrize("method", ["auto", "fista", "hybrid"])
def test_a_time_limit_ends_a_job(riata, method):
    assert riata.solve({**SHARPENING, "method": method})["status"] == "time_limit"


def test_a_streaming_client_that_leaves_frees_its_worker(start):
    riata = start("--workers", 1)
    stream = riata.open("POST", "/v1/solve", ENDLESS, {**NDJSON, "Connection": "close"})
    next_iteration(stream)
    stream.close()
    certify(QUICK, riata.get(riata.submit(QUICK) + "/result?wait=30").json())


@pytest.mark.parametrize("waiting", [0, 1], ids=["running", "queued"])
def test_a_silent_client_that_leaves_frees_its_place(start, waiting):
    riata = start("--workers", 1, "--queue-limit", waiting)
    if waiting:
        occupy(riata)
    with riata.begin("/v1/solve", ENDLESS) as first, riata.begin("/v1/solve", ENDLESS) as second:
        (refused,), _, _ = select.select([first, second], [], [], 60)
        assert refused.recv(12) == b"HTTP/1.1 429"  # so the other has the last place
    eventually(lambda: riata.post("/v1/jobs", QUICK).status == 202)


def test_a_repeated_key_gives_the_same_job_quoted_or_not(riata):
    keys = [{"Idempotency-Key": key} for key in ('"k1"', "k1") * 4]
    with ThreadPoolExecutor(len(keys)) as pool:
        (url,) = set(pool.map(lambda key: riata.submit(QUICK, key), keys))
    riata.result(url)
    repeat = riata.post("/v1/jobs", QUICK, keys[0])
    assert (repeat.json(202)["state"], repeat.headers["Location"]) == ("finished", url)
    riata.post("/v1/jobs", {**QUICK, "penalty": {"w": 1}}, keys[0]).problem(422)
    assert riata.submit(QUICK, {"Idempotency-Key": "k" * 255}) != url
    for key in ('""', "k" * 256):
        assert (
            "255" in riata.post("/v1/jobs", QUICK, {"Idempotency-Key": key}).problem(400)["detail"]
        )


def test_jobs_are_listed_newest_first_in_pages_that_new_jobs_do_not_shift(start):
    riata = start("--workers", 1)
    urls = [occupy(riata)] + [riata.submit(QUICK) for _ in range(4)]
    first = riata.get("/v1/jobs?limit=3").json()
    riata.submit(QUICK)
    second = riata.get(f"/v1/jobs?limit=3&cursor={first['next']}").json()
    assert first["jobs"] + second["jobs"] == [riata.get(url).json() for url in urls[::-1]]
    assert second["next"] is None
    assert riata.get("/v1/jobs?state=running").json() == {"jobs": second["jobs"][-1:], "next": None}
    assert len(riata.get("/v1/jobs?limit=99999&state=queued").json()["jobs"]) == 5
