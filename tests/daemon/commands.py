"""Runs the command as a user would, and the small table that its tests share."""

import csv
import io
import os
import pty
import select
import signal
import subprocess
from contextlib import contextmanager

import numpy as np

from harness import RIATA, decode, encode


def run(*arguments, job=b"", stdout=subprocess.PIPE, **options):
    """`job` is the standard input."""
    return subprocess.run(
        [RIATA, *map(str, arguments)],
        input=encode(job) if isinstance(job, dict) else job,
        stdout=stdout,
        stderr=subprocess.PIPE,
        timeout=120,
        **options,
    )


def output(*arguments, job=b""):
    done = run(*arguments, job=job)
    assert done.returncode == 0, done.stderr
    return done.stdout.decode()


def complaint(*arguments, job=b""):
    done = run(*arguments, job=job)
    assert (done.returncode, done.stdout) == (2, b""), done.stderr
    return done.stderr.decode()


def fitted(*arguments):
    return decode(output("fit", *arguments, "--json"))


@contextmanager
def on_terminal(*arguments):
    """Gives the process, and a function that reads its terminal until it has shown some bytes."""
    terminal, its_line = pty.openpty()
    shown = bytearray()

    def watch(wanted, times=1):
        while shown.count(wanted) < times:
            assert select.select([terminal], [], [], 60)[0], shown
            shown.extend(os.read(terminal, 4096))
        return bytes(shown)

    with subprocess.Popen(
        [RIATA, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=its_line,
        env={**os.environ, "TERM": "xterm"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            yield process, watch
        finally:
            process.kill()
            os.close(terminal)
            os.close(its_line)


def as_csv(columns):
    out = io.StringIO()
    csv.writer(out).writerows([columns, *zip(*columns.values())])
    return out.getvalue().encode()


def shop(rows=60, seed=0):
    random = np.random.default_rng(seed)
    region = random.choice(["east", "north", "south"], rows)
    price, ads = random.uniform(5, 20, rows).round(2), random.integers(0, 900, rows)
    effect = 0.002 * ads - 0.15 * price + (region == "north")
    days = random.integers(1, 9, rows)
    return {
        "price": price,
        "region": region,
        "ads": ads,
        "revenue": (50 + 10 * effect + random.normal(size=rows)).round(2),
        "returned": np.where(effect + random.logistic(size=rows) > -0.6, "yes", "no"),
        "orders": random.poisson(days * np.exp(effect)),
        "days": days,
        "log days": np.log(days),
    }


SHOP = shop()
FEATURES = ["price", "region", "ads"]
NAMES = ["price", "region=east", "region=north", "region=south", "ads"]


def only(columns, *names):
    return {name: columns[name] for name in names}


def with_cell(columns, name, row, cell):
    return columns | {name: [cell if i == row else old for i, old in enumerate(columns[name])]}


def design(columns=SHOP):
    """One column for each of NAMES."""
    indicators = [columns["region"] == level for level in ("east", "north", "south")]
    return np.column_stack([columns["price"], *indicators, columns["ads"]])
