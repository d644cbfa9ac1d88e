#!/usr/bin/env bash
# Uploads a table, chooses w by cross-validation, and predicts for two new patients.
# It needs curl, jq and a running daemon, at $RIATA_URL if that is set.
set -euo pipefail
url=${RIATA_URL:-http://localhost:8080}

table=$(curl -fsS --data-binary "@$(dirname "$0")/data/diabetes.csv" "$url/v1/datasets" | jq .id)
job=$(curl -fsS "$url/v1/jobs" -d @- <<JOB | jq -r .id
{"problem": {"type": "regression", "table": $table, "response": "progression",
             "features": ["age", "bmi", "bp", "glu"], "standardize": true},
 "select": {"rule": "cv", "folds": 10, "choose": "1se"}}
JOB
)
curl -fsS "$url/v1/jobs/$job/result?wait=60&format=csv"

patients=$(curl -fsS --data-binary @- "$url/v1/datasets" <<CSV | jq .id
bmi,bp,glu,age
24.5,88,85,41
33.0,105,101,63
CSV
)
curl -fsS "$url/v1/jobs/$job/predict" -d "{\"table\": $patients}" | jq -c .
