"""Host, Origin and CORS. Foreign names appear only in headers."""

import pytest

from certificate import certify
from harness import Reply
from service_jobs import QUICK, SSE, refused_start

APP = "https://app.example"
PREFLIGHT = {
    "Access-Control-Request-Method": "DELETE",
    "Access-Control-Request-Headers": "authorization,idempotency-key",
}


def test_other_sites_cannot_use_a_local_daemon(riata):
    refused = riata.post("/v1/solve", QUICK, {"Origin": APP})
    assert "--allow-origins" in refused.problem(403)["detail"]
    assert "Access-Control-Allow-Origin" not in refused.headers
    assert "--allow-hosts" in riata.get("/v1/jobs", {"Host": "site.example"}).problem(403)["detail"]
    own = {"Origin": f"http://127.0.0.1:{riata.port}"}
    certify(QUICK, riata.post("/v1/solve", QUICK, own).json())


def test_a_probe_may_come_by_the_pods_address(riata):
    for path in ("/healthz", "/readyz", "/metrics"):
        assert riata.get(path, {"Host": "192.0.2.7:8080"}).status == 200
        riata.get(path, {"Host": "site.example"}).problem(403)


def test_named_hosts_are_served(start):
    riata = start("--allow-hosts", "riata,fit.example", "--allow-hosts", "third")
    for host in ("riata:8080", "FIT.example", "third", "localhost"):
        assert riata.get("/v1/jobs", {"Host": host}).status == 200
    riata.get("/v1/jobs", {"Host": "fit.example.example"}).problem(403)


def test_a_named_origin_may_call_and_read_every_reply(start, tmp_path):
    (tmp_path / "tokens").write_text("a:" + "1" * 32)
    riata = start("--allow-origins", APP, "--token-file", tmp_path / "tokens")
    page = {"Origin": APP, "Authorization": "Bearer " + "1" * 32}

    leave = Reply(riata.open("OPTIONS", "/v1/jobs/x", None, {"Origin": APP, **PREFLIGHT}))
    assert "DELETE" in leave.headers["Access-Control-Allow-Methods"]
    assert leave.headers["Access-Control-Allow-Headers"] == "authorization,idempotency-key"
    submitted = riata.post("/v1/jobs", QUICK, page)
    replies = [
        (204, leave),
        (202, submitted),
        (200, riata.get(submitted.headers["Location"] + "/events", page | SSE)),
        (401, riata.get("/v1/jobs", {"Origin": APP})),
        (404, riata.get("/nowhere", page)),
        (400, riata.post("/v1/solve", b"{", page)),
    ]
    for status, reply in replies:
        assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (status, APP)
        exposed = reply.headers["Access-Control-Expose-Headers"].split(", ")
        assert {"Location", "Retry-After"} <= set(exposed) and reply.headers["Vary"] == "Origin"

    assert riata.get("/healthz").headers["Vary"] == "Origin"
    other = Reply(riata.open("OPTIONS", "/v1/jobs", None, {"Origin": APP + ":8443", **PREFLIGHT}))
    assert other.problem(403) and "Access-Control-Allow-Origin" not in other.headers
    riata.get("/v1/jobs", {"Origin": APP, **PREFLIGHT}).problem(401)  # only OPTIONS is a preflight


def test_any_origin_is_served_only_on_purpose(start, tmp_path):
    status, message = refused_start(tmp_path / "riata.db", "--allow-origins", "*")
    assert status == 2 and "--no-auth" in message
    reply = start("--allow-origins", "*", "--no-auth").get("/v1/jobs", {"Origin": APP})
    assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (200, APP)


@pytest.mark.parametrize(
    "flag, value",
    [
        *(("--allow-origins", value) for value in (APP + "/", APP + ":443", "app.example")),
        *(("--allow-hosts", value) for value in (APP, "riata:8080", "*.example")),
    ],
)
def test_a_name_that_could_never_match_stops_the_start(tmp_path, flag, value):
    status, message = refused_start(tmp_path / "riata.db", flag, value)
    assert status == 2 and flag in message and value in message
