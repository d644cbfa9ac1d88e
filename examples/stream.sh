#!/usr/bin/env bash
# Follows a logistic path as it is solved, and prints each measurement as it enters the model.
# It needs curl, jq and a running daemon, at $RIATA_URL if that is set.
set -euo pipefail
url=${RIATA_URL:-http://localhost:8080}

table=$(curl -fsS -F "file=@$(dirname "$0")/data/breast_cancer.csv" "$url/v1/datasets")
jq '{problem: {type: "regression", table: .id, response: .columns[-1],
               loss: "logistic", standardize: true},
     select: {rule: "path", count: 30, min_ratio: 0.05}}' <<<"$table" |
    curl -fsSN -H 'Accept: application/x-ndjson' "$url/v1/solve" -d @- |
    jq -nr --unbuffered --argjson table "$table" '
        foreach (inputs | select(.event == "point")) as $point ({seen: []};
            {new: ($point.indices - .seen), seen: (.seen + $point.indices)};
            "w = \($point.w * 1000 | round / 1000): \($table.columns[.new[]])")'
