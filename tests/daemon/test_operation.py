"""Metrics, the log, the drain, and the health command."""

import re
import signal
import socket
import subprocess

import pytest

from certificate import certify
from harness import RIATA, ROOT, Reply, encode, eventually
from service_jobs import QUICK, lasting, occupy

MANUAL, ROUTES = ROOT / "docs" / "operation.md", ROOT / "docs" / "daemon.md"
SAMPLE = re.compile(r'(riata_\w+?)(_bucket|_sum|_count)?(\{(\w+="[^"]*",?)+\})? [\d.e+-]+')


def requests_of(method, route, status):
    return f'riata_http_requests_total{{method="{method}",route="{route}",status="{status}"}}'


def health(port, *flags):
    return subprocess.run([RIATA, "health", "--port", str(port), *flags], check=False).returncode


def test_metrics_count_jobs_by_outcome_and_time(start):
    riata = start()
    riata.solve(QUICK)
    riata.result(riata.submit(QUICK))
    riata.solve(lasting(0.11))
    eventually(lambda: riata.metrics()["riata_job_solve_seconds_count"] == 3)
    metrics = riata.metrics()
    assert metrics['riata_jobs_total{outcome="converged"}'] == 2
    assert metrics['riata_jobs_total{outcome="time_limit"}'] == 1
    assert metrics['riata_jobs_total{outcome="failed"}'] == 0
    buckets = [n for name, n in metrics.items() if name.startswith("riata_job_solve_seconds_b")]
    assert buckets == sorted(buckets) and buckets[-1] == 3
    assert metrics['riata_job_solve_seconds_bucket{le="0.1"}'] <= 2
    assert metrics["riata_job_solve_seconds_sum"] >= 0.11
    assert metrics[requests_of("POST", "/v1/solve", 200)] == 2
    assert metrics[requests_of("GET", "/v1/jobs/{id}/result", 200)] == 1


def test_metrics_show_the_depth_of_the_queue(start):
    riata = start("--workers", 1)
    occupy(riata)
    for _ in range(2):
        riata.submit(QUICK)
    depths = {"riata_jobs_queued": 2, "riata_solves_queued": 1, "riata_jobs_running": 1}
    with riata.begin("/v1/solve", QUICK):
        eventually(lambda: depths.items() <= riata.metrics().items())


def test_no_path_or_method_adds_a_series(start):
    riata = start()
    for i in range(10):
        Reply(riata.open(f"METHOD{i}", f"/path{i}"))
        riata.get(f"/v1/jobs/{i}")
    series = {name: n for name, n in riata.metrics().items() if "requests_total" in name}
    assert series == {
        requests_of("other", "other", 404): 10,
        requests_of("GET", "/v1/jobs/{id}", 404): 10,
    }


def test_every_metric_is_well_formed_and_in_the_manual(riata):
    riata.solve(QUICK)
    reply = riata.get("/metrics")
    assert reply.headers["Content-Type"].startswith("text/plain; version=0.0.4")
    text = reply.body.decode()
    typed = re.findall(r"^# TYPE (\w+) (?:gauge|counter|histogram)$", text, re.MULTILINE)
    sampled = {SAMPLE.fullmatch(line)[1] for line in text.splitlines() if line[0] != "#"}
    assert sorted(typed) == sorted(sampled)
    assert set(re.findall(r"^\| `(riata_\w+)`", MANUAL.read_text(), re.MULTILINE)) == sampled


def test_the_manual_has_exactly_the_flags_of_serve_and_their_defaults():
    usage = subprocess.check_output([RIATA, "serve", "--help"], text=True)
    helps = dict(re.findall(r"^  (--[\w-]+)(.*)", usage, re.MULTILINE))
    cells = dict(re.findall(r"^\| `(--[\w-]+)` \| (.*?) \|", MANUAL.read_text(), re.MULTILINE))
    assert cells.keys() == helps.keys()
    for flag, text in helps.items():
        if default := re.search(r"\(default (\d[\w./]*)", text):
            assert re.match(r"`?([\w./]*)", cells[flag])[1] == default[1], flag


def test_the_manual_has_exactly_the_routes(riata):
    def unnamed(path):
        return re.sub(r"\{id\}|ID|NAME", "*", path)

    rows = re.findall(r"^\| `(GET|POST|DELETE) (.*?)` \|", ROUTES.read_text(), re.MULTILINE)
    paths = riata.get("/v1/openapi.json").json()["paths"]
    assert {(verb, unnamed(path)) for verb, cell in rows for path in cell.split("`, `")} == {
        (verb.upper(), unnamed(path))
        for path in paths
        for verb in paths[path].keys() - {"parameters"}
    }


def test_each_request_and_each_job_has_one_line(start, log):
    riata = start(log=log)
    submitted = riata.post("/v1/jobs", QUICK)
    job = submitted.json(202)["id"]
    riata.result("/v1/jobs/" + job)
    riata.get("/%22%0a%1b%ff%5c")
    riata.stop()
    first, second, third = log.lines(event="request")
    assert (first["method"], first["status"], first["id"]) == ("POST", 202, job)
    assert (first["received"], first["sent"]) == (len(encode(QUICK)), len(submitted.body))
    assert (second["path"], second["client"]) == (f"/v1/jobs/{job}/result", "127.0.0.1")
    assert (third["path"], third["level"]) == ('/"\n\x1b\ufffd\\', "warning")
    (line,) = log.lines(event="job")
    assert (line["id"], line["outcome"], line["attempt"]) == (job, "converged", 1)


def test_quiet_logs_only_what_went_wrong(start, log):
    riata = start("--quiet", "--max-body", "1K", log=log)
    riata.solve(QUICK)
    riata.post("/v1/solve", b" " * 2000)
    riata.stop()
    (line,) = log.lines(event="request") + log.lines(event="job")
    assert line["status"] == 413 and "--max-body" in line["detail"]


def test_a_log_that_nobody_reads_holds_up_nothing(start):
    riata = start(log=subprocess.PIPE)
    for _ in range(300):  # more than the 64 KiB of a pipe
        assert riata.get("/" + "x" * 200).status == 404
    certify(QUICK, riata.solve(QUICK))
    assert riata.stop() == 0


def test_a_drain_fails_readiness_first_and_serves_on(start):
    riata = start("--drain", "1h")
    assert health(riata.port, "--ready") == 0
    riata.process.terminate()
    eventually(lambda: riata.get("/readyz").status == 503)
    reply = riata.post("/v1/solve", QUICK)
    certify(QUICK, reply.json())
    assert reply.headers["Connection"] == "close"
    assert (health(riata.port), health(riata.port, "--ready")) == (0, 1)
    riata.process.send_signal(signal.SIGINT)
    assert riata.process.wait(60) == 0


@pytest.mark.parametrize("drain", [0, 0.1])
def test_sigterm_at_any_moment_and_repeated_ends_the_daemon_cleanly(start, drain):
    process = start("--drain", drain).process
    eventually(lambda: process.terminate() or process.poll() is not None)
    assert process.returncode == 0


def test_health_fails_where_nothing_listens():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert health(unused.getsockname()[1]) == 1
