# shellcheck shell=bash
# What the scripts share: the list of packages, and how to install and build.
# Source it; it sets $root and $cache.

root=$(dirname "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")")
cache=${XDG_CACHE_HOME:-$HOME/.cache}/riata

# Every Debian 12 package that the project uses, by purpose. A stage of scripts/test gets those
# under its own name, and `test`.
declare -A packages=(
    [build]="gcc g++ make ninja-build cmake pkgconf libc6-dev libopenblas-pthread-dev liblapacke-dev
             libpng-dev zlib1g-dev libutf8proc-dev libgnutls28-dev libpq-dev nettle-dev
             libcjson-dev libfast-float-dev libdragonbox-dev libmicrohttpd-dev libsqlite3-dev
             libfyaml-utils libjs-chart.js"
    [run]="curl"
    [unit]="check"
    [test]="openssl ca-certificates python3-venv python3-numpy python3-scipy python3-pil
            python3-pytest python3-pytest-xdist postgresql"
    [manual]="curl jq python3-matplotlib python3-pandas python3-sklearn"
    [deploy]="python3-yaml systemd man-db"
    [web]="chromium chromium-driver python3-selenium fonts-dejavu-core curl"
    [fuzz]="check clang libclang-rt-dev"
    [lint]="clang-format clang-tidy shellcheck mypy node-typescript"
    [package]="git build-essential debhelper python3-build python3-setuptools python3-wheel
               python3-venv"
    [trial]="buildah debootstrap procps lintian python3-pip"
    [race]="wrk python3-venv python3-dev ca-certificates liblinear4 r-cran-glmnet
            r-cran-pls r-cran-kernlab r-cran-mlbench r-bioc-multtest"
    [tables]="python3-numpy python3-pandas"
    [paper]="time python3-numpy python3-scipy python3-pil python3-matplotlib"
)
# Those whose code ends up inside the command, so that their licences must travel with it.
# shellcheck disable=SC2034
compiled_in="libfast-float-dev libdragonbox-dev libjs-chart.js"

die() {
    echo "${0##*/}: $*" >&2
    exit 2
}

# Prints the comment at the head of the script, and exits.
usage() {
    sed -n '2,/^[^#]/s/^# \?//p' "$0"
    exit
}

# install_packages PURPOSE...: installs those that are missing, through sudo unless root.
install_packages() {
    local purpose package missing=() apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian: the packages listed in scripts/common.sh are up to you." >&2
        return
    fi
    for purpose; do
        for package in ${packages[$purpose]}; do
            [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] ||
                missing+=("$package")
        done
    done
    ((${#missing[@]})) || return 0
    if ((EUID != 0)); then
        command -v sudo >/dev/null || die "as root, run: apt-get install ${missing[*]}"
        apt=(sudo "${apt[@]}")
    fi
    echo "Installing ${missing[*]}" >&2
    [[ ${lists_are_fresh:-} ]] || "${apt[@]}" update >&2 ||
        echo "Going on with the old lists of packages." >&2
    lists_are_fresh=yes
    "${apt[@]}" -o DPkg::Lock::Timeout=300 install -y --no-install-recommends "${missing[@]}" \
        >/dev/null
}

# install_venv NAME REQUIREMENTS [VENV OPTION...]: keeps $cache/NAME in step with that file.
install_venv() {
    local venv=$cache/$1
    cmp -s "$2" "$venv/requirements.txt" && return
    echo "Installing ${2#"$root"/} into $venv" >&2
    /usr/bin/python3 -m venv --clear "${@:3}" "$venv" &&
        "$venv/bin/pip" install --quiet --no-compile --requirement "$2" >&2 &&
        cp "$2" "$venv/requirements.txt"
}

# configure FOLDER [CMAKE OPTION...]
configure() {
    if command -v ninja >/dev/null; then local -x CMAKE_GENERATOR=${CMAKE_GENERATOR:-Ninja}; fi
    cmake -S "$root" -B "$root/$1" --log-level=WARNING "${@:2}" >/dev/null
}

# compile FOLDER [TARGET]: on every core, unless CMAKE_BUILD_PARALLEL_LEVEL says otherwise.
compile() {
    local log
    log=$(CMAKE_BUILD_PARALLEL_LEVEL=${CMAKE_BUILD_PARALLEL_LEVEL:-$(nproc)} \
        cmake --build "$root/$1" --target "${2:-all}" 2>&1) && return
    grep -v '^\[' <<<"$log" >&2 # without the lines of progress
    return 1
}

# sanitizable COMMAND...: Debian 12's sanitizers cannot start under the wide address randomisation
# of newer kernels, so it is switched off where that is allowed.
sanitizable() {
    if setarch -R true 2>/dev/null; then setarch -R "$@"; else "$@"; fi
}
