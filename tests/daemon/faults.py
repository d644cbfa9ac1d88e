"""The fault run: jobs go through daemons that are killed, stopped and frozen at random.

    /usr/bin/python3 tests/daemon/faults.py sqlite|postgres [--jobs N] [--seed N]

PostgreSQL has three replicas, and is itself restarted and crashed. The clients do as the manual
says: they repeat a request under its Idempotency-Key, and resume a stream after its last id.
$RIATA names the binary.
"""

import argparse
import http.client
import itertools
import random
import re
import signal
import tempfile
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from pathlib import Path

import numpy as np

from harness import Daemon, Log, encode, npy, regression
from problems import correlated
from service_jobs import assert_ids_rise, events_of, lasting
from stores import Postgres, Sqlite

WAVE = 20  # jobs between one fault and the next
LEASE = 1
PATIENCE = 300  # seconds for one job
SHARED_X, SHARED_Y = correlated(60, 30, 0.7, 5)


def make_body(number, dataset):
    """No two have the same result. Every fourth is long enough for a fault to hit it."""
    X, y = correlated(20, 8, 0.5, 3, seed=number)
    share = {"w_ratio": 1 / (2 + number)}
    long = {**lasting(1), "penalty": {"w": 1e-13 * (1 + number)}, "limits": {"iterations": 2500}}
    job = [
        long,
        regression(X, y, share, loss="huber"),
        regression({"dataset": dataset}, SHARED_Y, share),
        {**regression(X, y), "select": {"rule": "cv", "count": 5, "folds": 3}},
    ][number % 4]
    return encode(job).ljust(1_100_000 if number % 50 == 1 else 0)


def without_times(value):
    """Doubles become text, so that 0 and -0 differ."""
    if isinstance(value, dict):
        return {key: without_times(item) for key, item in value.items() if key != "seconds"}
    return [without_times(item) for item in value] if isinstance(value, list) else repr(value)


class Fleet:
    def __init__(self, store, log, seed):
        self.store, self.log, self.random = store, log, random.Random(seed)
        self.shared = store.kind == "postgres"
        self.daemons, self.closed = [], False

    def __enter__(self):
        for _ in range(3 if self.shared else 1):
            self.daemons.append(self.launch())
        return self

    def __exit__(self, *_):
        self.closed = True
        assert {daemon.stop() for daemon in self.daemons} == {0}, "a daemon did not end cleanly"

    def launch(self):
        return Daemon(self.store, "--workers", 2, "--lease", LEASE, log=self.log)

    def kill(self, victim):
        assert self.daemons[victim].process.poll() is None, "a daemon died by itself"
        self.daemons[victim].kill()
        self.daemons[victim] = self.launch()

    def stop(self, victim):
        assert self.daemons[victim].stop() == 0, "a daemon did not end cleanly"
        self.daemons[victim] = self.launch()

    def freeze(self, victim):
        process = self.daemons[victim].process
        process.send_signal(signal.SIGSTOP)
        try:
            time.sleep(self.random.uniform(1, 2.5) * LEASE if self.shared else 0.2)
        finally:
            process.send_signal(signal.SIGCONT)

    def restart_database(self, _, crash=False):
        self.store.stop(crash)
        time.sleep(self.random.uniform(0, 1.5) * LEASE)
        self.store.start()

    def crash_database(self, victim):
        self.restart_database(victim, crash=True)

    def faults(self):
        """Without end: every kind, in random order, and then again."""
        kinds = [self.kill, self.kill, self.stop, self.freeze]
        kinds += [self.restart_database, self.crash_database] if self.shared else []
        while True:
            yield from self.random.sample(kinds, len(kinds))

    def busy_one(self, wave):
        """The place of a daemon that is solving, unless the wave ends first."""
        time.sleep(self.random.uniform(0, 0.03))
        while True:
            victim = self.random.randrange(len(self.daemons))
            if self.daemons[victim].metrics()["riata_jobs_running"] or all(j.done() for j in wave):
                return victim

    def persist(self, step):
        """Tries any daemon until `step` gives something."""
        deadline = time.monotonic() + PATIENCE
        while not self.closed and time.monotonic() < deadline:
            with suppress(OSError, http.client.HTTPException):
                if outcome := step(random.choice(self.daemons)):
                    return outcome
            time.sleep(0.05)
        raise AssertionError("a job never ended")


def see_through(fleet, number, body):
    """The job's URL, and its events as the client saw them."""
    lines = []

    def submit(riata):
        reply = riata.post("/v1/jobs", body, {"Idempotency-Key": f"job {number}"})
        return reply.status != 503 and f"/v1/jobs/{reply.json(202)['id']}"

    def follow(riata):
        after = events_of(lines[-1])[0]["id"] if lines else 0
        with riata.open("GET", f"{url}/events?after={after}") as stream:
            assert stream.status in (200, 503), stream.read()
            for line in stream if stream.status == 200 else ():
                if line.endswith(b"\n"):
                    lines.append(line.lstrip())
                    if b'"event":"result"' in line[:50] or b'"event":"error"' in line[:50]:
                        return True
        return False

    url = fleet.persist(submit)
    fleet.persist(follow)
    return url, b"".join(lines)


def run_through_faults(fleet, bodies, struck):
    """A wave ends before the next but one begins, so no job meets the three deaths that fail it."""
    waves = []
    with ThreadPoolExecutor(2 * WAVE) as clients:
        for first, fault in zip(range(0, len(bodies), WAVE), fleet.faults()):
            for job in waves[-2] if len(waves) > 1 else ():
                job.result()
            numbers = range(first, min(first + WAVE, len(bodies)))
            waves.append([clients.submit(see_through, fleet, n, bodies[n]) for n in numbers])
            fault(fleet.busy_one(waves[-1]))
            struck[fault.__name__] += 1
        return [job.result() for job in itertools.chain(*waves)]


def check_job(riata, url, seen, expected):
    assert riata.get(url + "/events").body == seen, f"{url}: the store differs from the stream"
    story = events_of(seen)
    assert_ids_rise(story)
    ends = [event for event in story if event.get("state") in ("finished", "cancelled", "failed")]
    assert ends == [story[-2]] and ends[0]["state"] == "finished", f"{url}: {story[-1]}"
    assert story[-1]["result"] == riata.result(url)
    assert without_times(story[-1]["result"]) == without_times(expected), url


def fault_run(store, folder, jobs, seed):
    """Asserts the promise, and counts the faults and the jobs that were taken up again."""
    struck = Counter()
    with ExitStack() as stack:
        log = Log(stack.enter_context(open(folder / "log", "ab")))
        quiet = Daemon(folder / "quiet.db", "--quiet", log=log)
        stack.callback(quiet.stop)
        file = npy(np.ascontiguousarray(SHARED_X))
        dataset = quiet.upload(file)
        bodies = [make_body(number, dataset) for number in range(jobs)]
        expected = [quiet.solve(body) for body in bodies]

        fleet = stack.enter_context(Fleet(store, log, seed))
        fleet.daemons[0].upload(file)
        followed = run_through_faults(fleet, bodies, struck)
        for (url, seen), result in zip(followed, expected):
            check_job(fleet.daemons[0], url, seen, result)
    assert len({url for url, _ in followed}) == jobs
    reported = re.findall(r'"event":"job","id":"(\w+)"', log.path.read_text())
    assert reported and len(reported) == len(set(reported)), "two daemons ended one job"
    assert store.number("SELECT count(*) FROM jobs WHERE state <> 'hidden'") == jobs
    return struck, store.number("SELECT count(*) FROM jobs WHERE attempt > 1")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("store", choices=["sqlite", "postgres"])
    parser.add_argument("--jobs", type=int, default=2000)
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        store = Sqlite(folder / "riata.db")
        if options.store == "postgres":
            store = Postgres()
            stack.callback(store.close)
        struck, repeated = fault_run(store, folder, options.jobs, options.seed)
    print(f"{options.jobs} jobs ended once each, with the bits of a quiet run.")
    print(f"{repeated} were taken up again. Faults: {dict(sorted(struck.items()))}")


if __name__ == "__main__":
    main()
