# One operation for each row of the table in server/http/routes.c.
x-common-responses:
  store: &errors_of_the_store
    "400": &bad_request {$ref: "#/components/responses/BadRequest"}
    "401": {$ref: "#/components/responses/Unauthorized"}
    "403": &forbidden {$ref: "#/components/responses/Forbidden"}
    "500": {$ref: "#/components/responses/Failure"}
    "503": &unavailable {$ref: "#/components/responses/Unavailable"}
    "507": {$ref: "#/components/responses/DiskFull"}
  body: &errors_of_a_body
    "413": &too_large {$ref: "#/components/responses/TooLarge"}
    "415": {$ref: "#/components/responses/UnknownEncoding"}
    "422": &unprocessable {$ref: "#/components/responses/Unprocessable"}
    "429": &busy {$ref: "#/components/responses/Busy"}
  file: &replies_of_a_file
    "304": {description: "`If-None-Match` holds its `ETag`."}
    "403": *forbidden
    "503": *unavailable

paths:
  /v1/solve:
    post:
      operationId: solve
      tags: [jobs]
      summary: Solve a job and wait
      description: >-
        The job goes through the queue and is not stored. A client that leaves cancels it. If
        `Accept` names a stream, the events come as they happen, and a failure is the last of them.
      requestBody: {$ref: "#/components/requestBodies/Job"}
      responses:
        "200":
          description: The result, whatever its status; or the events.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Result"}
            application/x-ndjson: &lines
              schema: {$ref: "#/components/schemas/EventLines"}
              x-itemSchema: {$ref: "#/components/schemas/Event"}
            text/event-stream: &messages
              schema: {$ref: "#/components/schemas/EventMessages"}
              x-itemSchema: {$ref: "#/components/schemas/Event"}
        <<: [*errors_of_the_store, *errors_of_a_body]

  /v1/jobs:
    post:
      operationId: submitJob
      tags: [jobs]
      summary: Store a job
      description: >-
        The job is checked in full and is on disk before the answer. From then on it ends exactly
        once, whatever happens to the daemon.
      parameters:
        - name: Idempotency-Key
          in: header
          description: >-
            Makes a retry safe: a repeat gives the first job as it is now, or 422 if the body
            differs. Quotes around it do not count. It lasts as long as its job.
          schema: {type: string, minLength: 1, maxLength: 255}
      requestBody: {$ref: "#/components/requestBodies/Job"}
      responses:
        "202":
          description: The job is stored.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content: &a_job
            application/json:
              schema: {$ref: "#/components/schemas/StoredJob"}
          links:
            state: {operationId: getJob, parameters: &its_id {id: "$response.body#/id"}}
            result: {operationId: getResult, parameters: *its_id}
            events: {operationId: streamEvents, parameters: *its_id}
            cancel: {operationId: cancelJob, parameters: *its_id}
            predict: {operationId: predict, parameters: *its_id}
            delete: {operationId: deleteJob, parameters: *its_id}
        <<: [*errors_of_the_store, *errors_of_a_body]
    get:
      operationId: listJobs
      tags: [jobs]
      summary: List jobs, newest first
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
        - name: state
          in: query
          description: Keeps the jobs in this state.
          schema: {$ref: "#/components/schemas/State"}
      responses:
        "200":
          description: A page. Jobs that are added meanwhile shift no page.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/JobPage"}
        <<: *errors_of_the_store

  /v1/jobs/{id}:
    parameters: &job_id
      - {name: id, in: path, required: true, description: The job's id.,
         schema: {$ref: "#/components/schemas/Id"}}
    get:
      operationId: getJob
      tags: [jobs]
      summary: Get a job's state
      parameters:
        - $ref: "#/components/parameters/Wait"
      responses:
        "200": {description: "The job, ended or not.", content: *a_job}
        "404": &not_found {$ref: "#/components/responses/NotFound"}
        <<: *errors_of_the_store
    delete:
      operationId: deleteJob
      tags: [jobs]
      summary: Stop a job and erase it
      responses:
        "204": {description: It is erased. Its open streams end with an error.}
        "404": *not_found
        <<: *errors_of_the_store

  /v1/jobs/{id}/result:
    parameters: *job_id
    get:
      operationId: getResult
      tags: [jobs]
      summary: Get a job's result
      description: A job that failed gives its error instead.
      parameters:
        - $ref: "#/components/parameters/Wait"
        - name: format
          in: query
          description: >-
            `csv` gives names and values, the intercept's too. `npy` gives `u`, and so does `png`
            for an image.
          schema: {type: string, enum: [json, csv, npy, png], default: json}
      responses:
        "200":
          description: The result, or a file of it.
          headers:
            Content-Disposition:
              description: The name of a file.
              schema: {type: string}
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Result"}
            text/csv:
              schema: {type: string}
            application/octet-stream: {}
            image/png: {}
        "404": *not_found
        "409": &no_result {$ref: "#/components/responses/NoResult"}
        "413": *too_large
        "422": *unprocessable
        "429": *busy
        <<: *errors_of_the_store

  /v1/jobs/{id}/events:
    parameters: *job_id
    get:
      operationId: streamEvents
      tags: [jobs]
      summary: Stream a job's events, past and then live
      description: >-
        The last event is `result` or `error`. A stream that ends without either was cut short:
        resume it after the last id.
      parameters:
        - name: after
          in: query
          description: The id of the last event that you have.
          schema: {type: integer, format: int64, minimum: 0, default: 0}
        - name: Last-Event-ID
          in: header
          description: The same, as a browser sends it. It wins over `after`.
          schema: {type: string, pattern: "^[0-9]{0,18}$"}
      responses:
        "200":
          description: The events, as NDJSON unless `Accept` asks for server-sent events.
          content:
            application/x-ndjson: *lines
            text/event-stream: *messages
        "204":
          description: >-
            Server-sent events were resumed past the last one. This stops a browser from
            reconnecting.
        "404": *not_found
        <<: *errors_of_the_store

  /v1/jobs/{id}/cancel:
    parameters: *job_id
    post:
      operationId: cancelJob
      tags: [jobs]
      summary: Stop a job and keep its best iterate
      description: Safe to repeat. A job that has ended stays as it is.
      responses:
        "200": {description: "The job, once it has stopped or after two seconds.", content: *a_job}
        "404": *not_found
        <<: *errors_of_the_store

  /v1/jobs/{id}/predict:
    parameters: *job_id
    post:
      operationId: predict
      tags: [jobs]
      summary: Predict new rows from a job's result
      requestBody:
        required: true
        content:
          application/json:
            schema: {$ref: "#/components/schemas/Rows"}
            examples:
              matrix:
                summary: Two rows for the job `lasso`
                value: {X: [[0, 0], [2, 1]]}
      responses:
        "200":
          description: One prediction a row.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Predictions"}
        "404": *not_found
        "409": *no_result
        <<: [*errors_of_the_store, *errors_of_a_body]

  /v1/datasets:
    post:
      operationId: uploadDataset
      tags: [datasets]
      summary: Upload a file
      description: >-
        CSV or TSV, NumPy `.npy`, LIBSVM, Matrix Market or PNG. The format and the other options
        are told from the content unless they are given. The same bytes with the same options give
        the same id.
      parameters:
        - {name: format, in: query, schema: {type: string},
           description: "`csv`, `npy`, `libsvm`, `mtx` or `png`."}
        - {name: encoding, in: query, schema: {type: string},
           description: "Of text, as in `utf-8` or `windows-1252`."}
        - {name: delimiter, in: query, schema: {type: string},
           description: "`comma`, `semicolon`, `tab`, `pipe`, `space`, or the character itself."}
        - {name: decimal, in: query, schema: {type: string},
           description: "The decimal mark: `point` or `comma`."}
        - {name: header, in: query, schema: {type: string},
           description: "`yes`, `no`, or the number of the line that names the columns."}
        - {name: dates, in: query, schema: {type: string},
           description: "The order within a date: `dmy`, `mdy` or `ymd`."}
        - {name: text, in: query, schema: {type: string},
           description: "The columns to take as text, with commas between their names."}
        - {name: first_index, in: query, schema: {type: string},
           description: "`0` or `1`: the index of a LIBSVM file's first feature."}
      requestBody:
        required: true
        description: The file itself under any `Content-Type`, or a form that holds it.
        content:
          application/octet-stream:
            schema: {type: string, format: binary}
          text/csv:
            examples:
              sales:
                summary: A table with a column of text
                value: |
                  price,region,sales
                  1.5,north,12
                  2.0,south,9
                  2.5,north,8
                  3.0,south,4
                  1.0,south,13
                  3.5,north,5
          multipart/form-data:
            schema:
              type: object
              description: Its other fields are options, as in the query, over which they win.
              properties:
                file: {type: string, format: binary, description: The file.}
      responses:
        "201":
          description: The file is stored.
          headers:
            Location: {$ref: "#/components/headers/Location"}
          content: &a_dataset
            application/json:
              schema: {$ref: "#/components/schemas/Dataset"}
          links:
            describe: {operationId: getDataset, parameters: *its_id}
            delete: {operationId: deleteDataset, parameters: *its_id}
        <<: [*errors_of_the_store, *errors_of_a_body]
    get:
      operationId: listDatasets
      tags: [datasets]
      summary: List data sets, newest first
      parameters:
        - $ref: "#/components/parameters/Limit"
        - $ref: "#/components/parameters/Cursor"
      responses:
        "200":
          description: A page.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/DatasetPage"}
        <<: *errors_of_the_store

  /v1/datasets/{id}:
    parameters:
      - {name: id, in: path, required: true, description: The data set's id.,
         schema: {$ref: "#/components/schemas/Id"}}
    get:
      operationId: getDataset
      tags: [datasets]
      summary: Describe a data set
      responses:
        "200": {description: What its upload gave., content: *a_dataset}
        "404": *not_found
        <<: *errors_of_the_store
    delete:
      operationId: deleteDataset
      tags: [datasets]
      summary: Erase a data set
      responses:
        "204": {description: It is gone. Jobs that were already accepted still run on it.}
        "404": *not_found
        <<: *errors_of_the_store

  /healthz:
    get:
      operationId: checkHealth
      summary: Whether the daemon runs
      tags: [daemon]
      security: []
      responses:
        "200": &well
          description: It does.
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Health"}
        "400": *bad_request
        "403": *forbidden

  /readyz:
    get:
      operationId: checkReadiness
      summary: Whether the daemon takes work
      description: It does unless it is stopping, or its store does not answer.
      tags: [daemon]
      security: []
      responses: {"200": *well, "400": *bad_request, "403": *forbidden, "503": *unavailable}

  /metrics:
    get:
      operationId: getMetrics
      summary: Metrics for Prometheus
      tags: [daemon]
      security: []
      responses:
        "200":
          description: The queue's depth, times of waiting and solving, outcomes and requests.
          content:
            text/plain:
              schema: {type: string}
        "400": *bad_request
        "403": *forbidden

  /v1/openapi.json:
    get:
      operationId: getOpenApi
      summary: This document
      tags: [daemon]
      security: []
      responses:
        "200":
          description: OpenAPI 3.1.
          content:
            application/json:
              schema: {type: object}
        <<: *replies_of_a_file

  /:
    get:
      operationId: getPage
      summary: The web page
      tags: [daemon]
      security: []
      responses:
        "200":
          description: It loads nothing from elsewhere.
          content:
            text/html:
              schema: {type: string}
        <<: *replies_of_a_file

  /page/{id}:
    parameters:
      - {name: id, in: path, required: true, description: The file's name.,
         schema: {type: string, minLength: 1}}
    get:
      operationId: getPageFile
      summary: A file of the web page
      description: For the page alone. The names may change with each version.
      tags: [daemon]
      security: []
      responses:
        "200":
          description: A script, a style sheet, an image or a sample of data.
          content:
            "*/*": {}
        "404": *not_found
        <<: *replies_of_a_file

components:
  parameters:
    Wait:
      name: wait
      in: query
      description: Holds the answer until the job ends, for at most so many seconds.
      schema: {type: number, minimum: 0, default: 0}
    Limit:
      name: limit
      in: query
      description: The most on a page. A page never has more than 1,000.
      schema: {type: integer, format: int64, minimum: 1, default: 100}
    Cursor:
      name: cursor
      in: query
      description: The `next` of the page before.
      schema: {type: string}
  headers:
    Location:
      description: The path of what was stored.
      required: true
      schema: {type: string}
