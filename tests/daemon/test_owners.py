"""Tokens, and what each owner may see."""

import signal
from contextlib import ExitStack

import pytest

from certificate import certify
from harness import encode, eventually, npy, regression
from service_jobs import ENDLESS, QUICK, allow_many_files, lasting, refused_start

SECRET_A, SECRET_B = "a1" * 16, "b2:=" * 8
LINES = f"# the team\nZoë:{SECRET_A}\n\n  bo : {SECRET_B} \n"


def bearing(secret):
    return {"Authorization": f"Bearer {secret}"}


A, B = bearing(SECRET_A), bearing(SECRET_B)


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "tokens").write_text(LINES)
    return tmp_path / "tokens"


def admits(riata, headers):
    return riata.get("/v1/jobs", headers).status == 200


def waiting_jobs(riata):
    metrics = riata.metrics()
    return metrics["riata_jobs_queued"] + metrics["riata_solves_queued"]


def test_owners_see_only_their_own(start, tokens):
    riata = start("--token-file", tokens)
    X, y = QUICK["problem"]["X"], QUICK["problem"]["y"]
    url = riata.submit(QUICK, A)
    dataset = riata.post("/v1/datasets", npy(X), A).json(201)["id"]
    certify(QUICK, riata.get(url + "/result?wait=60", A).json())
    for path in (url, url + "/result", url + "/result?format=csv", url + "/events"):
        riata.get(path, B).problem(404)
    riata.post(url + "/cancel", b"", B).problem(404)
    riata.post(url + "/predict", {"X": X}, B).problem(404)
    riata.get("/v1/datasets/" + dataset, B).problem(404)
    for path in (url, "/v1/datasets/" + dataset):
        riata.delete(path, B).problem(404)
        assert riata.get(path, A).status == 200
    assert riata.get("/v1/jobs", B).json()["jobs"] == []
    assert riata.get("/v1/datasets", B).json()["datasets"] == []
    started = {**QUICK, "start": {"job": url.rsplit("/", 1)[1]}}
    for job in (regression({"dataset": dataset}, y, {"w": 1}), started):
        assert riata.post("/v1/solve", job, A).status == 200
        riata.post("/v1/solve", job, B).problem(422)


def test_owners_share_neither_a_key_nor_a_file(start, tokens):
    riata, key = start("--token-file", tokens), {"Idempotency-Key": "k"}
    assert riata.submit(QUICK, A | key) != riata.submit(QUICK, B | key)
    a, b = (riata.post("/v1/datasets", npy([1.0]), who).headers["Location"] for who in (A, B))
    assert riata.delete(a, A).status == 204 and riata.get(b, B).status == 200


def test_only_a_whole_secret_is_a_token_and_probes_need_none(start, tokens):
    riata = start("--token-file", tokens)
    wrong = ["", SECRET_A[:-1], SECRET_A + "1", SECRET_A.upper(), f"bo:{SECRET_B}"]
    for headers in ({}, {"Authorization": SECRET_A}, *map(bearing, wrong)):
        reply = riata.post("/v1/solve", QUICK, headers)
        assert reply.problem(401) and reply.headers["WWW-Authenticate"].startswith("Bearer")
    assert admits(riata, {"Authorization": f"bearer  {SECRET_A} "})
    assert {riata.get(path).status for path in ("/healthz", "/readyz", "/metrics")} == {200}


def test_the_log_names_the_owner_and_never_a_secret(start, tokens, log):
    riata = start("--token-file", tokens, log=log)
    riata.post("/v1/solve", QUICK, A).json()
    riata.get("/v1/jobs", bearing(SECRET_A + "x")).problem(401)
    riata.get(f"/v1/jobs?token={SECRET_A}").problem(401)
    riata.get(f"/v1/jobs?cursor={SECRET_A}", A).problem(400)
    riata.stop()
    assert log.lines(event="job", owner="Zoë") and log.lines(path="/v1/solve", owner="Zoë")
    assert SECRET_A not in log.path.read_text()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_token_file_may_come_from_windows(start, tokens, encoding):
    tokens.write_bytes(LINES.split("\n", 1)[1].replace("\n", "\r\n").encode(encoding))
    riata = start("--token-file", tokens)
    assert admits(riata, A) and admits(riata, B)


@pytest.mark.parametrize(
    "line, word",
    [
        (SECRET_A.encode(), "colon"),
        (b":" + SECRET_A.encode(), "empty"),
        (b"cy:", "empty"),
        (b"c" * 65 + b":x", "64 bytes"),
        ("René:x".encode("cp1252"), "UTF-8"),
        (b"cy:secret # until May", "comment"),
        (b"cy:" + SECRET_A.encode(), "line 2"),
    ],
)
def test_a_fault_in_the_token_file_is_named_by_line_and_not_quoted(tmp_path, tokens, line, word):
    tokens.write_bytes(LINES.encode() + line)
    status, message = refused_start(tmp_path / "riata.db", "--token-file", tokens)
    assert status == 2 and "line 5" in message and word in message and SECRET_A not in message


@pytest.mark.parametrize("content, word", [(b"", "no token"), (b"ab:c\0\nd:e", "not text")])
def test_a_token_file_without_tokens_stops_the_start(tmp_path, tokens, content, word):
    tokens.write_bytes(content)
    status, message = refused_start(tmp_path / "riata.db", "--token-file", tokens)
    assert status == 2 and word in message


def test_a_changed_token_file_is_taken_up_unless_it_is_faulty(start, tokens, log):
    riata = start("--token-file", tokens, log=log)
    url, renewed = riata.submit(QUICK, A), bearing("c3" * 16)
    replacement = tokens.with_name("new")
    replacement.write_text(f"Zoë:{'c3' * 16}")
    replacement.replace(tokens)
    eventually(lambda: not admits(riata, A))
    assert riata.get(url, renewed).status == 200
    replacement.write_text("no colon")
    replacement.replace(tokens)
    log.await_message("line 1")
    assert admits(riata, renewed)
    tokens.write_text("")
    eventually(lambda: not admits(riata, renewed))


def test_sighup_reads_the_token_file_again(start, tokens, log):
    riata = start("--token-file", tokens, log=log)
    riata.process.send_signal(signal.SIGHUP)
    log.await_message("read again")
    assert admits(riata, A)


def test_a_host_outside_loopback_needs_tokens_or_no_auth(riata, tmp_path, tokens):
    """The port is taken, so a daemon that passes the check still listens nowhere."""
    everywhere = tmp_path / "riata.db", "--host", "0.0.0.0", "--port", riata.port
    status, message = refused_start(*everywhere)
    assert status == 2 and "--token-file" in message and "--no-auth" in message
    for leave in ("--no-auth", f"--token-file={tokens}"):
        status, message = refused_start(*everywhere, leave)
        assert status == 1 and "cannot listen" in message
    status, message = refused_start(*everywhere, "--no-auth", "--token-file", tokens)
    assert status == 2 and "contradict" in message


@pytest.mark.parametrize(
    "count, crowded, lone",
    [
        (1000, "/v1/jobs", "/v1/jobs"),
        (1000, "/v1/solve", "/v1/solve"),
        (20, "/v1/jobs", "/v1/solve"),
        (20, "/v1/solve", "/v1/jobs"),
    ],
)
def test_one_owners_many_jobs_do_not_starve_anothers_one(start, tokens, log, count, crowded, lone):
    allow_many_files()
    riata = start("--token-file", tokens, "--workers", 1, "--queue-limit", count, log=log)
    blocker = riata.submit(ENDLESS, A)
    eventually(lambda: riata.get(blocker, A).json()["state"] == "running")
    body = encode(lasting(0.1, size=12))
    with ExitStack() as crowd:
        for _ in range(count):
            crowd.enter_context(riata.begin(crowded, body, A))
        eventually(lambda: waiting_jobs(riata) == count)
        riata.post(lone, QUICK, A).problem(429)
        with riata.begin(lone, QUICK, B):
            eventually(lambda: waiting_jobs(riata) == count + 1)
            riata.delete(blocker, A)
            eventually(lambda: log.lines(event="job", owner="bo", outcome="converged"))
    ended = [job["owner"] for job in log.lines(event="job") if job["outcome"] != "cancelled"]
    assert ended.index("bo") <= 2  # a stored job joins the round after the one under way
