# What the daemon says of the things that it stores, and of itself.
components:
  schemas:
    Id:
      description: Of a job or a data set, as the daemon gave it.
      type: string
      minLength: 1
      pattern: '^[^\u0000]*$'

    State:
      description: >-
        A job that is `finished` or `cancelled` has a result, which need not be converged. One that
        has `failed` has an error.
      enum: [queued, running, finished, cancelled, failed]

    StoredJob:
      description: Where a job stands.
      type: object
      required: [id, state, created, started, ended]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        state: {$ref: "#/components/schemas/State"}
        created: &created {type: string, format: date-time, description: When it was stored.}
        started: {type: [string, "null"], format: date-time, description: When a worker took it.}
        ended: {type: [string, "null"], format: date-time, description: When it ended.}
      examples:
        - {id: 5f0c1d7e9b2a4c6d8e0f1a2b3c4d5e6f, state: queued,
           created: "2026-01-15T09:30:00.000Z", started: null, ended: null}

    JobPage:
      description: Some jobs, newest first.
      type: object
      required: [jobs, next]
      properties:
        jobs: {type: array, items: {$ref: "#/components/schemas/StoredJob"}, description: The page.}
        next: &next
          {type: [string, "null"], description: The `cursor` of the next page; null on the last.}

    Dataset:
      description: An uploaded file, as it was read.
      type: object
      required: [id, created, bytes, format, shape, columns]
      properties:
        id: {$ref: "#/components/schemas/Id"}
        created: *created
        bytes: {type: integer, description: The size of the file.}
        format: {enum: [csv, npy, libsvm, mtx, png], description: The format that it was read as.}
        shape:
          type: array
          items: {type: integer}
          description: Rows and columns, or the length of a vector.
        columns:
          type: [array, "null"]
          items: {type: string}
          description: The names of a CSV's columns; null for other formats.
        types:
          type: array
          items: {type: string}
          description: How each was read, as in `number`, `percent`, `date`, `boolean` or `text`.
        warnings:
          type: array
          items: {type: string}
          description: What was guessed about a CSV, and why a column cannot be used.
        faults:
          type: array
          items: {enum: [bad_cell, ambiguous, identifier, empty, null]}
          description: Why each cannot be used, or null if it can.
        missing: {type: array, items: {type: integer}, description: The cells that each lacks.}
        binary: {type: array, items: {type: boolean}, description: Whether each suits `logistic`.}
        deviations:
          type: array
          items: {type: [number, "null"]}
          description: The standard deviation of each column of numbers.
        preview:
          type: array
          items: {type: array, items: {type: [number, string, "null"]}}
          description: The first 5 rows of the first 100 columns, as they were read.
        nonzeros: {type: integer, description: The entries of a sparse matrix.}
        first_index: {type: integer, description: The index of a LIBSVM file's first feature.}
      examples:
        - {id: 9a41c07d5e3b4f60a1b2c3d4e5f60718, created: "2026-01-15T09:30:00.000Z", bytes: 93,
           format: csv, shape: [6, 3], columns: [price, region, sales],
           types: [number, text, number], warnings: []}

    DatasetPage:
      description: Some data sets, newest first.
      type: object
      required: [datasets, next]
      properties:
        datasets:
          {type: array, items: {$ref: "#/components/schemas/Dataset"}, description: The page.}
        next: *next

    Health:
      description: The answer of a probe that passes.
      type: object
      required: [status]
      properties:
        status: {const: ok}
