# shellcheck shell=bash disable=SC2154
# Work that scripts/test runs in the background. Each chore keeps its files in $scratch, and holds a
# lock while it runs, so that chores can wait for each other too.

# start_chore NAME NICENESS COMMAND...: in a process group of its own, to be stopped whole.
start_chore() {
    local files=$scratch/chore-$1 lock
    [[ ! -e $files.lock ]] || return 0
    exec {lock}>"$files.lock" && flock "$lock"
    set -m
    (
        renice --priority "$2" --pid "$BASHPID" >/dev/null 2>&1
        ("${@:3}") {lock}>&- && touch "$files.passed"
    ) </dev/null >"$files.log" 2>&1 &
    set +m
    exec {lock}>&-
}

# await_chore NAME: returns whether it passed.
await_chore() {
    flock "$scratch/chore-$1.lock" true
    [[ -e $scratch/chore-$1.passed ]]
}

# report_chore NAME: the same, and prints its output the first time.
report_chore() {
    await_chore "$1"
    local status=$? log=$scratch/chore-$1.log
    cat "$log" && : >"$log"
    return "$status"
}

stop_chores() {
    local group
    for group in $(jobs -pr); do kill -- "-$group" 2>/dev/null; done
}
