"""The flags of `riata serve`, and their variables."""

import pytest

from service_jobs import QUICK, refused_start


@pytest.mark.parametrize(
    "flag, value, word",
    [
        ("--host", "not-loopback.invalid", "loopback"),
        ("--token-file", "missing", "--token-file"),
        ("--lease", "0.5", "--lease"),
        ("--drain", "soon", "duration"),
        ("--workers", 0, "--workers"),
    ],
)
def test_a_bad_flag_stops_the_start(tmp_path, flag, value, word):
    status, message = refused_start(tmp_path / "riata.db", flag, value)
    assert status == 2 and word in message and not any(tmp_path.iterdir())


def test_a_port_in_use_is_named(riata, tmp_path):
    status, message = refused_start(tmp_path / "riata.db", "--port", riata.port)
    assert status == 1 and str(riata.port) in message and "--port" in message


def test_a_variable_stands_for_a_flag(start, monkeypatch):
    monkeypatch.setenv("RIATA_MAX_BODY", "10")
    start().post("/v1/solve", QUICK).problem(413)


@pytest.mark.parametrize("flag", [["--max-body", "10"], ["--max-body=10"]])
def test_a_flag_wins_even_over_a_variable_that_makes_no_sense(start, monkeypatch, flag):
    monkeypatch.setenv("RIATA_MAX_BODY", "plenty")
    start(*flag).post("/v1/solve", QUICK).problem(413)
