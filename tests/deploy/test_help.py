"""The man page and the completion, against the flags that the command really takes."""

import os
import re
import subprocess
from pathlib import Path

import pytest

from harness import RIATA, ROOT


def riata(*arguments):
    return subprocess.run([RIATA, *arguments], capture_output=True, text=True)


COMMANDS = re.findall(r"^  ([a-z]+) ", riata("--help").stdout, re.MULTILINE)


def flags_of(command):
    """Each with its help."""
    return dict(re.findall(r"^  (--[a-z-]+)(.*)", riata(command, "--help").stdout, re.MULTILINE))


@pytest.fixture(scope="module")
def page():
    done = subprocess.run(
        ["man", "--warnings", "--local-file", Path(RIATA).parent / "packaging" / "riata.1"],
        capture_output=True,
        text=True,
        env=os.environ | {"MANWIDTH": "500", "LC_ALL": "C"},
    )
    assert done.returncode == 0 and not done.stderr
    return done.stdout


def complete(*words):
    """What is offered for the last word, as bash calls the function."""
    script = """source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
                compopt() { echo "no files"; }
                _riata "$1" "${@: -1}" "${@: -2:1}"; printf '%s\\n' "${COMPREPLY[@]}" """
    command = ["bash", "-c", script, ROOT / "packaging" / "completion.bash", RIATA, *words]
    return set(subprocess.check_output(command, text=True).splitlines()) - {""}


@pytest.mark.parametrize("command", COMMANDS)
def test_the_man_page_has_each_flag_with_its_help_under_its_command(page, command):
    section = re.search(rf"^RIATA {command.upper()}\n(.*?)^\S", page, re.MULTILINE | re.DOTALL)[1]
    assert f"riata {command} [FLAGS]" in page and flags_of(command)
    for flag, text in flags_of(command).items():
        assert " ".join((flag + text).split()) in " ".join(section.split())


def test_the_help_and_so_the_man_page_do_not_depend_on_the_machine():
    one_cpu = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    for command in COMMANDS:
        there = subprocess.check_output([*one_cpu, RIATA, command, "--help"], text=True)
        assert there == riata(command, "--help").stdout


def test_commands_are_completed():
    assert complete("s") == {"serve", "solve"}
    assert complete("") == {*COMMANDS, "--help", "--version"}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_flag_is_completed(command):
    assert complete(command, "-") == {*flags_of(command), "--help"}


def test_a_flag_is_completed_after_a_switch():
    assert complete("serve", "--quiet", "--tls") == {"--tls-cert", "--tls-key"}


def test_files_are_left_to_bash_where_a_file_belongs():
    assert complete("fit", "sal") == complete("serve", "--store", "") == set()
    assert complete("serve", "--port", "") == complete("serve", "--port", "=", "8") == {"no files"}
