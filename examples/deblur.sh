#!/usr/bin/env bash
# Undoes a 3 x 3 blur of a photograph of the sky, and saves the result as sharp.png.
# It needs curl, jq and a running daemon, at $RIATA_URL if that is set.
set -euo pipefail
url=${RIATA_URL:-http://localhost:8080}

image=$(curl -fsS --data-binary "@$(dirname "$0")/data/hubble.png" "$url/v1/datasets" | jq .id)
job=$(curl -fsS "$url/v1/jobs" -d @- <<JOB | jq -r .id
{"problem": {"type": "inverse", "f": {"dataset": $image},
             "K": {"operator": "convolution",
                   "kernel": [[0.05, 0.1, 0.05], [0.1, 0.4, 0.1], [0.05, 0.1, 0.05]]}},
 "penalty": {"w": 0.02, "lower": 0}}
JOB
)
curl -fsS "$url/v1/jobs/$job/result?wait=60" | jq -c '{status, shape, nonzeros}'
curl -fsS "$url/v1/jobs/$job/result?format=png" -o sharp.png
curl -fsS -X DELETE "$url/v1/jobs/$job"
