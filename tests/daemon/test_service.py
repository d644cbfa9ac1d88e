"""The routes, the queue and the limits."""

import http.client
import select
import socket
import time

import pytest

from certificate import certify
from harness import Reply, decode, encode, regression
from service_jobs import (
    ENDLESS,
    NDJSON,
    QUICK,
    lasting,
    next_iteration,
    occupy,
    padded,
    refused_start,
)

NO_JOB = "/v1/jobs/" + "0" * 32


def send(riata, head, body=b""):
    """Sends a request as it is written, and returns the open socket."""
    client = socket.create_connection(("127.0.0.1", riata.port), timeout=60)
    client.sendall(f"{head}\r\nHost: localhost\r\n\r\n".encode() + body)
    return client


def begin_solve(riata, job):
    body = encode(job)
    return send(riata, f"POST /v1/solve HTTP/1.1\r\nContent-Length: {len(body)}", body)


def await_status(status, ask):
    deadline = time.monotonic() + 30
    while (reply := ask()).status != status:
        assert time.monotonic() < deadline, reply.body
        time.sleep(0.01)
    return reply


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
    with send(riata, f"GET {url}/result?wait=100 HTTP/1.1") as waiter:
        assert riata.delete(url).status == 204
        assert waiter.recv(12) == b"HTTP/1.1 404"
    certify(QUICK, riata.solve(QUICK))


def test_a_time_limit_ends_a_job(riata):
    assert riata.solve(lasting(0.2))["status"] == "time_limit"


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
    with begin_solve(riata, ENDLESS) as first, begin_solve(riata, ENDLESS) as second:
        (refused,), _, _ = select.select([first, second], [], [], 60)
        assert refused.recv(12) == b"HTTP/1.1 429"  # so the other has the last place
    await_status(202, lambda: riata.post("/v1/jobs", QUICK))


def test_a_full_queue_pushes_back_and_probes_still_answer(start):
    riata = start("--workers", 1, "--queue-limit", 2)
    blocker = occupy(riata)
    waiting = [riata.submit(QUICK) for _ in range(2)]
    for route in ("/v1/jobs", "/v1/solve"):
        refused = riata.post(route, QUICK)
        assert "--queue-limit" in refused.problem(429)["detail"]
        assert int(refused.headers["Retry-After"]) >= 1
    assert riata.get("/healthz").status == 200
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
    refused = riata.post("/v1/solve", regression(vast, [1, 2], {"w": 1}))
    assert "--max-job-memory" in refused.problem(413)["detail"]


@pytest.mark.parametrize("declared", ["2000\r\nExpect: 100-continue", "100000000000"])
def test_a_body_declared_too_large_is_refused_before_it_is_sent(start, declared):
    riata = start("--max-body", "1K")
    with send(riata, f"POST /v1/jobs HTTP/1.1\r\nContent-Length: {declared}") as client:
        assert client.recv(12) == b"HTTP/1.1 413"


def test_a_stalled_upload_holds_up_nobody(start):
    riata = start("--workers", 1, "--queue-limit", 0)
    with send(riata, "POST /v1/solve HTTP/1.1\r\nContent-Length: 9000000", b" " * 4_000_000):
        certify(QUICK, riata.solve(QUICK))


def test_an_abandoned_upload_is_let_go_without_waiting_for_a_timeout(riata):
    for _ in range(5):
        with send(riata, "POST /v1/solve HTTP/1.1\r\nContent-Length: 9000", b"{") as client:
            client.shutdown(socket.SHUT_WR)
            assert client.recv(1) == b""


def test_other_sites_cannot_use_a_local_daemon(riata):
    riata.post("/v1/solve", QUICK, {"Origin": "https://site.example"}).problem(403)
    riata.get("/v1/jobs", {"Host": "site.example"}).problem(403)
    own = {"Origin": f"http://127.0.0.1:{riata.port}"}
    certify(QUICK, riata.post("/v1/solve", QUICK, own).json())


@pytest.mark.parametrize(
    "method, path, allowed",
    [
        ("GET", "/v1/solve", "POST"),
        ("GET", "/v1/jobs", "POST"),
        ("POST", "/healthz", "GET, HEAD"),
        ("PUT", NO_JOB, "GET, HEAD, DELETE"),
        ("GET", NO_JOB + "/cancel", "POST"),
    ],
)
def test_a_wrong_method_is_told_the_right_ones(riata, method, path, allowed):
    reply = Reply(riata.open(method, path))
    assert reply.problem(405) and reply.headers["Allow"] == allowed


@pytest.mark.parametrize(
    "request_line",
    [
        *(f"GET {NO_JOB}{tail}" for tail in ("", "?wait=60", "/result", "/events", "0", "/x")),
        f"POST {NO_JOB}/cancel",
        f"DELETE {NO_JOB}",
        "GET /v1/jobs/%ff%22%0a",
        "GET /v1/jobs//result",
    ],
)
def test_what_does_not_exist_is_404(riata, request_line):
    Reply(riata.open(*request_line.split())).problem(404)


def test_head_gives_the_headers_of_get_and_keeps_the_connection_usable(riata):
    url = riata.submit(QUICK)
    riata.result(url)
    connection = http.client.HTTPConnection("127.0.0.1", riata.port, timeout=60)
    for path in ("/healthz", url, url + "/result", url + "/events", NO_JOB):
        replies = []
        for method in ("HEAD", "GET"):
            connection.request(method, path)
            replies.append(Reply(connection.getresponse()))
        head, get = replies
        assert (head.status, head.body) == (get.status, b"") and get.body
        assert head.headers["Content-Type"] == get.headers["Content-Type"]


@pytest.mark.parametrize(
    "path, word",
    [
        ("/healthz?verbose", "verbose"),
        (NO_JOB + "?wiat=1", "wait"),
        (NO_JOB + "?wait=soon", "soon"),
        (NO_JOB + "?wait=-1", "seconds"),
        (NO_JOB + "?wait=nan", "seconds"),
        (NO_JOB + "?wait", "seconds"),
        (NO_JOB + "?wait=1&wait=2", "twice"),
        (NO_JOB + "/events?wait=1", "after"),
        (NO_JOB + "/events?after=1.5", "1.5"),
        (NO_JOB + "/events?after=" + "9" * 30, "999"),
    ],
)
def test_a_bad_query_is_refused(riata, path, word):
    assert word in riata.get(path).problem(400)["detail"]


@pytest.mark.parametrize(
    "method, path, headers",
    [
        *(("GET", path, {}) for path in ("/", "/v1/openapi.json")),
        ("GET", "/v1/jobs?limit=3", {}),
        ("GET", NO_JOB + "/result?format=csv", {}),
        ("POST", NO_JOB + "/predict", {}),
        ("POST", "/v1/datasets", {}),
        ("POST", "/v1/jobs", {"Idempotency-Key": '"k"'}),
    ],
)
def test_what_this_version_lacks_is_refused_as_such(riata, method, path, headers):
    reply = Reply(riata.open(method, path, QUICK, headers))
    assert "not in this version" in reply.problem(400, 404, 405, 415)["detail"]


@pytest.mark.parametrize(
    "flag, value, word",
    [
        ("--host", "not-loopback.invalid", "loopback"),
        ("--token-file", "missing", "--token-file"),
        ("--workers", 0, "--workers"),
    ],
)
def test_a_bad_flag_stops_the_start(tmp_path, flag, value, word):
    status, message = refused_start(tmp_path / "riata.db", flag, value)
    assert status == 2 and word in message and not any(tmp_path.iterdir())


def test_a_port_in_use_is_named(riata, tmp_path):
    status, message = refused_start(tmp_path / "riata.db", "--port", riata.port)
    assert status == 1 and str(riata.port) in message and "--port" in message


def test_a_variable_stands_for_a_flag(start, monkeypatch):
    monkeypatch.setenv("RIATA_MAX_BODY", "10")
    start().post("/v1/solve", QUICK).problem(413)


@pytest.mark.parametrize("flag", [["--max-body", "10"], ["--max-body=10"]])
def test_a_flag_wins_even_over_a_variable_that_makes_no_sense(start, monkeypatch, flag):
    monkeypatch.setenv("RIATA_MAX_BODY", "plenty")
    start(*flag).post("/v1/solve", QUICK).problem(413)


def test_sigterm_at_any_moment_and_repeated_ends_the_daemon_cleanly(start):
    process = start().process
    while process.poll() is None:
        process.terminate()
        time.sleep(0.001)
    assert process.returncode == 0
