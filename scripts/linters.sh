# shellcheck shell=bash disable=SC2034,SC2154
# The linters of scripts/test: a name in this list and a function each. They run in the root.

linters=(clang-format clang-tidy ruff mypy shellcheck tsc)

# sources EXPRESSION...: the project's files that `find` matches so, each ended by a NUL.
sources() {
    find . \( -path './build*' -o -path ./dist -o -path './.*_cache' -o -path ./.git \) -prune \
        -o -type f \( "$@" \) -print0
}

# each EXPRESSION... -- COMMAND...: runs the command on those files.
each() {
    local expression=()
    while [[ $1 != -- ]]; do expression+=("$1") && shift; done
    sources "${expression[@]}" | xargs -0 "${@:2}"
}

lint_clang_format() {
    each -name '*.[ch]' -o -name '*.cpp' -o -name '*.inc' -- clang-format --dry-run --Werror
}

lint_clang_tidy() {
    await_chore build # for its compile_commands.json
    each -name '*.c' -o -name '*.cpp' -- /usr/bin/python3 scripts/tidy.py build "$cache/tidy"
}

lint_ruff() {
    install_venv lint "$root/scripts/requirements.txt" &&
        each -name '*.py' -- "$cache/lint/bin/ruff" check --quiet &&
        each -name '*.py' -- "$cache/lint/bin/ruff" format --check --quiet
}

lint_mypy() {
    each -name '*.py' ! -path './tests/*' -- /usr/bin/python3 -m mypy --no-error-summary
}

lint_shellcheck() {
    each -name '*.sh' -o -name '*.bash' -o -executable -exec grep -qE '^#!.*\b(ba)?sh\b' {} \; \
        -- shellcheck --external-sources
}

# TypeScript's compiler checks plain JavaScript too: names, imports, arguments and what is unused.
lint_tsc() {
    each -name '*.js' -- tsc --allowJs --checkJs --noEmit --skipLibCheck --target es2022 \
        --module es2022 --moduleResolution node --noUnusedLocals --noUnusedParameters
}
