"""The daemon that a client starts for itself, and that never outlives it."""

import gc
import os
import pickle
import signal
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import pytest

import riata
from harness import eventually
from samples import SMALL, SMALL_U, large


class Scratch:
    """The folder for temporary files, by which this test's processes are told from all others."""

    def __init__(self, path):
        self.path = path

    def processes(self):
        found = {}
        for file in Path("/proc").glob("[0-9]*/cmdline"):
            with suppress(OSError):
                if f"{self.path}/riata-" in (words := file.read_text(errors="replace")):
                    found[int(file.parent.name)] = words.split("\0")
        return found

    def daemons(self):
        return [pid for pid, words in self.processes().items() if words[1] == "serve"]

    def await_empty(self):
        eventually(lambda: not self.processes() and not list(self.path.iterdir()))


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    path = tmp_path / "a folder's $name"
    path.mkdir()
    monkeypatch.setenv("TMPDIR", str(path))
    monkeypatch.setattr(tempfile, "tempdir", str(path))
    return Scratch(path)


def python(code):
    """It has a `client`, and `say`. Closing its input lets a read return."""
    head = f"import os, sys, riata\nclient, job = riata.Client(), {SMALL}\n"
    head += "say = lambda *words: print(*words, flush=True)\n"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    return subprocess.Popen([sys.executable, "-c", head + code], **pipes, start_new_session=True)


def test_it_starts_at_the_first_use_is_private_and_ends_with_the_client(scratch, monkeypatch):
    for name, value in {"STORE": scratch.path / "db", "NO_AUTH": 1, "TLS_CERT": "x"}.items():
        monkeypatch.setenv(f"RIATA_{name}", str(value))
    with riata.Client() as client:
        assert not scratch.processes()
        assert client.submit(large()).result().status == "converged"
        (folder,) = scratch.path.iterdir()
        assert folder.stat().st_mode & 0o077 == 0
        address = client._link.address()
        assert address.url.startswith("http://127.0.0.1:")
        assert address.token not in str(scratch.processes())
        assert address.token.encode() not in pickle.dumps(client)
        with pytest.raises(riata.Error, match="needs a token"):
            riata.Client(address.url).solve(SMALL)
    assert not scratch.daemons() and not folder.exists()
    scratch.await_empty()
    with pytest.raises(riata.Error, match="closed"):
        client.solve(SMALL)


def test_it_lasts_as_long_as_a_job_of_a_forgotten_client(scratch):
    job = riata.Client().submit(SMALL)
    gc.collect()
    assert job.result().u == pytest.approx(SMALL_U)
    del job
    gc.collect()
    scratch.await_empty()


def test_threads_share_one_that_outlives_the_thread_that_started_it(scratch):
    with riata.Client() as client:
        with ThreadPoolExecutor(8) as pool:
            jobs = set(pool.map(client.submit, [large()] * 8))
        assert len(scratch.daemons()) == 1 and set(client.jobs()) == jobs
        assert {job.result().status for job in jobs} == {"converged"}


@pytest.mark.parametrize("ending", [None, signal.SIGTERM, signal.SIGKILL])
def test_it_ends_with_the_interpreter(scratch, ending):
    with python("say(client.solve(job).status); sys.stdin.read()") as child:
        assert child.stdout.readline() == "converged\n" and scratch.daemons()
        if ending:
            os.killpg(child.pid, ending)
    assert child.returncode == -(ending or 0)
    scratch.await_empty()


def test_the_terminals_ctrl_c_does_not_end_it(scratch):
    code = """
import signal
signal.signal(signal.SIGINT, lambda *_: None)
stored = client.submit(job)
os.killpg(0, signal.SIGINT)
say(stored.result().status, len(list(client.jobs())))
"""
    assert python(code).communicate()[0] == "converged 1\n"


def test_a_forked_child_uses_it_and_leaves_it_running(scratch):
    code = """
client.submit(job)
if not os.fork():
    client.submit(job)
    client.close()
    sys.exit()
say(os.wait()[1], len(list(client.jobs())))
"""
    assert python(code).communicate()[0] == "0 2\n"
    scratch.await_empty()


def test_a_forked_child_does_not_keep_it_alive_and_then_starts_its_own(scratch):
    code = """
client.solve(job)
if not os.fork():
    say("forked")
    sys.stdin.read()
    say(client.solve(job).status)
else:
    os.wait()
"""
    with python(code) as child:
        assert child.stdout.readline() == "forked\n"
        child.kill()
        scratch.await_empty()
        assert child.communicate()[0] == "converged\n"
    scratch.await_empty()


def test_a_pickle_borrows_it_while_it_runs(scratch):
    with riata.Client() as client:
        job = client.submit(SMALL)
        saved = pickle.dumps(client)
        with pickle.loads(saved) as copy:
            assert list(copy.jobs()) == [job]
        assert pickle.loads(pickle.dumps(job)).result().u == pytest.approx(SMALL_U)
    with pickle.loads(saved) as copy:
        assert list(copy.jobs()) == []
    scratch.await_empty()


def test_one_that_dies_is_replaced(scratch):
    with riata.Client() as client:
        client.solve(SMALL)
        os.kill(*scratch.daemons(), signal.SIGKILL)
        assert client.solve(SMALL).u == pytest.approx(SMALL_U)
    scratch.await_empty()


@pytest.mark.parametrize(
    ("name", "words"),
    [("RIATA_COMMAND", "not installed"), ("RIATA_WORKERS", "did not start.*many")],
)
def test_a_failure_to_start_says_why(scratch, monkeypatch, name, words):
    monkeypatch.setenv(name, "too-many")
    with pytest.raises(riata.Error, match=words):
        riata.Client().solve(SMALL)
    scratch.await_empty()
