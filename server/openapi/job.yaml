# What a client sends. Each object with `properties` mirrors one table of fields in api/.
components:
  schemas:
    Job:
      description: Give exactly one of `penalty.w`, `penalty.w_ratio` and `select`.
      type: object
      required: [problem]
      additionalProperties: false
      properties:
        problem: {$ref: "#/components/schemas/Problem"}
        penalty: {$ref: "#/components/schemas/Penalty"}
        select: {$ref: "#/components/schemas/Select"}
        method:
          description: >-
            `auto` serves every job. The next four are the semismooth Newton methods of Hans and
            Raasch, and the last three are first-order baselines. Only `auto`, `sparsa` and `fista`
            take bounds, and `gpsr_bb` needs a quadratic g.
          enum: [auto, modbssn, bssn, hybrid, ssn, sparsa, gpsr_bb, fista, null]
          default: auto
        tolerances: {$ref: "#/components/schemas/Tolerances"}
        limits: {$ref: "#/components/schemas/Limits"}
        options: {$ref: "#/components/schemas/Options"}
        start:
          description: The first iterate; zeros by default.
          anyOf:
            - $ref: "#/components/schemas/Vector"
            - $ref: "#/components/schemas/JobReference"
            - type: "null"
        refit:
          description: Adds the unpenalised fit on the chosen support to the result.
          type: [boolean, "null"]
          default: false

    Problem:
      description: g, the smooth term.
      type: object
      required: [type]
      additionalProperties: false
      properties:
        type:
          description: |
            - `regression`: `sum_i s_i loss(x_i'u + b + o_i, y_i) / sum_i s_i`. Give `X` and `y`, or
              `table` and `response`.
            - `inverse`: `sum_i loss((Ku)_i, f_i)`. Give `K` and `f`.
            - `quadratic`: `u'Qu / 2 - c'u`. Give `Q` and `c`.
          enum: [regression, inverse, quadratic]
        X:
          description: A regression's design, one row an observation.
          anyOf: &matrix [{$ref: "#/components/schemas/Matrix"}, {type: "null"}]
        "y":
          description: A regression's response.
          anyOf: &vector [{$ref: "#/components/schemas/Vector"}, {type: "null"}]
        K:
          description: An inverse problem's matrix, or an operator on images.
          anyOf:
            - $ref: "#/components/schemas/Matrix"
            - $ref: "#/components/schemas/Operator"
            - type: "null"
        f:
          description: >-
            An inverse problem's data. With an operator it is an image, given as a matrix, and `u`
            is an image flattened row by row.
          anyOf:
            - $ref: "#/components/schemas/Vector"
            - $ref: "#/components/schemas/Matrix"
            - type: "null"
        Q: {description: A quadratic's symmetric positive semidefinite matrix., anyOf: *matrix}
        c: {description: A quadratic's linear term., anyOf: *vector}
        loss:
          description: |
            Of prediction p and target y, with r = p - y. A quadratic takes none.
            - `squared`: `r^2 / 2`
            - `l1_l2`: `2 (sqrt(rho + r^2 / 2) - sqrt(rho))`
            - `huber`: `r^2 / 2` up to `|r| = delta`, then `delta (|r| - delta / 2)`
            - `logistic`: `log(1 + e^p) - y p`, with the labels 0 and 1, or -1 and 1
            - `poisson`: `e^p - y p`
          enum: [squared, l1_l2, huber, logistic, poisson, null]
        rho:
          description: For `l1_l2`; 1 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
        delta:
          description: For `huber`; 1.345 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
        intercept:
          description: Whether a regression fits b, which is never penalised. It does by default.
          type: [boolean, "null"]
        standardize:
          description: >-
            For a regression: multiplies each factor by its column's standard deviation, and its
            ridge by the variance. `u` stays in your units. Off by default.
          type: [boolean, "null"]
        sample_weights:
          description: A regression's s, one a row, or the name of the table's column of them.
          anyOf: &vector_or_column
            - $ref: "#/components/schemas/Vector"
            - $ref: "#/components/schemas/Name"
            - type: "null"
        offset:
          description: A regression's o, one a row, or the name of the table's column of them.
          anyOf: *vector_or_column
        table:
          description: >-
            A CSV or LIBSVM data set, in place of `X` and `y`. A column of text becomes one
            indicator a level, named `column=level`.
          anyOf: &table_id [{$ref: "#/components/schemas/Id"}, {type: "null"}]
        response:
          description: >-
            The CSV column to predict, or a vector in its place. Text with two levels suits
            `logistic`, and the later level is 1.
          anyOf: *vector_or_column
        features:
          description: The CSV columns to use. By default all others, but for ids and empty ones.
          type: [array, "null"]
          items: {$ref: "#/components/schemas/Name"}
        exclude:
          description: CSV columns to leave out of that default.
          type: [array, "null"]
          items: {$ref: "#/components/schemas/Name"}
        missing:
          description: >-
            What to do with a table's row that lacks a cell in a used column; `refuse` by default.
          enum: [refuse, drop, null]

    Penalty:
      description: The rest of J.
      type: [object, "null"]
      additionalProperties: false
      properties:
        w:
          description: The weight of the l1 term.
          type: [number, "null"]
          minimum: 0
        w_ratio:
          description: w as a share of the result's `w_max`.
          type: [number, "null"]
          minimum: 0
        factors:
          description: One a coefficient; ones by default. A 0 leaves its coefficient unpenalised.
          anyOf:
            - $ref: "#/components/schemas/Vector"
            - $ref: "#/components/schemas/ByName"
            - type: "null"
        ridge:
          description: The weight of the squared term.
          type: [number, "null"]
          minimum: 0
          default: 0
        lower:
          description: Lower bounds, none of them above 0.
          $ref: "#/components/schemas/Bounds"
        upper:
          description: Upper bounds, none of them below 0.
          $ref: "#/components/schemas/Bounds"

    Select:
      description: >-
        How to choose w. All rules but `discrepancy` solve on a grid: `w`, or `count` values that
        fall from `w_max` to `min_ratio` times it, evenly in log.
      type: [object, "null"]
      required: [rule]
      additionalProperties: false
      properties:
        rule:
          description: |
            - `path`: the last point. A quadratic takes this rule alone.
            - `cv`: by the mean loss on held-out folds.
            - `aic`, `bic`: the least criterion.
            - `support`: of the points with so many `nonzeros`, the least `residual_norm`.
            - `discrepancy`: the first `w0 q^j` with `residual_norm <= tau noise_norm`.
          enum: [path, cv, aic, bic, support, discrepancy]
        w:
          description: The grid, which is solved in the order given.
          anyOf: *vector
        count:
          description: The points of the grid; 100 by default.
          type: [integer, "null"]
          minimum: 1
          maximum: 10000000
        min_ratio:
          description: The grid's last w over its first; 0.001 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
          maximum: 1
        nonzeros:
          description: Required for `support`.
          type: [integer, "null"]
          minimum: 0
        noise_norm: {description: Required for `discrepancy`., type: [number, "null"], minimum: 0}
        tau:
          description: For `discrepancy`; 2 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
        q:
          description: For `discrepancy`; 0.9 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
          exclusiveMaximum: 1
        w0:
          description: For `discrepancy`; `w_max` by default.
          type: [number, "null"]
          exclusiveMinimum: 0
        folds:
          description: >-
            For `cv`: their number, 5 by default; or one label a row; or the name of the table's
            column of labels.
          anyOf:
            - {type: integer, minimum: 2}
            - $ref: "#/components/schemas/Vector"
            - $ref: "#/components/schemas/Name"
            - type: "null"
        seed:
          description: "For `cv`: shuffles the rows into folds; 0 by default."
          type: [integer, "null"]
          minimum: 0
        choose:
          description: >-
            For `cv`: the least `cv_mean`, which is the default, or the largest w within one
            `cv_se` of it.
          enum: [min, 1se, null]

    Tolerances:
      description: The first that is met ends a solve. With none given, `kkt` is 1e-8.
      type: [object, "null"]
      additionalProperties: false
      properties:
        kkt: {description: A bound on the certificate., type: [number, "null"], minimum: 0}
        residual:
          description: A bound on the norm of the paper's F. Needs `gamma`.
          type: [number, "null"]
          exclusiveMinimum: 0
        objective: {description: A value of J to reach., type: [number, "null"]}

    Limits:
      description: A job that reaches one ends with its best iterate.
      type: [object, "null"]
      additionalProperties: false
      properties:
        iterations:
          description: Of each solve. By default 100,000 for the baselines, and otherwise 10,000.
          type: [integer, "null"]
          minimum: 0
        seconds: {description: Of the whole job., type: [number, "null"], minimum: 0}

    Options:
      description: Of the method. One that the method has no use for is refused.
      type: [object, "null"]
      additionalProperties: false
      properties:
        gamma:
          description: >-
            Makes a Newton method take exactly the paper's steps, on the problem as posed. Without
            it the method chooses its own scaling.
          type: [number, "null"]
          exclusiveMinimum: 0
        sigma:
          description: Armijo's slope; 0.01 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
          exclusiveMaximum: 0.5
        beta:
          description: Armijo's shrinking factor; 0.5 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
          exclusiveMaximum: 1
        switch_after:
          description: The iteration after which `hybrid` may change its sets; 250 by default.
          type: [integer, "null"]
          minimum: 0
        switch_step:
          description: The step below which it then does; 1e-5 by default.
          type: [number, "null"]
          exclusiveMinimum: 0
        lcp:
          description: A Newton method's solver for complementarity problems; `auto` by default.
          enum: [auto, newton, lemke, null]
        threads:
          description: The most that the solve may use. The result does not depend on it.
          type: [integer, "null"]
          minimum: 1

    Rows:
      description: New rows to predict. Give `X` or `table`.
      type: object
      additionalProperties: false
      properties:
        X: {description: One column a coefficient., anyOf: *matrix}
        table: {description: A data set whose columns are matched by name., anyOf: *table_id}
        offset:
          description: For a model with an offset. One a row, or the name of the table's column.
          anyOf: *vector_or_column
        missing:
          description: With `drop`, a row that lacks a cell gets `null` instead of being refused.
          enum: [refuse, drop, null]
        refit:
          description: Predicts from the result's `refit`.
          type: [boolean, "null"]
          default: false
