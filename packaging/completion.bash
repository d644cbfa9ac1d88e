# shellcheck shell=bash
# Completes riata's commands and flags from its own --help. Where it offers nothing, bash offers
# file names.

_riata() {
    local riata=${1/#\~/$HOME} word=$2 previous=$3 help choices
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        choices=$("$riata" --help 2>/dev/null | awk '/^  [a-z-]/ { print $1 }')
    else
        help=$("$riata" "${COMP_WORDS[1]}" --help 2>/dev/null)
        [[ $previous == = ]] && previous=${COMP_WORDS[COMP_CWORD - 2]}
        if [[ $previous == --* && $help =~ $'\n'"  $previous "([^ ]+) ]]; then
            case ${BASH_REMATCH[1]} in
            *FILE* | MODEL | *.*) ;;
            *) compopt +o default 2>/dev/null ;;
            esac
            return 0
        fi
        [[ $word == -* ]] || return 0
        choices="--help $(awk '/^  --/ { print $1 }' <<<"$help")"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}

complete -o default -F _riata riata
