"""Runs jobs through `riata solve`."""

import resource
import subprocess
import tempfile
from collections.abc import Iterable
from typing import Any

from harness import RIATA, decode, encode

Job = dict[str, Any]
Result = dict[str, Any]

REPEATS = 5
PATIENCE = 1.5  # seconds of one job's solves, after which it is not repeated


def _children_cpu() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def solve(job: Job) -> Result:
    """The result on one thread, and the whole command's `cpu_seconds` and `peak_megabytes`."""
    body = encode({**job, "options": {**job.get("options", {}), "threads": 1}})
    before = _children_cpu()
    # A child of this process would inherit its peak memory; a child of time does not.
    with tempfile.NamedTemporaryFile("r") as peak:
        command = ["/usr/bin/time", "-q", "-f", "%M", "-o", peak.name, RIATA, "solve", "-"]
        done = subprocess.run(command, input=body, capture_output=True, check=False)
        if done.returncode not in (0, 1):
            raise RuntimeError(f"riata solve ended with {done.returncode}: {done.stderr.decode()}")
        return {
            **decode(done.stdout),
            "cpu_seconds": _children_cpu() - before,
            "peak_megabytes": int(peak.read()) * 1024 / 1e6,
        }


def fastest(jobs: dict[str, Job]) -> dict[str, Result]:
    """Each job's quickest run. The jobs take turns, so that a busy spell slows them alike."""
    runs: dict[str, list[Result]] = {name: [] for name in jobs}
    for _ in range(REPEATS):
        for name, job in jobs.items():
            if sum(column(runs[name], "seconds")) < PATIENCE:
                runs[name].append(solve(job))
    return {name: min(runs[name], key=lambda result: result["seconds"]) for name in jobs}


def as_in_paper(job: Job, method: str, gamma: float) -> Job:
    return {**job, "method": method, "tolerances": {"residual": 1e-7}, "options": {"gamma": gamma}}


def converged(result: Result) -> bool:
    return result["status"] == "converged"


def full_steps(result: Result) -> int:
    return sum(row["step"] == 1 for row in result["history"][1:])


def column(rows: Iterable[Result], key: str) -> list[Any]:
    return [row[key] for row in rows]


def version() -> str:
    return subprocess.check_output([RIATA, "--version"], text=True).strip().replace("\n", "; ")
