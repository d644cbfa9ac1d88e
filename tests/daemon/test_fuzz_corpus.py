"""The fuzz targets, built with the ordinary compiler, hold on the corpus that is kept."""

import os
import subprocess
from pathlib import Path

import pytest

FUZZ = Path(__file__).parents[1] / "fuzz"


@pytest.mark.parametrize("target", sorted(path.stem for path in FUZZ.glob("targets/*.c")))
def test_the_corpus_gives_no_finding(target):
    program = Path(os.environ["RIATA"]).with_name(f"fuzz-{target}")
    inputs = sorted(str(path) for path in (FUZZ / "corpus" / target).iterdir())
    run = subprocess.run([program, *inputs], capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, f"{run.stdout.splitlines()[-1:]}: {run.stderr}"
    assert inputs and run.stdout.splitlines() == inputs
