# The forms that a job's data can take.
components:
  schemas:
    Vector:
      description: Finite numbers, or a data set with one row or one column.
      anyOf:
        - &numbers {type: array, items: {type: number}}
        - $ref: "#/components/schemas/DatasetReference"

    Matrix:
      description: An array of equally long rows, a sparse matrix, or a data set.
      anyOf:
        - {type: array, minItems: 1, items: *numbers}
        - $ref: "#/components/schemas/SparseMatrix"
        - $ref: "#/components/schemas/DatasetReference"

    SparseMatrix:
      description: >-
        As in SciPy. Indices start at 0 and come in any order, and entries of one place are summed.
      type: object
      required: [format, shape, data]
      additionalProperties: false
      properties:
        format:
          description: Compressed rows, compressed columns, or coordinates.
          enum: [csr, csc, coo]
        shape:
          description: Rows and columns.
          type: array
          items: {type: integer, minimum: 1}
          minItems: 2
          maxItems: 2
        indptr:
          description: "For `csr` and `csc`: where each row or column starts, and the last ends."
          type: [array, "null"]
          items: {type: integer, minimum: 0}
        indices:
          description: "For `csr` and `csc`: each entry's column or row."
          type: [array, "null"]
          items: {type: integer, minimum: 0}
        row:
          description: "For `coo`: each entry's row."
          type: [array, "null"]
          items: {type: integer, minimum: 0}
        col:
          description: "For `coo`: each entry's column."
          type: [array, "null"]
          items: {type: integer, minimum: 0}
        data: {description: Each entry's value., <<: *numbers}
      examples:
        - {format: csr, shape: [2, 3], indptr: [0, 1, 3], indices: [1, 0, 2], data: [7, 8, 9]}

    Operator:
      description: A blur of an image, which is zero outside its edges.
      type: object
      required: [operator]
      additionalProperties: false
      properties:
        operator: {description: The kind of blur., enum: [motion_blur, convolution]}
        length:
          description: >-
            For `motion_blur`, which takes the mean of `2 floor(width length) + 1` pixels of a row.
          type: [number, "null"]
          minimum: 0
        kernel:
          description: >-
            For `convolution`. Its sides are odd, and it acts as in
            `scipy.signal.convolve2d(mode="same")`.
          anyOf: [{$ref: "#/components/schemas/Matrix"}, {type: "null"}]

    Bounds:
      description: One number for all coefficients, or one for each, where `null` is no bound.
      anyOf:
        - type: [number, "null"]
        - {type: array, items: {type: [number, "null"]}}
        - $ref: "#/components/schemas/DatasetReference"
        - $ref: "#/components/schemas/ByName"

    ByName:
      description: >-
        With a table: values for the named coefficients, while the others keep the default. A column
        of text stands for all its indicators.
      type: object
      propertyNames: {$ref: "#/components/schemas/Name"}
      additionalProperties: {type: [number, "null"]}
      examples:
        - {price: 0}

    Name:
      description: Of a column or a coefficient. No string of a request may hold a NUL.
      type: string
      pattern: '^[^\u0000]*$'

    DatasetReference:
      description: The numbers of an uploaded file.
      type: object
      required: [dataset]
      additionalProperties: false
      properties:
        dataset: {$ref: "#/components/schemas/Id"}

    JobReference:
      description: The solution of a stored job.
      type: object
      required: [job]
      additionalProperties: false
      properties:
        job: {$ref: "#/components/schemas/Id"}
