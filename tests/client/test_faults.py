"""Retries, resumed streams and Ctrl-C, through a proxy that fails on cue."""

import email.utils
import signal
import socket
import sys
import threading
import time
import traceback

import pytest

import riata
from faulty_proxy import Proxy, answer, cut, forward, lose_reply, lose_request, stay_silent
from harness import eventually
from samples import PATH, SMALL, SMALL_U, large
from service_jobs import ENDLESS, assert_ids_rise, lasting


@pytest.fixture(autouse=True)
def short_pauses(monkeypatch):
    monkeypatch.setattr("riata._retry.FIRST_PAUSE", 0.002)


@pytest.fixture
def behind(proxy):
    return riata.Client(proxy.url)


def test_a_submit_whose_replies_are_lost_makes_one_job_and_leaves_no_data(client, proxy, behind):
    proxy.fail("POST /v1/datasets", lose_reply, answer(502))
    proxy.fail("POST /v1/jobs", lose_request, lose_reply, cut(10), answer(504))
    proxy.fail("DELETE", lose_reply)
    job = behind.submit(large())
    keys = [request.headers["Idempotency-Key"] for request in proxy.seen("POST /v1/jobs")]
    assert keys == [keys[0]] * 5 and not proxy.faults
    assert list(client.jobs()) == [job] and list(client.datasets()) == []
    assert job.result().status == "converged"


@pytest.mark.parametrize("politely", [False, True])
def test_a_stream_resumes_with_no_event_lost_or_repeated(client, proxy, behind, politely):
    job = client.submit(PATH)
    whole = list(job.events())
    proxy.fail("/events", *[cut(length, politely) for length in (0, 1, 100, 777, 1500, 2000)])
    assert list(behind.job(job.id).events()) == whole
    assert not proxy.faults and "after=0 " not in proxy.seen("/events")[-1].line


def test_streams_that_end_cleanly_but_early_are_not_taken_for_the_end(client, proxy, behind):
    job = client.submit(SMALL)
    whole = list(job.events())
    proxy.fail("/events", *[cut(0, politely=True)] * 3)
    assert list(behind.job(job.id).events()) == whole


def test_a_stream_outlasts_the_daemons_restart(start):
    first = start()
    with Proxy(first.port) as proxy:
        events, second = [], None
        for event in riata.Client(proxy.url).submit(lasting(100)).events():
            events.append(event)
            if event["event"] == "iteration" and not second:
                first.kill()
                second = start("--max-run-time", "0.1")
                proxy.target = second.port
    assert_ids_rise(events)
    assert events[-1]["result"]["status"] == "time_limit"


def test_a_solve_that_is_cut_off_starts_anew(client, proxy, behind):
    proxy.fail("/v1/solve", answer(503), cut(60), cut(0, politely=True), lose_reply)
    assert behind.solve(large()).u.tolist() == client.solve(large()).u.tolist()
    assert not proxy.faults and list(client.datasets()) == []


def test_silence_counts_as_a_broken_connection(proxy):
    proxy.fail("/v1/solve", stay_silent)
    assert riata.Client(proxy.url, timeout=0.3).solve(SMALL).u == pytest.approx(SMALL_U)


def test_a_full_queue_is_asked_again_after_retry_after(start):
    daemon = start("--workers", 1, "--queue-limit", 0)
    client = riata.Client(daemon.url)
    blocker = client.submit(ENDLESS)
    with pytest.raises(riata.UnavailableError, match="queue is full") as caught:
        riata.Client(daemon.url, retry_seconds=0).solve(SMALL)
    assert caught.value.status == 429

    def then_make_room(exchange):
        forward(exchange)
        blocker.cancel()

    with Proxy(daemon.port) as proxy:
        proxy.fail("POST /v1/jobs", then_make_room)
        assert riata.Client(proxy.url).submit(SMALL).result().status == "converged"
        first, second, *_ = proxy.seen("POST /v1/jobs")
    assert second.time - first.time >= 1


@pytest.mark.parametrize("when", ["3600", email.utils.formatdate(time.time() + 3600, usegmt=True)])
def test_a_retry_after_beyond_all_patience_fails_at_once(proxy, behind, when):
    proxy.fail("", answer(503, Retry_After=when))
    with pytest.raises(riata.UnavailableError, match="503"):
        behind.solve(SMALL)
    assert len(proxy.requests) == 1


def test_a_daemon_that_is_not_there_is_named(caplog):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(ConnectionError, match=f"{url}.*refused"):
            riata.Client(url, retry_seconds=0.5).solve(SMALL)
    assert caplog.text.count("trying again") == 1


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (answer(500), "500"),
        (answer(200), "did not answer as riata does"),
        (answer(200, b"[]\n", Content_Type="application/json"), "did not answer as riata does"),
        (answer(307, Location="/elsewhere"), "/elsewhere"),
    ],
)
def test_other_answers_are_neither_retried_nor_followed(proxy, behind, fault, words):
    proxy.fail("", fault, fault)
    for send in (behind.submit, behind.solve):
        with pytest.raises(riata.Error, match=words):
            send(SMALL)
    assert len(proxy.requests) == 2


def test_https_to_a_plain_port_is_explained(proxy):
    with pytest.raises(riata.Error, match="does not speak TLS"):
        riata.Client(proxy.url.replace("http:", "https:")).solve(SMALL)


def test_a_daemon_may_live_under_a_path(proxy):
    proxy.prefix = "/tools/riata"
    assert riata.Client(f"{proxy.url}/tools/riata/").solve(SMALL).u == pytest.approx(SMALL_U)
    assert proxy.seen("POST /tools/riata/v1/solve")


def ctrl_c():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


def client_is_in(function):
    frame = sys._current_frames()[threading.main_thread().ident]
    return any(frame.f_code.co_name == function for frame, _ in traceback.walk_stack(frame))


def ctrl_c_then_forward(exchange):
    """The signal comes while the client waits for the reply, and is taken before there is one."""
    eventually(lambda: client_is_in("readinto"))
    ctrl_c()
    eventually(lambda: client_is_in("begin"))
    forward(exchange)


@pytest.fixture
def interrupted():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield pytest.raises(KeyboardInterrupt)
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_cancels_a_solve(start, interrupted):
    client = riata.Client(start("--workers", 1).url)
    with interrupted:
        client.solve(lasting(1e4), progress=lambda event: "kkt" in event and ctrl_c())
    assert client.submit(SMALL).result(timeout=60).status == "converged"


def test_ctrl_c_cancels_a_submitted_job_but_not_one_that_is_looked_up(proxy, behind, interrupted):
    job = behind.submit(ENDLESS)
    with pytest.raises(KeyboardInterrupt):
        behind.job(job.id).result(progress=lambda event: ctrl_c())
    assert job.state() in ("queued", "running")
    proxy.fail("wait=", lambda exchange: ctrl_c())
    with interrupted:
        job.result()
    eventually(lambda: job.state() == "cancelled")


def test_ctrl_c_undoes_a_submit_that_is_on_its_way(client, proxy, behind, interrupted):
    proxy.fail("POST /v1/jobs", ctrl_c_then_forward)
    with interrupted:
        behind.submit(ENDLESS)
    eventually(lambda: [job["state"] for job in client.jobs()] == ["cancelled"])


def test_ctrl_c_during_an_upload_leaves_no_data_set(client, proxy, behind, interrupted):
    proxy.fail("POST /v1/datasets", ctrl_c_then_forward)
    with interrupted:
        behind.solve(large())
    assert proxy.seen("DELETE") and list(client.datasets()) == []
