"""--max-memory also holds for what small requests make large: data sets, designs and replies."""

import gzip

import numpy as np
import pytest

from certificate import certify
from harness import eventually, npy, regression
from service_jobs import ENDLESS, NDJSON, QUICK, next_iteration, occupy

ROWS = 20_000
Y = np.arange(ROWS) % 7


def matrix(seed, columns=25):
    """Of 4 MB."""
    return np.random.default_rng(seed).integers(0, 2, (ROWS, columns)).astype(float)


def on(dataset):
    return regression({"dataset": dataset}, Y, {"w": 0.01})


def charged(riata):
    return riata.metrics()["riata_memory_bytes"]


def hold(riata, size):
    """An upload that stalls, once it has taken that much of the memory."""
    client = riata.send(f"POST /v1/solve HTTP/1.1\r\nContent-Length: {size + 1}", b" " * size)
    eventually(lambda: charged(riata) >= size)
    return client


def assert_is_short(reply):
    assert "--max-memory" in reply.problem(429)["detail"]


def test_waiting_jobs_share_their_data_sets_and_those_stay_charged(start):
    riata = start("--workers", 1, "--max-memory", 24_000_000)
    datasets = [riata.upload(npy(matrix(seed))) for seed in range(7)]
    blocker = occupy(riata)
    replies = [riata.open("POST", "/v1/solve", on(dataset), NDJSON) for dataset in datasets]
    statuses = [reply.status for reply in replies]
    assert set(statuses) == {200, 429}
    assert 4_000_000 * statuses.count(200) <= charged(riata) <= 24_000_000
    sharing = riata.open("POST", "/v1/solve", on(datasets[0]), NDJSON)
    assert sharing.status == 200
    assert riata.delete("/v1/datasets/" + datasets[0]).status == 204
    assert charged(riata) >= 4_000_000 * statuses.count(200)
    riata.delete(blocker)
    for reply in [*replies, sharing]:
        assert reply.status == 429 or b'"converged"' in reply.read()
    certify(regression(matrix(6), Y, {"w": 0.01}), riata.solve(on(datasets[6])))


def test_a_small_file_is_not_parsed_into_memory_that_others_hold(start):
    riata = start("--max-memory", 24_000_000, "--max-body", 22_000_000)
    packed = gzip.compress(npy(matrix(0)), 1)
    with hold(riata, 20_000_000):
        assert_is_short(riata.post("/v1/datasets", packed))
        certify(QUICK, riata.solve(QUICK))
    eventually(lambda: charged(riata) == 0)
    assert riata.post("/v1/datasets", packed).json(201)["shape"] == [ROWS, 25]


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/jobs", "predict"])
def test_nor_is_a_small_body(start, route):
    riata = start("--max-memory", 24_000_000, "--max-body", 22_000_000)
    X = matrix(0).astype(int)
    body = regression(X, Y, {"w": 0.01})
    if route == "predict":
        url = riata.submit(body)
        riata.result(url)
        route, body = url + "/predict", {"X": X}
    with hold(riata, 20_000_000):
        assert_is_short(riata.post(route, body))
    eventually(lambda: charged(riata) == 0)
    assert riata.post(route, body).status in (200, 202)


def test_a_stored_job_runs_although_its_data_set_does_not_fit_just_now(start):
    flags = ("--workers", 1, "--max-memory", 24_000_000, "--max-body", 22_000_000)
    riata = start(*flags)
    blocker = riata.submit(ENDLESS)
    next_iteration(riata.open("GET", blocker + "/events"))
    url = riata.submit(on(riata.upload(npy(matrix(0)))))
    with hold(riata, 20_000_000):
        riata.delete(blocker)
        certify(regression(matrix(0), Y, {"w": 0.01}), riata.result(url))


def test_a_file_that_unpacks_past_the_limit_names_its_flag(start):
    refused = start("--max-job-memory", "3M").post("/v1/datasets", gzip.compress(npy(matrix(0)), 1))
    assert "--max-job-memory" in refused.problem(413)["detail"]
