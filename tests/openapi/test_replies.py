"""All that the daemon says is in the document, and it says all that the document holds."""

import numpy as np
import pytest

from harness import Reply, encode, npy, regression
from service_jobs import ENDLESS, NDJSON, QUICK, SSE, occupy

CLASSES = b"dose,site,age,cured\n1,a,3,no\n2,b,1,yes\n3,a,2,no\n4,b,,yes\n5,a,1,yes\n2,b,2,no\n"
LIBSVM = b"1 1:2 3:1\n2 2:1\n4 1:1 2:3\n"


@pytest.fixture
def ask(spec):
    def ask(daemon, method, url, status, body=None, headers=None):
        reply = Reply(daemon.open(method, url, body, headers))
        assert reply.status == status, reply.body
        spec.check(method, url.partition("?")[0], reply)
        return reply

    return ask


def jobs_of_every_kind(spec, upload):
    sales = upload(spec.examples("POST", "/v1/datasets")["sales"].encode())
    jobs = spec.examples("POST", "/v1/jobs")
    jobs["table"]["problem"]["table"] = sales
    labelled = {"type": "regression", "table": upload(CLASSES), "response": "cured"}
    labelled |= {"loss": "logistic", "offset": "age", "missing": "drop"}
    return jobs | {
        "labelled": {"problem": labelled, "select": {"rule": "aic", "w": [0.2, 0.1]}},
        "libsvm": {"problem": {"type": "regression", "table": upload(LIBSVM)}, "penalty": {"w": 1}},
        "signs": regression([[1], [2], [3]], [-1, 1, -1], {"w": 1}, loss="logistic"),
        "stopped": QUICK | {"limits": {"iterations": 0}},
    }


def follow_a_job(riata, ask, job):
    for accept in ({}, NDJSON, SSE):
        ask(riata, "POST", "/v1/solve", 200, job, accept)
    url = ask(riata, "POST", "/v1/jobs", 202, job).headers["Location"]
    for tail in ("?wait=60", "/result", "/events", "/result?format=csv", "/result?format=npy"):
        ask(riata, "GET", url + tail, 200)
    return url


def delete_under_a_stream(riata, spec, ask):
    url = riata.submit(ENDLESS)
    stream = riata.open("GET", url + "/events")
    ask(riata, "DELETE", url, 204)
    spec.check("GET", url + "/events", Reply(stream))


def test_replies_have_exactly_the_documented_fields(riata, spec, ask):
    def upload(content):
        return ask(riata, "POST", "/v1/datasets", 201, content).json(201)["id"]

    jobs = jobs_of_every_kind(spec, upload)
    urls = {name: follow_a_job(riata, ask, job) for name, job in jobs.items()}
    rows = {"table": jobs["labelled"]["problem"]["table"], "missing": "drop"}
    ask(riata, "POST", urls["labelled"] + "/predict", 200, rows)
    totalled = upload(b"region,price\nnorth,1\nsouth,2\nnorth,4\nTotal,7\n")
    ask(riata, "POST", urls["table"] + "/predict", 200, {"table": totalled})
    ask(riata, "GET", urls["deblurring"] + "/result?format=png", 200)
    ask(riata, "GET", urls["lasso"] + "/events?after=999", 204, None, SSE)
    ask(riata, "POST", urls["lasso"] + "/cancel", 200)
    delete_under_a_stream(riata, spec, ask)
    dataset = "/v1/datasets/" + upload(npy(np.ones(3)))
    ask(riata, "GET", dataset, 200)
    for method, path in spec.operations:
        if method == "GET" and "{" not in path:
            ask(riata, "GET", path, 200)
    ask(riata, "DELETE", dataset, 204)

    promised = {
        (name, field)
        for name, schema in spec.schemas.items()
        if "additionalProperties" not in schema  # which marks the objects of a request
        for field in schema.get("properties", {})
    }
    assert sorted(promised - spec.seen) == []


def test_refusals_are_as_documented(start, ask):
    riata = start("--workers=1", "--queue-limit=0", "--max-body=100K")
    url = occupy(riata)
    ask(riata, "GET", url + "/result", 409)
    ask(riata, "POST", url + "/predict", 409, {"X": [[1]]})
    ask(riata, "GET", url + "0", 404)
    for route in ("/v1/solve", "/v1/jobs"):
        ask(riata, "POST", route, 413, encode(QUICK).ljust(200_000))
        ask(riata, "POST", route, 415, QUICK, {"Content-Encoding": "br"})
        ask(riata, "POST", route, 429, QUICK)
    riata.delete(url)
    ask(riata, "POST", "/v1/datasets", 422, b"")
    ask(riata, "POST", "/v1/datasets?size=1", 400, b"1")


def test_a_token_is_needed_just_where_the_document_says(start, spec, tmp_path):
    (tmp_path / "tokens").write_text("a:" + "1" * 32)
    riata = start("--token-file", tmp_path / "tokens")
    for (method, path), operation in spec.operations.items():
        url = path.replace("{id}", "0")
        bare = Reply(riata.open(method, url))
        assert (bare.status == 401) == (operation.get("security") != []), path
        foreign = Reply(riata.open(method, url, None, {"Origin": "https://site.example"}))
        assert foreign.status == 403
        for reply in (bare, foreign):
            spec.check(method, url, reply)


def test_a_client_that_has_the_document_is_not_sent_it_again(riata, ask):
    tag = ask(riata, "GET", "/v1/openapi.json", 200).headers["ETag"]
    ask(riata, "GET", "/v1/openapi.json", 304, None, {"If-None-Match": f'"other", W/{tag}'})
    ask(riata, "GET", "/v1/openapi.json", 200, None, {"If-None-Match": '"other"'})
