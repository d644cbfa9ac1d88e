components:
  responses:
    BadRequest:
      description: >-
        The body is not JSON, gzip or a form as it should be, or a parameter is unknown, repeated or
        malformed.
      content: &problem
        application/problem+json:
          schema: {$ref: "#/components/schemas/Error"}
    Unauthorized:
      description: The daemon has tokens, and the request has none of them.
      headers:
        WWW-Authenticate: {description: Names the scheme., required: true, schema: {type: string}}
      content: *problem
    Forbidden:
      description: The `Host` or the `Origin` is foreign to the daemon.
      content: *problem
    NotFound:
      description: There is no such thing, or it is another owner's.
      content: *problem
    NoResult:
      description: The job has no result yet.
      content: *problem
    TooLarge:
      description: Past `--max-body`, `--max-job-memory` or another limit on size.
      content: *problem
    UnknownEncoding:
      description: The `Content-Encoding` is not gzip.
      content: *problem
    Unprocessable:
      description: A bad job, request or file.
      content: *problem
    Busy:
      description: Past `--queue-limit` or `--max-memory`, for now.
      headers: &retry
        Retry-After:
          description: Seconds to wait before trying again.
          required: true
          schema: {type: integer, minimum: 1}
      content: *problem
    Failure:
      description: The store failed, or the job brought its daemon down three times.
      content: *problem
    Unavailable:
      description: >-
        The daemon is stopping or past `--max-connections`, its database is away, or memory ran out.
      headers: *retry
      content: *problem
    DiskFull:
      description: The store's disk is full. Nothing that was acknowledged is lost.
      content: *problem

  schemas:
    Error:
      description: A problem, as RFC 9457 has it.
      type: object
      required: [type, title, status, detail, pointer]
      properties:
        type: {type: string, description: "`about:blank`: the status tells the kind."}
        title: {type: string, description: The status's own phrase.}
        status: {type: integer, minimum: 400, maximum: 599, description: The HTTP status.}
        detail: {type: string, description: "The place, the cause and the remedy."}
        pointer:
          type: string
          description: A JSON Pointer to the field at fault; empty for the request as a whole.
      examples:
        - type: about:blank
          title: Unprocessable Content
          status: 422
          detail: problem.X[1] has length 1, but the first row has 2; give every row the same length
          pointer: /problem/X/1
