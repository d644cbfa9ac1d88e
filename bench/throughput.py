"""Stored jobs a second on each store, and from that, what 100 replicas would ask of PostgreSQL.

    /usr/bin/python3 bench/throughput.py

The job is tiny, so the store is all that is measured. Each client stores one, waits for its result,
and begins again. Clients, daemons and the database share this machine. $RIATA names the binary.
"""

import asyncio
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Coroutine, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from service import TINY

sys.path.append(str(Path(__file__).resolve().parents[1] / "tests" / "daemon"))

from harness import Daemon, encode
from service_jobs import occupy
from stores import Postgres, Sqlite

SECONDS, CLIENTS, FEW_REPLICAS, QUEUE_LIMIT = 5, 32, 8, 1000
REPLICAS, WORKERS, DATABASE_CORES = 100, 4, 16  # of the fleet on paper
BODY = encode(TINY)


class Client:
    """One kept connection, with as little work as Python allows."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self.reader, self.writer = reader, writer

    async def ask(self, line: bytes, body: bytes, status: int) -> bytes:
        form = b"%s HTTP/1.1\r\nHost: localhost\r\nContent-Length: %d\r\n\r\n%s"
        self.writer.write(form % (line, len(body), body))
        head = await self.reader.readuntil(b"\r\n\r\n")
        reply = await self.reader.readexactly(int(re.findall(rb"Length: (\d+)", head)[0]))
        assert int(head[9:12]) == status, reply
        return reply

    async def store(self) -> bytes:
        return re.findall(rb'"id":"(\w+)"', await self.ask(b"POST /v1/jobs", BODY, 202))[0]

    async def finish(self) -> bytes:
        result = await self.ask(b"GET /v1/jobs/%s/result?wait=60" % await self.store(), b"", 200)
        assert b'"converged"' in result, result
        return result


Step = Callable[[Client], Coroutine[Any, Any, bytes]]


def drive(daemons: list[Any], clients: int, step: Step, seconds: float, most: int = 10**9) -> int:
    """Counts the steps that the clients take in that time."""
    deadline, steps = time.monotonic() + seconds, 0

    async def repeat(port: int) -> None:
        nonlocal steps
        client = Client(*await asyncio.open_connection("127.0.0.1", port))
        while time.monotonic() < deadline and steps < most:
            steps += 1
            await step(client)
        client.writer.close()

    async def together() -> None:
        await asyncio.gather(*(repeat(daemons[i % len(daemons)].port) for i in range(clients)))

    asyncio.run(together())
    return steps


def cpu_by_thread(pids: list[int]) -> dict[Path, float]:
    """Of these processes and their children."""
    seconds = {}
    for task in (task for pid in pids for task in Path(f"/proc/{pid}/task").glob("*")):
        with suppress(OSError):  # it has just ended
            seconds[task] = int((task / "schedstat").read_text().split()[0]) / 1e9
            seconds |= cpu_by_thread([int(pid) for pid in (task / "children").read_text().split()])
    return seconds


@dataclass
class Cost:
    """Of one unit of work, in seconds."""

    wall: float
    daemons: float
    database: float


def measure(store: Any, daemons: list[Any], work: Callable[[], float]) -> Cost:
    """`work` says how many units it has done."""
    database = [store.process.pid] if store.kind == "postgres" else []
    groups = [riata.process.pid for riata in daemons], database
    before, start = [cpu_by_thread(pids) for pids in groups], time.perf_counter()
    units = work()
    wall = time.perf_counter() - start
    ours, theirs = (
        sum(seconds - old.get(task, 0) for task, seconds in cpu_by_thread(pids).items())
        for pids, old in zip(groups, before)
    )
    return Cost(wall / units, ours / units, theirs / units)


@contextmanager
def fleet(store: Any, replicas: int, workers: int = 2) -> Iterator[list[Any]]:
    """On an empty store, and warmed up."""
    if store.kind == "postgres":
        store.clear()
    with ExitStack() as stack:
        daemons = []
        for _ in range(replicas):
            daemons.append(Daemon(store, "--workers", workers, log=subprocess.DEVNULL))
            stack.callback(daemons[-1].stop)
        drive(daemons, CLIENTS, Client.finish, 1)
        yield daemons


def throughput(name: str, store: Any, replicas: int) -> Cost:
    with fleet(store, replicas) as daemons:
        alone = measure(store, daemons, lambda: drive(daemons, 1, Client.finish, SECONDS / 2))
        crowd = measure(store, daemons, lambda: drive(daemons, CLIENTS, Client.finish, SECONDS))
    database = f"{1e3 * crowd.database:.2f}" if store.kind == "postgres" else ""
    cells = f"{1 / alone.wall:,.0f} | {1 / crowd.wall:,.0f} | {1e3 * crowd.daemons:.2f}"
    print(f"| {name} | {cells} | {database} |", flush=True)
    return crowd


def database_cores(store: Any, daemons: list[Any]) -> float:
    def wait() -> float:
        time.sleep(SECONDS)
        return SECONDS

    return measure(store, daemons, wait).database


def standing_costs(store: Any) -> tuple[float, float, float]:
    """The database's cores for an idle replica and for a long job, and the jobs queued a second."""
    with fleet(store, 1, workers=1) as daemons:
        idle = database_cores(store, daemons)
        occupy(daemons[0])
        time.sleep(2)  # past the first iterations, of which every one is stored
        running = database_cores(store, daemons) - idle
        queueing = measure(
            store, daemons, lambda: drive(daemons, CLIENTS, Client.store, SECONDS, QUEUE_LIMIT)
        )
    return idle, running, 1 / queueing.wall


def extrapolate(one: Cost, few: Cost, idle: float, running: float, queued: float) -> None:
    listener = max(0, few.database - one.database) / (FEW_REPLICAS - 1)
    job = one.database + (REPLICAS - 1) * listener
    rows = [
        ("an idle replica", f"{1e3 * idle:.1f} ms of CPU a second", f"{REPLICAS * idle:.1f} cores"),
        (
            "a long job's events",
            f"{1e3 * running:.1f} ms of CPU a second",
            f"{REPLICAS * WORKERS * running:.1f} cores",
        ),
        (
            "a job, from 202 to result",
            f"{1e3 * one.database:.2f} ms of CPU, and {1e3 * listener:.3f} a further replica",
            f"{DATABASE_CORES / job:,.0f} jobs a second on {DATABASE_CORES} cores",
        ),
        (
            "joining the queue",
            f"{1e3 / queued:.2f} ms, one at a time",
            f"{queued:,.0f} jobs a second",
        ),
    ]
    print(
        f"\n| PostgreSQL pays for | measured | {REPLICAS} replicas of {WORKERS} workers, on paper |"
    )
    print("| --- | --- | --- |", *(f"| {' | '.join(row)} |" for row in rows), sep="\n")


def sync_seconds(folder: str) -> float:
    times = []
    with open(Path(folder) / "probe", "wb", buffering=0) as file:
        for _ in range(200):
            os.pwrite(file.fileno(), bytes(8192), 0)
            start = time.perf_counter()
            os.fdatasync(file.fileno())
            times.append(time.perf_counter() - start)
    return statistics.median(times)


def main() -> None:
    with tempfile.TemporaryDirectory(dir="/tmp") as folder, closing(Postgres()) as postgres:
        print(f"A sync of the disk takes {1e3 * sync_seconds(folder):.2f} ms.\n")
        print(
            f"| store | jobs a second, 1 client | {CLIENTS} clients | CPU ms a job: daemons "
            "| database |\n| --- | --- | --- | --- | --- |"
        )
        throughput("SQLite", Sqlite(Path(folder) / "riata.db"), 1)
        one = throughput("PostgreSQL, 1 replica", postgres, 1)
        few = throughput(f"PostgreSQL, {FEW_REPLICAS} replicas", postgres, FEW_REPLICAS)
        extrapolate(one, few, *standing_costs(postgres))


if __name__ == "__main__":
    main()
