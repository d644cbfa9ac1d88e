#!/usr/bin/env bash
# Runs a private PostgreSQL server in FOLDER, in the foreground, until it gets a signal or its
# parent ends. It listens only on a socket there: postgresql://riata@/postgres?host=FOLDER
#
#   tests/postgres.sh FOLDER [SERVER OPTION...]
#
# A FOLDER that has served before keeps its data. Root runs the server as `nobody`, who must be able
# to reach FOLDER.
set -euo pipefail

folder=$(readlink -f "${1:?name a folder}")
programs=$(pg_config --bindir)
launch=(setpriv --pdeathsig QUIT)
if ((EUID == 0)); then
    chown nobody "$folder"
    launch+=(--reuid nobody --regid "$(id -g nobody)" --clear-groups)
fi

cd "$folder"
exec >>log 2>&1
[[ -d data ]] ||
    "${launch[@]}" "$programs/initdb" --no-sync --auth trust -U riata -E UTF8 --no-locale data
exec "${launch[@]}" "$programs/postgres" -D data -k "$folder" -h '' "${@:2}"
