"""What the daemon promises on either store."""

import signal
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

from certificate import certify
from harness import eventually, npy, regression
from service_jobs import (
    QUICK,
    assert_ids_rise,
    events_of,
    lasting,
    next_iteration,
    occupy,
    padded,
)

HERE = Path(__file__).parent
ANA, BEN = ({"Authorization": "Bearer " + letter * 32} for letter in "ab")


@pytest.fixture
def start(start, store):
    return lambda *flags, **options: start("--lease", 1, *flags, store=store, **options)


@pytest.fixture
def tokens(tmp_path):
    (tmp_path / "tokens").write_text(f"ana:{'a' * 32}\nbén:{'b' * 32}\n")
    return tmp_path / "tokens"


def attempts(riata, url):
    """Those that have begun to solve, as far as the stream has come."""
    with riata.open("GET", url + "/events", None, {"Connection": "close"}) as stream:
        for line in stream:
            yield from (event for event in events_of(line) if event.get("state") == "running")


def await_attempt(riata, url, number):
    assert len(list(zip(range(number), attempts(riata, url)))) == number


@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGTERM], ids=lambda how: how.name)
def test_nothing_acknowledged_is_lost(start, how):
    riata = start("--workers", 1)
    done = riata.submit(QUICK)
    result, events = riata.result(done), riata.get(done + "/events").body
    queued = [riata.submit(QUICK)]
    blocker = occupy(riata)
    with riata.open("GET", blocker + "/events", None, {"Connection": "close"}) as stream:
        seen = next_iteration(stream)
    queued += [riata.submit(lasting(0.1)), riata.submit(padded(QUICK, 3_000_000))]
    riata.process.send_signal(how)
    assert riata.process.wait(60) == (0 if how == signal.SIGTERM else -how)

    riata = start("--workers", 2)
    assert riata.result(done) == result and riata.get(done + "/events").body == events
    statuses = [riata.result(url)["status"] for url in queued]
    assert statuses == ["converged", "time_limit", "converged"]
    await_attempt(riata, blocker, 2)
    riata.post(blocker + "/cancel")
    story = events_of(riata.get(blocker + "/events").body)
    assert_ids_rise(story)
    assert story[-1]["result"]["status"] == "cancelled"
    resumed = events_of(riata.get(f"{blocker}/events?after={seen['id']}").body)
    assert resumed == story[story.index(seen) + 1 :]


def test_a_job_fails_at_the_third_death_but_not_the_one_beside_it(start, store):
    riata = start("--workers", 2)
    urls = [occupy(riata), occupy(riata)]
    for deaths in (1, 2):
        for url in urls:
            await_attempt(riata, url, deaths)
        riata.kill()
        riata = start("--workers", 2)
    number = eventually(
        lambda: store.number("SELECT coalesce(max(on_trial * number), 0) FROM jobs")
    )
    riata.kill()

    riata = start("--workers", 2)
    suspect, bystander = urls[number - 1], urls[2 - number]
    await_attempt(riata, bystander, 3)
    riata.post(bystander + "/cancel")
    assert riata.result(bystander)["status"] == "cancelled"
    assert riata.get(suspect + "?wait=60").json()["state"] == "failed"
    assert "died 3 times" in riata.get(suspect + "/result").problem(500)["detail"]


def test_a_job_that_no_longer_fits_fails_with_the_reason(start):
    riata = start("--workers", 1)
    url = occupy(riata)
    riata.stop()
    riata = start("--max-job-memory", 1000)
    assert riata.get(url + "?wait=60").json()["state"] == "failed"
    problem = riata.get(url + "/result").problem(413)
    assert events_of(riata.get(url + "/events").body)[-1]["error"] == problem


def test_requests_that_race_with_one_key_make_one_job(start, store):
    daemons = [start() for _ in range(2 if store.kind == "postgres" else 1)]
    bodies = [padded(QUICK, length) for length in (1000, 1_100_000)]

    def post(key, client):
        body = bodies[client // 2 % 2 if key % 2 else key // 2 % 2]
        return daemons[client % len(daemons)].post("/v1/jobs", body, {"Idempotency-Key": key})

    with ThreadPoolExecutor(8) as clients:
        for key in range(8):
            replies = list(clients.map(post, [key] * 8, range(8)))
            ids = [reply.json(202)["id"] for reply in replies if reply.status != 422]
            assert ids == ids[:1] * (4 if key % 2 else 8)
    daemons[0].kill()
    daemons[0] = start()
    listed = daemons[0].get("/v1/jobs").json()["jobs"]
    assert len(listed) == 8 and post(0, 0).json(202)["id"] == listed[-1]["id"]
    eventually(lambda: store.number("SELECT count(*) FROM jobs") == 8)


def test_a_queued_job_keeps_the_data_sets_and_the_start_that_it_names(start, store):
    riata = start("--workers", 1)
    X, y = QUICK["problem"]["X"], QUICK["problem"]["y"]
    first = riata.submit(QUICK)
    solution = riata.result(first)["u"]
    ids = [riata.upload(npy(array)) for array in (X, y)]
    blocker = occupy(riata)
    job = regression(*({"dataset": id} for id in ids), QUICK["penalty"])
    job["start"] = {"job": first.rpartition("/")[2]}
    url = riata.submit(job)
    for path in (first, *("/v1/datasets/" + id for id in ids)):
        assert riata.delete(path).status == 204
    riata.post("/v1/jobs", job).problem(422)
    riata.stop()

    riata = start("--workers", 1)
    riata.delete(blocker)
    result = riata.result(url)
    assert result["iterations"] == 0 and result["u"] == pytest.approx(solution, rel=1e-12)
    eventually(lambda: store.number("SELECT count(*) FROM contents") == 0)


def test_retention_removes_what_has_ended_and_spares_what_waits(start, store):
    riata = start("--workers", 1, "--retention", "1h")
    ended = riata.submit(QUICK)
    riata.result(ended)
    unused, needed = riata.upload(npy(np.eye(2))), riata.upload(npy(QUICK["problem"]["X"]))
    blocker = occupy(riata)
    waiting = riata.submit(regression({"dataset": needed}, QUICK["problem"]["y"], {"w": 0.1}))
    store.run("UPDATE jobs SET ended = ended - 3600000; UPDATE files SET used = used - 3600000")
    for url in (ended, "/v1/datasets/" + unused):
        eventually(lambda url=url: riata.get(url).status == 404)
    assert riata.get("/v1/datasets/" + needed).status == 200
    riata.delete(blocker)
    certify(QUICK, riata.result(waiting))


def test_an_owner_with_a_full_queue_does_not_hold_up_another(start, tokens):
    riata = start("--workers", 1, "--queue-limit", 20, "--token-file", tokens)
    endless = [riata.submit(lasting(100), ANA) for _ in range(21)]
    riata.post("/v1/jobs", QUICK, ANA).problem(429)
    url = riata.submit(QUICK, BEN)
    for ahead in endless[:3]:
        riata.delete(ahead, ANA)
    certify(QUICK, riata.get(url + "/result?wait=60", BEN).json())
    assert len(riata.get("/v1/jobs", BEN).json()["jobs"]) == 1
    riata.get(url, ANA).problem(404)


def test_a_store_of_format_2_still_opens(start, store, tokens):
    store.run((HERE / f"store_format_2_{store.kind}.sql").read_text())
    riata = start("--token-file", tokens)
    listed = riata.get("/v1/jobs", ANA).json()["jobs"]
    queued, running, finished = (f"/v1/jobs/{job['id']}" for job in listed)
    for url in (finished, running, queued):  # of (u - 3)^2 / 2 + |u|
        assert riata.get(url + "/result?wait=60", ANA).json()["u"] == pytest.approx([2])
        assert_ids_rise(events_of(riata.get(url + "/events", ANA).body))
    assert riata.get(queued + "/result", ANA).json()["iterations"] == 0  # it kept its start

    body = b'{"problem":{"type":"inverse","K":[[1]],"f":[3]},"penalty":{"w":1}}'
    assert riata.submit(body, ANA | {"Idempotency-Key": "first"}) == finished
    assert riata.submit(body, ANA) not in (finished, running, queued)
    (table,) = riata.get("/v1/datasets", ANA).json()["datasets"]
    assert riata.post("/v1/datasets?header=yes", b"1,2\n0,0\n2,4\n", ANA).json(201) == table
    job = {"problem": {"type": "regression", "table": table["id"], "response": "2"}}
    result = riata.post("/v1/solve", {**job, "penalty": {"w": 1}}, ANA).json()
    assert result["names"] == ["1"] and result["u"] == pytest.approx([1])
