"""What the daemon costs: its peak memory, the price of a request, and the gain of a second worker.

    /usr/bin/python3 bench/service.py [memory] [requests] [workers]

Each figure is a ratio of two measurements of the same run. $RIATA names the binary, and
`requests` needs wrk. The exit status is 1 if a figure misses its goal.
"""

import argparse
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

from harness import Daemon, encode, regression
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


def verdict(line: str, goal: str, met: bool) -> bool:
    print(f"{line} (goal: {goal}){'' if met else ': MISSED'}", flush=True)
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
    print(f"dense 2,000 x 5,000: body {len(body) / 1e6:.0f} MB, matrix {X.nbytes / 1e6:.0f} MB")
    met = True
    for route, solve in {"/v1/solve": solve_directly, "/v1/jobs": solve_stored}.items():
        with daemon() as riata:
            assert solve(riata, body)["status"] == "converged"
            status = Path(f"/proc/{riata.process.pid}/status").read_text()
        peak = 1024 * number_after("VmHWM", status)
        matrices = (peak - len(body)) / X.nbytes
        line = f"peak by {route}: {peak / 1e6:.0f} MB, the body and {matrices:.2f} matrices"
        met &= verdict(line, "under 3", matrices < 3)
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
    line = f"requests a second: /healthz {probes:,.0f}, /v1/solve {jobs:,.0f}, {jobs / probes:.2f}"
    return verdict(line, "0.25 or more", jobs >= probes / 4)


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
    line = f"jobs a second: one worker {one:.1f}, two {two:.1f}, {two / one:.2f} times"
    return verdict(line, "1.8 or more", two >= 1.8 * one)


def main() -> int:
    parts = {part.__name__: part for part in (memory, requests, workers)}
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(parts)}; all by default")
    names = parser.parse_args().parts or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"there is no part {unknown.pop()}; choose from {', '.join(parts)}")
    met = [parts[name]() for name in names]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
