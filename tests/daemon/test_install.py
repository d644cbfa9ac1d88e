"""What `cmake --install` leaves works on its own, and the examples are right."""

import json
import os
import re
import shlex
import subprocess
from pathlib import Path

import numpy as np
import pytest

from certificate import certify, measure
from harness import RIATA, ROOT, regression, table

EXAMPLES = ROOT / "examples"
BUILD = Path(RIATA).parent


def output(*command, stdin="", **variables):
    done = subprocess.run(
        command, input=stdin, capture_output=True, text=True, cwd="/", env=os.environ | variables
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    output("cmake", "--install", BUILD, "--prefix", folder)
    return folder


@pytest.fixture(scope="module")
def library(prefix):
    [path] = prefix.rglob("libriata.so")
    return path


def pkg_config(library, *options):
    folder = str(library.parent / "pkgconfig")
    return shlex.split(output("pkg-config", *options, "riata", PKG_CONFIG_PATH=folder))


def run_example(source, library, folder):
    program, flags = folder / source.stem, pkg_config(library, "--cflags", "--libs")
    output("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", source, "-o", program, *flags, "-lm")
    return output(program, LD_LIBRARY_PATH=str(library.parent))


def test_installed_command_solves_the_diabetes_job(prefix):
    job = (EXAMPLES / "diabetes.json").read_text()
    result = json.loads(output(prefix / "bin" / "riata", "solve", "-", stdin=job))
    assert certify(regression(*table("diabetes"), {"w_ratio": 0.01}), result).any()


def test_nothing_installed_leads_back_to_the_checkout(prefix, library):
    texts = pkg_config(library, "--cflags", "--libs")
    for binary in (prefix / "bin" / "riata", library):
        texts += [output("ldd", binary), output("readelf", "--dynamic", binary)]
    for text in texts:
        assert f"{ROOT}/" not in text and str(BUILD) not in text and "not found" not in text


def test_library_exports_what_its_header_declares_and_nothing_else(prefix, library):
    exported = output("nm", "--dynamic", "--defined-only", "--format=just-symbols", library).split()
    header = (prefix / "include" / "riata.h").read_text()
    declared = re.findall(r"^RIATA_API [^(]*\b(riata_\w+)\(", header, re.MULTILINE)
    assert "riata_solve" in declared and sorted(exported) == sorted(declared)


def test_pkg_config_and_the_command_agree_on_the_version(prefix, library):
    [version] = pkg_config(library, "--modversion")
    assert version in output(prefix / "bin" / "riata", "--version").split()


@pytest.mark.parametrize("source", sorted(EXAMPLES.glob("*.c")), ids=lambda path: path.stem)
def test_example_builds_by_pkg_config_and_runs(source, library, tmp_path):
    assert run_example(source, library, tmp_path)


def test_stackloss_example_prints_the_optimum(library, tmp_path):
    lines = run_example(EXAMPLES / "stackloss.c", library, tmp_path).splitlines()
    status, intercept, *u = (line.split()[1] for line in lines)
    job = regression(*table("stackloss"), loss="huber")
    _, kkt = measure(job, np.array(u, float), float(intercept), 0.5)
    assert status == "converged" and kkt < 1e-6  # nine decimals are printed


def test_example_builds_by_find_package_and_runs(prefix, tmp_path):
    options = f"-DCMAKE_PREFIX_PATH={prefix}", f"-DSOURCE={EXAMPLES / 'stackloss.c'}"
    output("cmake", "-S", Path(__file__).with_name("consumer"), "-B", tmp_path, *options)
    output("cmake", "--build", tmp_path)
    assert "converged" in output(tmp_path / "program")


def test_the_man_page_the_completion_and_the_unit_are_installed(prefix):
    assert (prefix / "share/man/man1/riata.1").is_file()
    assert (prefix / "share/bash-completion/completions/riata").is_file()
    assert (prefix / "lib/systemd/system/riata.service").is_file()
