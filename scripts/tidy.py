"""Runs clang-tidy on every core: tidy.py BUILD_FOLDER CACHE_FOLDER FILE...

A file is not checked again once it has passed with the same clang-tidy, settings, compiler flags
and text, that of every header included.
"""

import functools
import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

BUILD, CACHE, *FILES = (Path(argument).resolve() for argument in sys.argv[1:])
ROOT = Path(__file__).resolve().parents[1]
TIDY = ["clang-tidy", "-p", str(BUILD), "--quiet", "--extra-arg=-fno-caret-diagnostics"]
DATABASE = json.loads((BUILD / "compile_commands.json").read_text())
VERSION = subprocess.check_output(["clang-tidy", "--version"], text=True)


@functools.cache
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def inputs(command: str) -> list[str]:
    """The command, and the digest of each file that it reads."""
    words = shlex.split(command)
    del words[words.index("-o") : words.index("-o") + 2]
    rule = subprocess.check_output([*words, "-M"], text=True, stderr=subprocess.DEVNULL)
    return [command, *(digest(Path(name)) for name in shlex.split(rule.replace("\\\n", ""))[1:])]


def mark_of(file: Path) -> Path | None:
    """The file whose presence says that this one has passed, in any checkout."""
    try:
        compiled = [inputs(entry["command"]) for entry in DATABASE if entry["file"] == str(file)]
    except (subprocess.CalledProcessError, OSError):
        return None
    settings = [folder / ".clang-tidy" for folder in file.parents]
    key = str([VERSION, TIDY, [digest(path) for path in settings if path.exists()], compiled])
    name = hashlib.sha256(key.replace(str(ROOT), "").encode()).hexdigest()
    return CACHE / name if compiled else None


def passes(file: Path) -> bool:
    mark = mark_of(file)
    if mark and mark.exists():
        return True
    done = subprocess.run([*TIDY, file], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    sys.stdout.buffer.write(done.stdout)
    if mark and done.returncode == 0:
        mark.touch()
    return done.returncode == 0


CACHE.mkdir(parents=True, exist_ok=True)
with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
    verdicts = list(pool.map(passes, FILES))
sys.exit(not all(verdicts))
