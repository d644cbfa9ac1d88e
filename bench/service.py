"""What the daemon costs in memory and in time.

    /usr/bin/python3 bench/service.py [memory] [requests] [workers] [endurance] [stored]

Each figure is a ratio of two measurements of the same run, in a row of a Markdown table. $RIATA
names the binary, and `requests` needs wrk. The exit status is 1 if a figure misses its goal.
"""

import argparse
import os
import re
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "daemon"))

from harness import Daemon, encode, regression
from problems import correlated

ROUNDS = 3  # the two sides of a ratio take turns, so that a drift in the machine hits both
WRK_SECONDS = 3
CLIENTS = 8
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


def cpu_seconds(riata: Any) -> float:
    fields = Path(f"/proc/{riata.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def load(riata: Any, path: str, *options: str) -> tuple[float, float]:
    """Requests a second, and the daemon's microseconds of CPU for each."""
    url = f"http://127.0.0.1:{riata.port}{path}"
    command = ["wrk", "-t1", "-c64", f"-d{WRK_SECONDS}s", "--timeout=60s", *options, url]
    before = cpu_seconds(riata)
    report = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    if "Non-2xx" in report or "Socket errors" in report:
        sys.exit(f"some requests failed:\n{report}")
    rate = number_after("Requests/sec", report)
    return rate, 1e6 * (cpu_seconds(riata) - before) / (rate * WRK_SECONDS)


def requests() -> bool:
    """With the full log and the metrics, as the daemon runs by default."""
    with daemon() as riata, tempfile.NamedTemporaryFile("w", suffix=".lua") as script:
        script.write(f"wrk.method = 'POST'\nwrk.body = '{encode(TINY).decode()}'\n")
        script.flush()
        rounds = [
            (*load(riata, "/v1/solve", "-s", script.name), *load(riata, "/healthz"))
            for _ in range(ROUNDS)
        ]
    jobs, job_cpu, probes, probe_cpu = (float(statistics.median(x)) for x in zip(*rounds))
    what = "tiny `/v1/solve` jobs against `/healthz`"
    measured = (
        f"{jobs:,.0f} and {probes:,.0f} a second; {job_cpu:.0f} and {probe_cpu:.0f} µs of CPU"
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


def exchange(client: socket.socket, line: str, accept: str, body: bytes = b"") -> bytes:
    """The whole reply. http.client would take more CPU than the daemon does."""
    head = f"{line} HTTP/1.1\r\nHost: localhost\r\nAccept: {accept}\r\nContent-Length: {len(body)}"
    client.sendall(f"{head}\r\n\r\n".encode() + body)
    reply = b""
    while not reply.endswith(b"\r\n0\r\n\r\n" if b"chunked" in reply else b"}\n"):
        reply += client.recv(1 << 16) or sys.exit("the daemon closed a connection")
    return reply


def run_small_jobs(port: int, route: str, count: int) -> None:
    """On one connection. Of every ten jobs one is streamed."""
    body = encode(TINY)
    with socket.create_connection(("127.0.0.1", port)) as client:
        for i in range(count):
            accept, tail = ("*/*", "result?wait=60") if i % 10 else ("text/event-stream", "events")
            reply = exchange(client, f"POST {route}", accept, body)
            if location := re.search(rb"Location: (\S+)", reply):
                reply = exchange(client, f"GET {location[1].decode()}/{tail}", accept)
            assert b'"converged"' in reply, reply


def endure(route: str) -> bool:
    """The first fifth fills the caches."""
    sizes = []
    with daemon() as riata, ThreadPoolExecutor(CLIENTS) as pool:
        client = partial(run_small_jobs, riata.port, route)
        for _ in range(5):
            list(pool.map(client, [100] * 200))
            sizes.append(memory_of(riata, "VmRSS"))
    what = f"resident memory after 100,000 small jobs by `{route}` against after 20,000"
    measured = ", ".join(f"{size / 1e6:.1f}" for size in sizes) + " MB, each 20,000 apart"
    return verdict(what, measured, sizes[-1] / sizes[0], "under 1.1", sizes[-1] < 1.1 * sizes[0])


def endurance() -> bool:
    return endure("/v1/solve")


def stored() -> bool:
    return endure("/v1/jobs")


def main() -> int:
    parts = {part.__name__: part for part in (memory, requests, workers, endurance, stored)}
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
