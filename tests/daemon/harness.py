"""Starts the daemon on loopback and talks to it as any client would."""

import http.client
import io
import json
import os
import select
import socket
import subprocess
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sp

ROOT = Path(__file__).resolve().parents[2]
RIATA = os.path.abspath(os.environ.get("RIATA", ROOT / "build" / "riata"))
DATA = ROOT / "examples" / "data"


def table(name):
    values = np.loadtxt(DATA / f"{name}.csv", delimiter=",", skiprows=1)
    return values[:, :-1], values[:, -1]


def regression(X, y, penalty=None, **problem):
    job = {"problem": {"type": "regression", "X": X, "y": y, **problem}}
    return job if penalty is None else {**job, "penalty": penalty}


def inverse(K, f, penalty=None):
    job = {"problem": {"type": "inverse", "K": K, "f": f}}
    return job if penalty is None else {**job, "penalty": penalty}


def encode(job):
    def plain(value):
        if not sp.issparse(value):
            return value.tolist()
        parts = ("row", "col", "data") if value.format == "coo" else ("indptr", "indices", "data")
        return {
            "format": value.format,
            "shape": value.shape,
            **{p: getattr(value, p) for p in parts},
        }

    return json.dumps(job, default=plain).encode()


def decode(text):
    def refuse(token):
        raise AssertionError(f"{token} is not JSON")

    return json.loads(text, parse_constant=refuse)


def npy(array):
    out = io.BytesIO()
    np.save(out, array)
    return out.getvalue()


class Reply:
    def __init__(self, response):
        self.status, self.headers, self.body = response.status, response.headers, response.read()

    def json(self, status=200):
        assert self.status == status, f"{self.status}: {self.body[:400]!r}"
        return decode(self.body)

    def problem(self, *statuses):
        assert self.status in statuses, f"{self.status}: {self.body[:400]!r}"
        assert self.headers["Content-Type"].startswith("application/problem+json")
        error = decode(self.body)
        assert error["status"] == self.status and error["title"] and error["detail"]
        return error


def eventually(look):
    """The first true value that `look` gives."""
    deadline = time.monotonic() + 60
    while not (seen := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)
    return seen


class Log:
    def __init__(self, file):
        self.fileno, self.path = file.fileno, Path(file.name)

    def lines(self, **members):
        """Those that have these members."""
        lines = map(decode, self.path.read_text().split("\n")[:-1])
        return [line for line in lines if members.items() <= line.items()]

    def await_message(self, words):
        eventually(lambda: any(words in line["message"] for line in self.lines(event="daemon")))


class Daemon:
    def __init__(self, store, *flags, log=None):
        """`log` is where standard error goes, as for Popen."""
        self.process = subprocess.Popen(
            [RIATA, "serve", "--port", "0", *map(str, flags)],
            text=True,
            stdout=subprocess.PIPE,
            stderr=log,
            env={**os.environ, "RIATA_STORE": str(store)},
        )
        line = (
            self.process.stdout.readline()
            if select.select([self.process.stdout], [], [], 20)[0]
            else ""
        )
        if not line.startswith(
            ("listening on http://127.0.0.1:", "listening on https://127.0.0.1:")
        ):
            self.kill()
            raise AssertionError(f"first line was {line!r}")
        self.port = int(line.rsplit(":", 1)[1])

    def kill(self):
        self.process.kill()
        self.process.wait()

    def stop(self):
        """Ends the daemon as a service manager would, and returns its exit status."""
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()

    def open(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=400)
        connection.request(
            method, path, encode(body) if isinstance(body, dict) else body, headers or {}
        )
        return connection.getresponse()

    def get(self, path, headers=None):
        return Reply(self.open("GET", path, None, headers))

    def post(self, path, body=b"", headers=None):
        return Reply(self.open("POST", path, body, headers))

    def delete(self, path, headers=None):
        return Reply(self.open("DELETE", path, None, headers))

    def solve(self, job):
        return self.post("/v1/solve", job).json()

    def submit(self, job, headers=None):
        return "/v1/jobs/" + self.post("/v1/jobs", job, headers).json(202)["id"]

    def result(self, url):
        return self.get(url + "/result?wait=60").json()

    def upload(self, content):
        return self.post("/v1/datasets", content).json(201)["id"]

    def send(self, head, body=b""):
        """Sends a request as it is written, and returns the open socket."""
        client = socket.create_connection(("127.0.0.1", self.port), timeout=60)
        client.sendall(f"{head}\r\nHost: localhost\r\n\r\n".encode() + body)
        return client

    def begin(self, path, body, headers=None):
        """Posts without waiting for the reply, and returns the open socket."""
        body = encode(body) if isinstance(body, dict) else body
        fields = {"Content-Length": len(body), **(headers or {})}
        lines = [f"POST {path} HTTP/1.1", *(f"{name}: {value}" for name, value in fields.items())]
        return self.send("\r\n".join(lines), body)

    def metrics(self):
        lines = self.get("/metrics").body.decode().splitlines()
        return {line.split()[0]: float(line.split()[1]) for line in lines if line[0] != "#"}

    def await_state(self, url, state):
        deadline = time.monotonic() + 20
        while (seen := self.get(url).json()["state"]) != state:
            assert time.monotonic() < deadline, f"still {seen}, not {state}"
            time.sleep(0.02)
