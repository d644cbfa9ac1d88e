# OpenAPI 3.1 has no word for the items of a stream, so the routes name Event in x-itemSchema.
components:
  schemas:
    EventLines:
      description: >-
        NDJSON: one `Event` a line. After 15 seconds of silence a space is sent, which falls before
        the next line.
      type: string
      examples:
        - |
          {"id":1,"event":"state","state":"queued"}
          {"id":2,"event":"state","state":"running"}

    EventMessages:
      description: >-
        Server-sent events: each has an `Event` as its `data`, the same `id`, and no name, so that
        `onmessage` gets them all. After 15 seconds of silence a comment is sent.
      type: string
      examples:
        - |+
          id: 1
          data: {"id":1,"event":"state","state":"queued"}

    Event:
      description: One step in a job's life.
      oneOf:
        - $ref: "#/components/schemas/StateEvent"
        - $ref: "#/components/schemas/IterationEvent"
        - $ref: "#/components/schemas/PointEvent"
        - $ref: "#/components/schemas/FoldEvent"
        - $ref: "#/components/schemas/ResultEvent"
        - $ref: "#/components/schemas/ErrorEvent"
      discriminator:
        propertyName: event
        mapping:
          state: "#/components/schemas/StateEvent"
          iteration: "#/components/schemas/IterationEvent"
          point: "#/components/schemas/PointEvent"
          fold: "#/components/schemas/FoldEvent"
          result: "#/components/schemas/ResultEvent"
          error: "#/components/schemas/ErrorEvent"

    StateEvent:
      description: The job's state has changed. A second `running` marks a new attempt.
      type: object
      required: [id, event, state]
      properties:
        id: &id {type: integer, minimum: 1, description: "Rises within a job, and may skip."}
        event: {const: state}
        state: {$ref: "#/components/schemas/State"}
      examples:
        - {id: 2, event: state, state: running}

    IterationEvent:
      description: Each of a job's first 10,000 iterations, then 20 a second, and always the last.
      type: object
      required: [id, event]
      allOf: [{$ref: "#/components/schemas/Iteration"}]
      properties:
        id: *id
        event: {const: iteration}
      examples:
        - {id: 4, event: iteration, iteration: 1, objective: 1.625, kkt: 0, nonzeros: 1,
           seconds: 0.00002}

    PointEvent:
      description: A point of the path is solved. Under `cv`, its scores are null as yet.
      type: object
      required: [id, event]
      allOf: [{$ref: "#/components/schemas/Point"}]
      properties:
        id: *id
        event: {const: point}
      examples:
        - {id: 7, event: point, status: converged, iterations: 1, w: 1, nonzeros: 1,
           objective: 1.625, kkt: 0, statistics: {residual_norm: 2.236}, intercept: 10,
           indices: [0], values: [1]}

    FoldEvent:
      description: A fold of a cross-validation is done.
      type: object
      required: [id, event, fold, folds, seconds]
      properties:
        id: *id
        event: {const: fold}
        fold: {type: integer, description: From 0.}
        folds: {type: integer, description: How many there are.}
        seconds: {type: number, description: Since the job began.}
        losses:
          type: array
          items: {type: [number, "null"]}
          description: Its mean held-out loss at each point. Absent if the fold is left out.
      examples:
        - {id: 12, event: fold, fold: 0, folds: 5, seconds: 0.0004, losses: [2.1, 0.9, 1.2]}

    ResultEvent:
      description: The last event of a job that finished or was cancelled.
      type: object
      required: [id, event, result]
      properties:
        id: *id
        event: {const: result}
        result: {$ref: "#/components/schemas/Result"}

    ErrorEvent:
      description: The last event of a job that failed or was deleted.
      type: object
      required: [id, event, error]
      properties:
        id: *id
        event: {const: error}
        error: {$ref: "#/components/schemas/Error"}
