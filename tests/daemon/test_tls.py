"""HTTPS, with certificates that the tests make."""

import http.client
import ssl
import subprocess

import pytest

from certificate import certify
from harness import RIATA, Reply, encode, eventually
from service_jobs import ENDLESS, NDJSON, QUICK, events_of, next_iteration, padded, refused_start


def make_pair(folder):
    """The flags for a new certificate and key in the folder."""
    folder.mkdir(exist_ok=True)
    cert, key = folder / "cert.pem", folder / "key.pem"
    request = "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=riata"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", cert, "-keyout", key]
    subprocess.run([*request.split(), *names], check=True, capture_output=True)
    return {"--tls-cert": cert, "--tls-key": key}


def as_flags(pair):
    return [f"{flag}={path}" for flag, path in pair.items()]


def connect(riata, pair):
    trust = ssl.create_default_context(cafile=pair["--tls-cert"])
    connection = http.client.HTTPSConnection("127.0.0.1", riata.port, timeout=60, context=trust)
    connection.connect()
    return connection


def post(connection, body, headers=None):
    connection.request("POST", "/v1/solve", body, headers or {})
    return Reply(connection.getresponse())


def test_jobs_streams_and_the_health_check_work_over_tls(start, tmp_path):
    pair = make_pair(tmp_path)
    riata = start(*as_flags(pair))
    connection = connect(riata, pair)
    certify(QUICK, post(connection, padded(QUICK, 3_000_000)).json())
    certify(QUICK, events_of(post(connection, encode(QUICK), NDJSON).body)[-1]["result"])
    subprocess.run([RIATA, "health", "--port", str(riata.port)], check=True)
    with pytest.raises((OSError, http.client.HTTPException)):
        riata.get("/healthz")


def test_a_renewed_certificate_is_taken_up_once_its_key_is_there(start, tmp_path, log):
    old, new = make_pair(tmp_path / "old"), make_pair(tmp_path / "new")
    riata = start(*as_flags(old), log=log)
    established = connect(riata, old)
    old["--tls-key"].write_bytes(new["--tls-key"].read_bytes())
    log.await_message("the old certificate stays")
    connect(riata, old)
    old["--tls-cert"].write_bytes(new["--tls-cert"].read_bytes())
    log.await_message("read again")
    for connection in (connect(riata, new), established):
        certify(QUICK, post(connection, encode(QUICK)).json())


def test_a_client_that_leaves_over_tls_frees_its_worker(start, tmp_path, log):
    pair = make_pair(tmp_path)
    connection = connect(start(*as_flags(pair), log=log), pair)
    connection.request("POST", "/v1/solve", encode(ENDLESS), {**NDJSON, "Connection": "close"})
    with connection.getresponse() as stream:
        next_iteration(stream)
    eventually(lambda: log.lines(event="job", outcome="cancelled"))


def test_files_that_make_no_pair_stop_the_start(tmp_path):
    pair, other = make_pair(tmp_path / "one"), make_pair(tmp_path / "other")
    for flags, word in [
        ({"--tls-cert": pair["--tls-cert"]}, "both"),
        (pair | {"--tls-key": other["--tls-key"]}, "do not match"),
        (pair | {"--tls-key": pair["--tls-cert"]}, "PEM"),
        (pair | {"--tls-key": tmp_path / "missing"}, "cannot read --tls-key"),
    ]:
        status, message = refused_start(tmp_path / "riata.db", *as_flags(flags))
        assert status == 2 and word in message
