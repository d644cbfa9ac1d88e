# shellcheck shell=bash disable=SC2154
# What scripts/check-image and scripts/check-packages share. They keep their files in $scratch.

# claim TEXT COMMAND...
claim() {
    "${@:2}" || die "not true: $1"
    echo "ok: $1"
}

# fresh_debian [TREE]: leaves a bare Debian 12 in $scratch/debian, as a copy of TREE if given.
fresh_debian() {
    if (($#)); then
        cp -a "$1" "$scratch/debian"
    else
        debootstrap --variant=minbase bookworm "$scratch/debian" >/dev/null
    fi
}

readme_job() {
    python3 -c 'import json, re, sys
text = sys.stdin.read()
start = re.search(r"{\s*\"problem\"", text).start()
print(json.dumps(json.JSONDecoder().raw_decode(text, start)[0]))' <"$root/README.md"
}

# solves COMMAND...: whether it prints the result that the README states.
solves() {
    local answer
    answer=$("$@") || return
    [[ $answer == *'"status":"converged"'* && $answer == *'"u":[1,0]'* &&
        $answer == *'"intercept":10,'* ]]
}
