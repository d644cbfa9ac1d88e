"""Each limit refuses, names its flag, and leaves the daemon serving."""

import gzip
import os
import select
import socket
import time
from contextlib import ExitStack, suppress

import numpy as np
import pytest
import scipy.sparse as sp

from certificate import certify
from harness import encode, eventually, inverse, regression
from service_jobs import (
    ENDLESS,
    NDJSON,
    QUICK,
    allow_many_files,
    events_of,
    next_iteration,
    occupy,
    padded,
    refused_start,
)

PROBES = ("/healthz", "/readyz", "/metrics")
LONG_PATH = {  # its result is more than the sockets' buffers hold
    **inverse(sp.identity(2000, format="csr"), np.sqrt(np.arange(2000))),
    "select": {"rule": "path", "count": 200},
}


def wide(columns):
    """A small body, for which the solver needs some 450 bytes a column."""
    X = {"format": "coo", "shape": [2, columns], "row": [0], "col": [0], "data": [1]}
    return regression(X, [1, 2], {"w": 0.1})


def trickle_until_closed(client):
    def is_closed():
        client.sendall(b"x")
        return select.select([client], [], [], 0.05)[0] and not client.recv(1)

    with suppress(ConnectionError):
        eventually(is_closed)


def test_a_full_queue_pushes_back_and_probes_still_answer(start):
    riata = start("--workers", 1, "--queue-limit", 2)
    blocker = occupy(riata)
    waiting = [riata.submit(QUICK) for _ in range(2)]
    for route in ("/v1/jobs", "/v1/solve"):
        refused = riata.post(route, QUICK)
        assert "--queue-limit" in refused.problem(429)["detail"]
        assert int(refused.headers["Retry-After"]) >= 1
    assert {riata.get(path).status for path in PROBES} == {200}
    riata.post(blocker + "/cancel")
    for url in waiting:
        certify(QUICK, riata.result(url))


def test_one_client_in_turn_never_finds_the_queue_full(start):
    riata = start("--workers", 1, "--queue-limit", 0)
    for _ in range(20):
        riata.solve(QUICK)
        riata.post("/v1/solve", b"{").problem(400)
        riata.result(riata.submit(QUICK))


def test_size_limits_name_their_flags(start):
    riata = start("--max-body", 100_000, "--max-job-memory", 50_000_000)
    certify(QUICK, riata.solve(padded(QUICK, 100_000)))
    certify(QUICK, riata.solve(iter([encode(QUICK), b" " * 50_000])))  # chunked
    for body in (padded(QUICK, 100_001), padded(QUICK, 20_000_000), iter([b" " * 50_000] * 4)):
        assert "--max-body" in riata.post("/v1/solve", body).problem(413)["detail"]
    vast = {"format": "coo", "shape": [2, 2_000_000_000], "row": [0], "col": [0], "data": [1]}
    for route in ("/v1/solve", "/v1/jobs"):
        refused = riata.post(route, regression(vast, [1, 2], {"w": 1}))
        assert "--max-job-memory" in refused.problem(413)["detail"]


def test_the_limit_on_a_jobs_memory_holds_while_it_is_solved(start):
    """The path's points have 500 nonzeros each, which nothing told beforehand."""
    riata = start("--max-job-memory", "2M")
    job = inverse(sp.identity(500, format="csr"), np.ones(500))
    job["select"] = {"rule": "path", "count": 200}
    url = riata.submit(job)
    for refused in (riata.post("/v1/solve", job), riata.get(url + "/result?wait=60")):
        assert "--max-job-memory" in refused.problem(413)["detail"]
    assert riata.get(url).json()["state"] == "failed"
    certify(QUICK, riata.solve(QUICK))


def charge_of(riata, job):
    """Starts a job of many megabytes, and returns its URL and what it is charged."""
    url = riata.submit(job)
    next_iteration(riata.open("GET", url + "/events"))
    return url, int(riata.metrics()["riata_memory_bytes"])


def test_jobs_that_do_not_fit_in_memory_together_take_turns(start, tmp_path):
    hilbert = sp.csr_matrix(ENDLESS["problem"]["K"])
    hilbert.resize(40, 40_000)
    large = {**ENDLESS, "problem": {**ENDLESS["problem"], "K": hilbert}}
    roomy = start(store=tmp_path / "roomy.db")
    _, charge = charge_of(roomy, large)
    roomy.stop()
    limit = charge * 8 // 5
    riata = start("--workers", 2, "--max-memory", limit)
    first, _ = charge_of(riata, large)
    second = riata.submit({**large, "limits": {"iterations": 1}})
    riata.get(second + "/result?wait=0.3").problem(409)
    assert riata.metrics()["riata_memory_bytes"] <= limit
    assert riata.get(first).json()["state"] == "running"
    riata.delete(first)
    assert riata.result(second)["status"] == "iteration_limit"


def test_the_workers_follow_the_cpus_that_the_daemon_may_use(start):
    """A cgroup's quota counts in the same way; the unit tests of the server read those files."""
    mask = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(mask)})
    try:
        riata = start()
    finally:
        os.sched_setaffinity(0, mask)
    assert riata.metrics()["riata_workers"] == 1


@pytest.mark.parametrize("declared", ["2000\r\nExpect: 100-continue", "100000000000"])
def test_a_body_declared_too_large_is_refused_before_it_is_sent(start, declared):
    riata = start("--max-body", "1K")
    with riata.send(f"POST /v1/jobs HTTP/1.1\r\nContent-Length: {declared}") as client:
        assert client.recv(12) == b"HTTP/1.1 413"


def test_a_stalled_upload_holds_up_nobody(start):
    riata = start("--workers", 1, "--queue-limit", 0)
    with riata.send("POST /v1/solve HTTP/1.1\r\nContent-Length: 9000000", b" " * 4_000_000):
        certify(QUICK, riata.solve(QUICK))


def test_an_abandoned_upload_is_let_go_without_waiting_for_a_timeout(riata):
    for _ in range(5):
        with riata.send("POST /v1/solve HTTP/1.1\r\nContent-Length: 9000", b"{") as client:
            client.shutdown(socket.SHUT_WR)
            assert client.recv(1) == b""


@pytest.mark.parametrize("route", ["/v1/solve", "/v1/jobs", "/v1/datasets"])
def test_the_limit_on_a_body_holds_after_it_is_unpacked(start, route):
    riata, headers = start("--max-body", 5_000_000), {"Content-Encoding": "gzip"}
    fitting, bursting = (gzip.compress(padded(QUICK, n), 1) for n in (5_000_000, 5_000_001))
    assert "--max-body" in riata.post(route, bursting, headers).problem(413)["detail"]
    assert riata.post(route, fitting, headers).status != 413


def test_no_number_of_layers_takes_a_body_past_its_limit(start):
    def packed(body, layers):
        return packed(gzip.compress(body), layers - 1) if layers else body

    riata = start("--max-body", "100K")
    certify(QUICK, riata.solve(packed(encode(QUICK), 2)))
    bursting = packed(padded(QUICK, 200_000), 2)
    assert "--max-body" in riata.post("/v1/solve", bursting).problem(413)["detail"]
    assert "layers" in riata.post("/v1/solve", packed(bursting, 1)).problem(400)["detail"]


def test_unread_results_are_bounded_and_a_stream_waits_for_room(start):
    riata = start("--max-memory", "200M")
    url = riata.submit(LONG_PATH)
    result = riata.get(url + "/result?wait=60")
    with ExitStack() as unread:
        for _ in range(20):
            client = unread.enter_context(riata.send(f"GET {url}/result HTTP/1.1"))
            status = client.recv(12)
        assert status == b"HTTP/1.1 429" and 20 * len(result.body) > 100 << 20
        assert riata.metrics()["riata_memory_bytes"] <= 50 << 20
        certify(QUICK, riata.solve(QUICK))
        stream = riata.open("GET", url + "/events")
        assert stream.status == 200
    assert events_of(stream.read().splitlines()[-1])[0]["result"] == result.json()


def test_bodies_share_one_bound_on_memory_and_pay_it_back(start):
    riata = start("--max-memory", 10_000_000, "--max-body", 8_000_000)
    body = padded(QUICK, 4_000_000)
    with riata.send("POST /v1/solve HTTP/1.1\r\nContent-Length: 8000000", b" " * 7_000_000):
        eventually(lambda: riata.metrics()["riata_memory_bytes"] >= 7_000_000)
        for form in (body, iter([body]), gzip.compress(body, 1)):
            refused = riata.post("/v1/solve", form)
            assert "--max-memory" in refused.problem(429)["detail"]
            assert refused.headers["Retry-After"]
        certify(QUICK, riata.solve(QUICK))
    eventually(lambda: riata.metrics()["riata_memory_bytes"] == 0)
    certify(QUICK, riata.solve(body))


def test_the_limits_on_memory_follow_each_other(start, tmp_path, log):
    start("--max-memory", "300M", log=log).stop()
    start("--max-job-memory", "8T", log=log).stop()
    small, large = log.lines(event="start")
    assert (small["max_body"], small["max_job_memory"]) == (100 << 20, 200 << 20)
    assert (large["max_memory"], large["max_body"]) == ((8 << 40) + (1 << 30), 1 << 30)
    status, message = refused_start(tmp_path / "riata.db", "--max-memory=1M", "--max-body=2M")
    assert status == 2 and "--max-body is above --max-memory" in message


def test_the_longest_run_time_ends_a_job_with_its_best_iterate(start):
    riata = start("--max-run-time", "0.2s")
    for result in (riata.solve(ENDLESS), riata.result(riata.submit(ENDLESS))):
        assert result["status"] == "time_limit" and "--max-run-time" in result["message"]
        assert any(result["u"])


def test_past_the_limit_on_connections_probes_answer_and_others_are_told(start):
    riata = start("--max-connections", 2)
    with (
        riata.send("GET /healthz HTTP/1.1") as first,
        riata.send("GET /healthz HTTP/1.1") as second,
    ):
        assert first.recv(12) == second.recv(12) == b"HTTP/1.1 200"
        assert {riata.get(path).status for path in PROBES} == {200}
        assert "--max-connections" in riata.post("/v1/solve", QUICK).problem(503)["detail"]
        with socket.create_connection(("127.0.0.1", riata.port), timeout=60) as silent:
            assert silent.recv(1) == b""
    eventually(lambda: riata.post("/v1/solve", QUICK).status == 200)


def test_silent_and_trickling_clients_are_cut_off_but_not_one_that_waits(start, log):
    riata = start("--idle-timeout", 1, log=log)
    url = occupy(riata)
    with (
        riata.send(f"GET {url}/result?wait=100 HTTP/1.1") as waiting,
        riata.send("POST /v1/solve HTTP/1.1\r\nContent-Length: 9000000", b" " * 10**6) as body,
        socket.create_connection(("127.0.0.1", riata.port), timeout=60) as silent,
    ):
        trickle_until_closed(body)
        with socket.create_connection(("127.0.0.1", riata.port), timeout=60) as head:
            trickle_until_closed(head)
        assert silent.recv(1) == b""
        riata.post(url + "/cancel")
        assert waiting.recv(12) == b"HTTP/1.1 200"
    (line,) = eventually(lambda: log.lines(status=408))
    assert "--min-upload-rate" in line["detail"]


def test_a_client_that_does_not_take_its_reply_is_cut_off(start, log):
    riata = start("--idle-timeout", 1, log=log)
    with riata.begin("/v1/solve", LONG_PATH, NDJSON):
        (line,) = eventually(lambda: log.lines(path="/v1/solve", cut_short=True))
    assert "--idle-timeout" in line["detail"]
    eventually(lambda: riata.metrics()["riata_memory_bytes"] == 0)


def test_an_upload_that_keeps_its_pace_may_outlast_the_idle_timeout(start):
    def paced():
        yield encode(QUICK)
        for _ in range(25):
            time.sleep(0.1)
            yield b" " * 4096

    certify(QUICK, start("--idle-timeout", 2).solve(paced()))


def test_jobs_finish_beside_a_thousand_streams_of_which_most_are_never_read(start):
    allow_many_files()
    riata = start("--workers", 1, "--quiet")
    blocker = occupy(riata)
    url = riata.submit({**ENDLESS, "limits": {"iterations": 100}})
    with ExitStack() as streams:
        read = [streams.enter_context(riata.open("GET", url + "/events")) for _ in range(100)]
        for _ in range(900):
            unread = streams.enter_context(riata.send(f"GET {url}/events HTTP/1.1"))
        assert unread.recv(12) == b"HTTP/1.1 200"
        assert riata.metrics()["riata_connections"] > 1000
        riata.post(blocker + "/cancel")
        certify(QUICK, riata.solve(QUICK))
        certify(QUICK, riata.result(riata.submit(QUICK)))
        (body,) = {stream.read().replace(b"\n ", b"\n") for stream in read}
        assert events_of(body)[-1]["result"] == riata.result(url)
