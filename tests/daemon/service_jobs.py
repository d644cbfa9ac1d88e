"""Jobs of known length, and ways to read streams, for the tests of the daemon itself."""

import os
import resource
import subprocess

import numpy as np

import problems
from harness import RIATA, decode, encode, inverse, regression, table

NDJSON = {"Accept": "application/x-ndjson"}
SSE = {"Accept": "text/event-stream"}
QUICK = regression(*table("stackloss"), {"w": 0.1})


def lasting(seconds, size=40):
    """A first-order method on a Hilbert matrix, which it cannot solve to this tolerance."""
    hilbert = 1 / (1 + np.add.outer(np.arange(size), np.arange(size)))
    return {
        **inverse(hilbert, np.cos(np.arange(size)), {"w": 1e-13}),
        "method": "fista",
        "tolerances": {"kkt": 1e-15},
        "limits": {"iterations": 10**12, "seconds": seconds},
    }


ENDLESS = lasting(100)


def blurred(size):
    """A motion blur, whose rows the solver shares among threads once there are 64."""
    image = problems.deblurring(size)[1]
    return inverse({"operator": "motion_blur", "length": 0.1}, image, {"w_ratio": 1e-3})


def threads_of(riata):
    """The ids of the daemon's threads. Only a solve adds to those that it starts with."""
    return set(os.listdir(f"/proc/{riata.process.pid}/task"))


def allow_many_files():
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))


def padded(job, length):
    return encode(job).ljust(length)


def events_of(body):
    """Of NDJSON or of server-sent events."""
    lines = (line.removeprefix(b"data:").strip() for line in body.splitlines())
    return [decode(line) for line in lines if line.startswith(b"{")]


def next_iteration(stream):
    for line in stream:
        for event in events_of(line):
            if event["event"] == "iteration" and event["iteration"] > 0:
                return event
    raise AssertionError("the stream ended")


def assert_ids_rise(events):
    ids = [event["id"] for event in events]
    assert ids == sorted(set(ids))


def occupy(riata):
    """Starts an endless job, and returns its URL once a worker has it."""
    url = riata.submit(ENDLESS)
    riata.await_state(url, "running")
    return url


def refused_start(store, *flags):
    """The exit status and the message of a daemon that must not start."""
    command = [RIATA, "serve", "--port", "0", "--store", str(store), *map(str, flags)]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert ended.stdout == ""
    return ended.returncode, ended.stderr
