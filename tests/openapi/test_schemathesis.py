"""Schemathesis sends requests made from the document, good and bad, and checks the answers.

RIATA_SCHEMATHESIS adds options for a longer run, as in "--max-examples 300 --seed 2"."""

import os
import shlex
import subprocess
import sys
from pathlib import Path

SECRET = "1" * 32
SHORT_RUN = "--phases examples,fuzzing,stateful --max-examples 10 --seed 1"


def test_schemathesis_finds_no_server_error_and_no_mismatch(start, tmp_path, log):
    (tmp_path / "tokens").write_text("a:" + SECRET)
    limits = "--max-run-time=0.2", "--max-job-memory=64M"
    riata = start("--token-file", tmp_path / "tokens", *limits, log=log)
    command = [
        Path(sys.executable).with_name("schemathesis"),
        *("--config-file", Path(__file__).with_name("schemathesis.toml"), "--no-color"),
        *("run", f"http://127.0.0.1:{riata.port}/v1/openapi.json", "--checks", "all"),
        *("--header", f"Authorization: Bearer {SECRET}", "--generation-database", "none"),
        *shlex.split(f"{SHORT_RUN} {os.environ.get('RIATA_SCHEMATHESIS', '')}"),
    ]
    subprocess.run(command, cwd=tmp_path, env=os.environ | {"no_proxy": "*"}, check=True)
    riata.stop()
    assert log.lines(event="job", outcome="converged") and not log.lines(level="error")
