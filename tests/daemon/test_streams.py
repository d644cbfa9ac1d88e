"""Events, live and replayed, as NDJSON and as server-sent events."""

import pytest

from certificate import certify
from harness import decode
from service_jobs import (
    ENDLESS,
    NDJSON,
    QUICK,
    SSE,
    assert_ids_rise,
    events_of,
    lasting,
    next_iteration,
    occupy,
)

# Its points make some 10 MB of events, which no socket buffer holds.
TALKATIVE = {"problem": QUICK["problem"], "select": {"rule": "path", "count": 30_000}}


@pytest.fixture(scope="module")
def finished(riata):
    url = riata.submit(QUICK)
    riata.result(url)
    return url + "/events"


def test_both_routes_tell_the_same_story(riata, finished):
    for reply in (riata.get(finished), riata.post("/v1/solve", QUICK, NDJSON)):
        events = [decode(line) for line in reply.body.splitlines()]
        story = [event.get("state", event["event"]) for event in events]
        assert story[:2] == ["queued", "running"] and story[-2:] == ["finished", "result"]
        assert set(story[2:-2]) == {"iteration"}
        assert [event["id"] for event in events] == list(range(1, len(events) + 1))
        certify(QUICK, events[-1]["result"])


def test_a_server_sent_event_carries_the_same_object_and_its_id(riata, finished):
    lines = riata.get(finished).body.splitlines()
    reply = riata.get(finished, SSE)
    assert reply.headers["Content-Type"] == "text/event-stream"
    assert reply.body == b"".join(b"id: %d\ndata: %s\n\n" % (decode(x)["id"], x) for x in lines)


def test_a_stream_resumes_after_any_event(riata, finished):
    events = events_of(riata.get(finished).body)
    for seen in range(len(events)):
        assert events_of(riata.get(f"{finished}?after={seen}").body) == events[seen:]
        reconnected = riata.get(finished + "?after=0", {**SSE, "Last-Event-ID": str(seen)})
        assert events_of(reconnected.body) == events[seen:]


@pytest.mark.parametrize("beyond", [0, 1000])
def test_a_resume_past_the_end_stops_a_browser(riata, finished, beyond):
    last = events_of(riata.get(finished).body)[-1]["id"] + beyond
    assert riata.get(finished, {**SSE, "Last-Event-ID": str(last)}).status == 204
    reply = riata.get(f"{finished}?after={last}")
    assert (reply.status, reply.body) == (200, b"")


def test_a_live_stream_equals_its_replay(riata):
    url = riata.submit(lasting(0.5)) + "/events"
    live = riata.get(url).body
    assert live == riata.get(url).body
    assert_ids_rise(events_of(live))
    assert events_of(live)[-1]["result"]["status"] == "time_limit"


def test_a_deleted_job_ends_its_stream_with_an_error(riata):
    url = riata.submit(ENDLESS)
    stream = riata.open("GET", url + "/events")
    seen = next_iteration(stream)
    riata.delete(url)
    events = [seen, *events_of(stream.read())]
    assert_ids_rise(events)
    assert events[-1]["event"] == "error" and events[-1]["error"]["status"] == 404


def test_a_bad_job_is_refused_before_any_stream(riata):
    riata.post("/v1/solve", {**QUICK, "method": "none"}, SSE).problem(422)


def test_a_reader_that_does_not_read_holds_up_no_worker(start):
    riata = start("--workers", 1)
    unread = riata.open("POST", "/v1/solve", TALKATIVE, NDJSON)
    certify(QUICK, riata.solve(QUICK))
    lines = unread.read().splitlines()
    assert sum(b'"event":"point"' in line[:40] for line in lines) == 30_000
    assert decode(lines[-1])["result"]["selected"] == 29_999


def test_a_quiet_stream_gets_heartbeats_that_readers_pass_over(start):
    riata = start("--workers", 1)
    blocker, url = occupy(riata), riata.submit(QUICK)
    ndjson, sse = (riata.open("GET", url + "/events?after=1", None, kind) for kind in (NDJSON, SSE))
    assert sse.readline().startswith(b":")
    riata.delete(blocker)
    body = ndjson.read()
    assert body.startswith(b" ")
    assert [decode(line) for line in body.splitlines()] == events_of(sse.read())


def test_sigterm_ends_every_stream_cleanly(start):
    riata = start("--workers", 2)
    stored = riata.open("GET", riata.submit(ENDLESS) + "/events")
    running, waiting = (riata.open("POST", "/v1/solve", ENDLESS, SSE) for _ in range(2))
    next_iteration(stored)
    next_iteration(running)
    riata.process.terminate()
    # read() raises if the last chunk is missing
    assert events_of(stored.read())[-1]["state"] == "queued"
    for stream in (running, waiting):
        assert events_of(stream.read())[-1]["error"]["status"] == 503
    assert riata.process.wait(60) == 0
