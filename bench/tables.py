"""Loads CSV files of two sizes with riata and with pandas.read_csv. bench/tables runs it.

Each load has a process of its own, and reads the file from the page cache. Time is the least CPU
time of two loads, and memory is the rise of the process's peak. pandas has its defaults, so it
leaves dates and money as text and may round a number's last digit wrongly; riata reads them all.
"""

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import numpy as np

MEGABYTES = (20, 200)
BLOCK_BYTES = 10_000_000  # a file repeats a block, which has too many values for any cache
REPEATS = 2
PANDAS = """
import resource, sys, time, pandas
before, start = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss, time.process_time()
rows, columns = pandas.read_csv(sys.argv[1]).shape
seconds = time.process_time() - start
print(rows, columns, seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before)
"""
PEAK_FROM_ZERO = ("sh", "-c", '"$@"; exit', "sh")  # a child's peak starts at its parent's

Generator = np.random.Generator
Row = Callable[[Generator], list[str]]


def full_doubles(random: Generator) -> list[str]:
    return [repr(x) for x in random.standard_normal(100).tolist()]


def short_numbers(random: Generator) -> list[str]:
    decimals = [f"{x:.2f}" for x in random.normal(50, 30, 10).tolist()]
    return decimals + [str(n) for n in random.integers(1000, size=10).tolist()]


def wide(random: Generator) -> list[str]:
    return [f"{x:.4f}" for x in random.standard_normal(20_000).tolist()]


def mixed(random: Generator) -> list[str]:
    town, kind, day, cents, gap = random.integers([500, 3, 3000, 10**6, 20]).tolist()
    return [
        f'"Town {town}, {"NSEW"[town % 4]}"',
        ("retail", "wholesale", "online")[kind],
        str(np.datetime64("2015-01-01") + day),
        f'"${cents / 100:,.2f}"',
        "TRUE" if day % 2 else "FALSE",
        f"{cents / 7:.3f}" if gap else "NA",
        *(f"{x:.5g}" for x in random.standard_normal(6).tolist()),
    ]


def make_block(row: Row) -> tuple[str, str]:
    """Returns a header, and the rows below it."""
    random = np.random.default_rng(0)
    header = ",".join(f"x{k}" for k in range(len(row(random))))
    lines, size = [], 0
    while size < BLOCK_BYTES:
        lines.append(",".join(row(random)) + "\n")
        size += len(lines[-1])
    return header + "\n", "".join(lines)


def measure(*command: str) -> tuple[str, float, float]:
    """Returns the shape, the seconds and the megabytes."""
    runs = [
        subprocess.check_output([*PEAK_FROM_ZERO, *command], text=True).split()
        for _ in range(REPEATS)
    ]
    rows, columns, seconds, kilobytes = min(runs, key=lambda run: float(run[2]))
    return f"{int(rows):,} x {int(columns):,}", float(seconds), int(kilobytes) * 1024 / 1e6


def compare(loader: str, path: Path) -> list[str]:
    shape, seconds, memory = measure(loader, str(path))
    peer_shape, peer_seconds, peer_memory = measure(sys.executable, "-c", PANDAS, str(path))
    if shape != peer_shape:
        raise RuntimeError(f"riata read {shape}, and pandas {peer_shape}")
    times = [f"{seconds:.3f}", f"{peer_seconds:.3f}", f"{peer_seconds / seconds:.1f}"]
    return [shape, *times, f"{memory:.0f}", f"{peer_memory:.0f}"]


def main() -> None:
    print("| cells | MB | shape | riata s | pandas s | times as fast | riata MB | pandas MB |")
    print("| --- |" + " ---: |" * 7)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "table.csv"
        for row in (full_doubles, short_numbers, wide, mixed):
            header, block = make_block(row)
            for megabytes in MEGABYTES:
                with path.open("w") as file:
                    file.writelines([header] + [block] * (megabytes * 10**6 // BLOCK_BYTES))
                cells = [
                    row.__name__.replace("_", " "),
                    str(megabytes),
                    *compare(sys.argv[1], path),
                ]
                print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
