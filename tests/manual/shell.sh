#!/usr/bin/env bash
# Runs FOLDER/block.sh, an sh block of the manual, with the variables that the block before it left.
# shellcheck disable=SC1091,SC2317 # the block is written, and calls these, at run time
manual_folder=$1
set --

# An answer of 400 or more is a failure, unless the block has its own way with those.
curl() {
    local argument
    for argument; do
        if [[ $argument =~ ^(--fail|-[a-zA-Z]*f) ]]; then
            command curl "$@"
            return
        fi
    done
    command curl --fail-with-body "$@"
}

# A daemon must come as far as to listen, on a free port of loopback, and then end cleanly.
riata() {
    if [[ ${1:-} != serve || " $* " == *" --help "* ]]; then
        command riata "$@"
        return
    fi
    local pipe=$manual_folder/serve.$BASHPID daemon line
    mkfifo "$pipe"
    "$(type -P riata)" "$@" --host 127.0.0.1 --port 0 >"$pipe" &
    daemon=$!
    read -r line <"$pipe" && rm "$pipe" && echo "$line" && kill "$daemon" && wait "$daemon"
}

build/riata() {
    riata "$@"
}

source "$manual_folder/variables"
set -e -o pipefail -o allexport
source "$manual_folder/block.sh"
for manual_job in $(jobs -p); do wait "$manual_job"; done
export -p >"$manual_folder/variables"
