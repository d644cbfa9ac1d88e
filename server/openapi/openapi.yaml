# The head of /v1/openapi.json. The build merges the files of this folder into one document, and
# tests/openapi holds it to the daemon. Anchors (&name) must be unique across the files.
openapi: 3.1.0
info:
  title: riata
  version: "1"
  summary: Solves l1-penalised problems.
  description: |
    A job asks for the `u` that minimises
    `J(u) = g(u) + sum_k w factor_k |u_k| + (ridge / 2) |u|^2` within bounds. Post it to
    `/v1/solve` and wait, or to `/v1/jobs` and come back for it.

    - A request is taken whole or refused: an unknown, repeated or misplaced field or parameter is
      an error. A field that is `null` counts as absent.
    - Replies and events gain fields and kinds in later versions. Pass over those you do not know.
    - Doubles keep their bits in both directions. A number that is not finite is sent as `null`.
    - JSON is read whatever the `Content-Type`, and any body may be compressed with gzip.
    - `HEAD` works wherever `GET` does. Any other method that a path lacks gets 405, with `Allow`.
  license: {name: MIT, identifier: MIT}
servers:
  - url: /
security:
  - token: []
  - {}
tags:
  - {name: jobs, description: "Solving, and what is stored of it."}
  - {name: datasets, description: Files that jobs name by their ids.}
  - {name: daemon, description: The daemon itself. These routes need no token.}
components:
  securitySchemes:
    token:
      type: http
      scheme: bearer
      description: >-
        A secret of the daemon's `--token-file`, if it has one. Each owner sees only their own jobs
        and data sets.
