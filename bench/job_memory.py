"""What riata expects each kind of job to need, beside what the job takes.

    PYTHONPATH=tests/daemon /usr/bin/python3 bench/job_memory.py [WORD]

WORD keeps the jobs whose name has it. The estimate is the least --max-job-memory that admits the
job. The peak is the resident memory of `riata solve` without a limit, less that of a tiny job.
"""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
from PIL import Image

import problems
from harness import DATA, RIATA, encode, inverse, regression

Job = dict[str, Any]
CV = {"rule": "cv", "folds": 10, "count": 20, "min_ratio": 0.05}


def saved(folder: Path, name: str, array: Any) -> Job:
    if isinstance(array, np.ndarray):
        np.save(folder / name, array)
        return {"dataset": f"{name}.npy"}
    scipy.io.mmwrite(folder / name, array, precision=6)
    return {"dataset": f"{name}.mtx"}


def dense_jobs(folder: Path) -> Iterator[tuple[str, Job]]:
    for rows, cols in (300_000, 10), (10_000, 400), (1500, 1500), (200, 20_000):
        X, y = problems.correlated(rows, cols, 0.6, 10)
        name, design = f"dense {rows:,} x {cols:,}", saved(folder, "X", X)
        squared = regression(design, saved(folder, "y", y))
        logistic = regression(design, saved(folder, "labels", y > 0), loss="logistic")
        yield name, squared | {"penalty": {"w_ratio": 0.02}}
        yield f"{name}, modbssn", squared | {"penalty": {"w_ratio": 0.1}, "method": "modbssn"}
        yield f"{name}, cv", squared | {"select": CV}
        yield f"{name}, logistic cv", logistic | {"select": CV | {"folds": 3, "min_ratio": 0.2}}
        if rows == cols:
            yield f"{name}, most kept", squared | {"penalty": {"w_ratio": 1e-3}, "refit": True}


def sparse_jobs(folder: Path) -> Iterator[tuple[str, Job]]:
    X, y = problems.word_counts(10_000, 50_000, 40)
    job = regression(saved(folder, "X", X), saved(folder, "y", y), loss="logistic")
    yield "sparse 10,000 x 50,000", job | {"penalty": {"w_ratio": 0.05}}
    yield "sparse 10,000 x 50,000, cv", job | {"select": CV | {"folds": 3, "min_ratio": 0.1}}


def table_jobs(folder: Path) -> Iterator[tuple[str, Job]]:
    random = np.random.default_rng(0)
    for levels in 3, 300:
        codes = random.integers(levels, size=(100_000, 4))
        y = np.sin(codes).sum(1) + random.normal(size=len(codes))
        lines = np.column_stack([codes, y])
        np.savetxt(folder / "t.csv", lines, "red%d,far%d,old%d,big%d,%.3f", header="a,b,c,d,y")
        problem = {"type": "regression", "table": "t.csv", "response": "y"}
        yield f"table 100,000 x 4 of {levels} levels, cv", {"problem": problem, "select": CV}


def image_jobs(folder: Path) -> Iterator[tuple[str, Job]]:
    blurred = saved(folder, "f", problems.deblurring(384)[1])
    motion = inverse({"operator": "motion_blur", "length": 0.1}, blurred, {"w": 0.03})
    yield "motion blur 384 x 384", motion
    brief = {"limits": {"iterations": 8}}
    yield "motion blur 384 x 384, modbssn", motion | brief | {"method": "modbssn"}
    bell = np.exp(-(np.arange(-4, 5) ** 2) / 4.5)
    gauss = {"operator": "convolution", "kernel": np.outer(bell, bell) / bell.sum() ** 2}
    sky = saved(folder, "f", np.asarray(Image.open(DATA / "hubble.png")) / 255)
    yield "convolution 256 x 256", inverse(gauss, sky, {"w": 0.02})


def solve(folder: Path, job: Job, *flags: str) -> tuple[str, int]:
    """The complaint, and the peak in bytes."""
    (folder / "job.json").write_bytes(encode(job))
    command = ["time", "-q", "-f", "%M", "-o", "peak", RIATA, "solve", "job.json", *flags]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode > 1 and "--max-job-memory" not in done.stderr:
        sys.exit(done.stderr)
    return done.stderr, 1024 * json.loads((folder / "peak").read_text())


def estimate(folder: Path, job: Job) -> tuple[int, str]:
    """Also what becomes of the job under that limit. Each refusal names what is needed so far."""
    limit = 1 << 22
    while True:
        complaint, _ = solve(folder, job, f"--max-job-memory={limit}")
        if needed := re.search(r"memory needed to (\d+)", complaint):
            limit = int(needed[1]) + 1
        elif "is refused" in complaint:  # while a file was read
            limit += limit // 8
        elif ceiling := re.search(r"needs about (\d+)", complaint):
            return limit, f"stopped; asks for {int(ceiling[1]) / 1e6:.0f} MB"
        else:
            return limit, "stopped" if "--max-job-memory" in complaint else "finishes"


def main(word: str = "") -> None:
    print("| job | estimate, MB | peak, MB | peak / estimate | with that limit |")
    print("| --- | --: | --: | --: | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        _, idle = solve(folder, regression([[1], [2]], [1, 2], {"w": 0.1}))
        for jobs in dense_jobs, sparse_jobs, table_jobs, image_jobs:
            for name, job in jobs(folder):
                if word not in name:
                    continue
                expected, fate = estimate(folder, job)
                peak = solve(folder, job)[1] - idle
                figures = f"{expected / 1e6:.0f} | {peak / 1e6:.0f} | {peak / expected:.2f}"
                print(f"| {name} | {figures} | {fate} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
