"""What the daemon costs in memory and in time.

    /usr/bin/python3 bench/service.py [memory] [requests] [workers] [endurance]

Each figure is a ratio of two measurements of the same run, in a row of a Markdown table. $RIATA
names the binary, and `requests` needs wrk. The exit status is 1 if a figure misses its goal.
"""

import argparse
import http.client
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "daemon"))

from harness import Daemon, Reply, encode, regression
from problems import correlated

ROUNDS = 3  # the two sides of a ratio take turns, so that a drift in the machine hits both
WRK_SECONDS = 3
TINY = regression([[1, 1], [1, -1], [-1, 1], [-1, -1]], [12.5, 11.5, 8.5, 7.5], {"w": 1})


@contextmanager
def daemon(*flags: object) -> Iterator[Any]:
    with tempfile.TemporaryDirectory() as folder:
        riata = Daemon(Path(folder) / "riata.db", *flags, log=subprocess.DEVNULL)
        try:
            yield riata
        finally:
            riata.stop()


def number_after(label: str, text: str) -> float:
    found = re.search(rf"{label}:\s*([\d.]+)", text)
    if not found:
        sys.exit(f"no {label} in:\n{text}")
    return float(found[1])


def memory_of(riata: Any, label: str) -> float:
    return 1024 * number_after(label, Path(f"/proc/{riata.process.pid}/status").read_text())


def verdict(what: str, measured: str, ratio: float, goal: str, met: bool) -> bool:
    print(f"| {what} | {measured} | {ratio:.2f} | {goal}{'' if met else ': MISSED'} |", flush=True)
    return met


def medians(first: Callable[[], float], second: Callable[[], float]) -> tuple[float, float]:
    rounds = [(first(), second()) for _ in range(ROUNDS)]
    return statistics.median(a for a, _ in rounds), statistics.median(b for _, b in rounds)


def solve_directly(riata: Any, body: bytes) -> Any:
    return riata.solve(body)


def solve_stored(riata: Any, body: bytes) -> Any:
    return riata.result(riata.submit(body))


def memory() -> bool:
    X, y = correlated(2000, 5000, 0.6, 50)
    body = encode(regression(X, y, {"w_ratio": 0.01}))
    met = True
    for route, solve in {"/v1/solve": solve_directly, "/v1/jobs": solve_stored}.items():
        with daemon() as riata:
            assert solve(riata, body)["status"] == "converged"
            peak = memory_of(riata, "VmHWM")
        matrices = (peak - len(body)) / X.nbytes
        what = f"peak memory by `{route}` beyond the body, in matrices of 2,000 x 5,000"
        measured = f"{peak / 1e6:.0f} MB; body {len(body) / 1e6:.0f}, matrix {X.nbytes / 1e6:.0f}"
        met &= verdict(what, measured, matrices, "under 3", matrices < 3)
    return met


def request_rate(port: int, path: str, *options: str) -> float:
    url = f"http://127.0.0.1:{port}{path}"
    command = ["wrk", "-t1", "-c64", f"-d{WRK_SECONDS}s", *options, url]
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in report or "Socket errors" in report:
        sys.exit(f"some requests failed:\n{report}")
    return number_after("Requests/sec", report)


def requests() -> bool:
    with daemon() as riata, tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(f"wrk.method = 'POST'\nwrk.body = '{encode(TINY).decode()}'\n")
        script.flush()
        probes, jobs = medians(
            lambda: request_rate(riata.port, "/healthz"),
            lambda: request_rate(riata.port, "/v1/solve", "-s", script.name),
        )
    what, measured = (
        "tiny `/v1/solve` jobs against `/healthz`",
        f"{jobs:,.0f} and {probes:,.0f} a second",
    )
    return verdict(what, measured, jobs / probes, "0.25 or more", jobs >= probes / 4)


def job_rate(workers: int, body: bytes, count: int = 24) -> float:
    with daemon("--workers", workers) as riata, ThreadPoolExecutor(4) as clients:
        start = time.perf_counter()
        replies = list(clients.map(lambda _: riata.post("/v1/solve", body), range(count)))
        seconds = time.perf_counter() - start
    assert all(reply.json()["status"] == "converged" for reply in replies)
    return count / seconds


def workers() -> bool:
    """The job is small to send and long to solve, and keeps to one thread."""
    X, y = correlated(200, 400, 0.9, 30)
    job = regression(X.round(3), y, {"w_ratio": 1e-3})
    body = encode({**job, "method": "fista", "options": {"threads": 1}})
    one, two = medians(lambda: job_rate(1, body), lambda: job_rate(2, body))
    what, measured = "two workers against one", f"{two:.1f} and {one:.1f} jobs a second"
    return verdict(what, measured, two / one, "1.8 or more", two >= 1.8 * one)


def run_small_jobs(port: int, count: int) -> None:
    """Of every 20 jobs one is stored and two are streamed, and each 100 get a new connection."""
    connection, body = http.client.HTTPConnection("127.0.0.1", port), encode(TINY)

    def ask(path: str, data: bytes | None, accept: str = "*/*") -> Any:
        connection.request("POST" if data else "GET", path, data, {"Accept": accept})
        return Reply(connection.getresponse())

    for i in range(count):
        if i % 20 == 0:
            reply = ask(ask("/v1/jobs", body).headers["Location"] + "/result?wait=60", None)
        else:
            reply = ask("/v1/solve", body, "text/event-stream" if i % 20 < 3 else "*/*")
        assert b'"converged"' in reply.body, reply.body
        if i % 100 == 99:
            connection.close()


def endurance() -> bool:
    """The first fifth fills the caches."""
    sizes = []
    with daemon() as riata, ThreadPoolExecutor(4) as clients:
        for _ in range(5):
            list(clients.map(run_small_jobs, [riata.port] * 4, [5000] * 4))
            sizes.append(memory_of(riata, "VmRSS"))
    what = "resident memory after 100,000 small jobs against after 20,000"
    measured = ", ".join(f"{size / 1e6:.1f}" for size in sizes) + " MB, each 20,000 apart"
    return verdict(what, measured, sizes[-1] / sizes[0], "under 1.1", sizes[-1] < 1.1 * sizes[0])


def main() -> int:
    parts = {part.__name__: part for part in (memory, requests, workers, endurance)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all by default")
    names = parser.parse_args().parts or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(parts)}")
    print("| what | measured | ratio | goal |\n| --- | --- | --- | --- |")
    met = [parts[name]() for name in names]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
