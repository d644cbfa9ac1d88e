components:
  schemas:
    Result:
      description: >-
        How a job ended, and its best finite iterate. With `select`, it describes the chosen point.
      type: object
      required: [status, warnings, method, iterations, seconds, w_max, w, nonzeros, objective, kkt,
                 statistics, intercept, u, history]
      properties:
        status: &status {$ref: "#/components/schemas/Status"}
        message: {type: string, description: What happened and what to do. Absent if it converged.}
        warnings: {type: array, items: {type: string}, description: What may not be meant.}
        method: {type: string, description: The job's method.}
        iterations: {type: integer, description: Of all the job's solves.}
        seconds: {type: number, description: From arrays in memory to the solution.}
        w_max:
          type: [number, "null"]
          description: >-
            The least w at which every penalised coefficient is 0. Null if the unpenalised ones have
            no best fit.
        w: &w {type: [number, "null"], description: The weight of the l1 term.}
        nonzeros: &nonzeros {type: integer, description: The coefficients that are not 0.}
        objective: &objective {type: [number, "null"], description: "J, recomputed from the data."}
        kkt: &kkt
          type: [number, "null"]
          description: >-
            The certificate: how far the point is from optimal, whatever the scales of the data. It
            is 0 at a minimiser.
        statistics: &statistics {$ref: "#/components/schemas/Statistics"}
        intercept: &intercept {type: number, description: b; 0 if there is none.}
        cv_mean: &cv_mean
          {type: [number, "null"], description: "With `cv`: the mean of the folds' held-out losses."}
        cv_se: &cv_se {type: [number, "null"], description: "With `cv`: its standard error."}
        aic: &aic {type: [number, "null"], description: "With `aic`: the criterion."}
        bic: &bic {type: [number, "null"], description: "With `bic`: the criterion."}
        shape: {type: array, items: {type: integer}, description: An image's height and width.}
        dropped_rows: {type: integer, description: A table's rows that lacked a cell.}
        names: {type: array, items: {type: string}, description: Of a table's coefficients.}
        model: {$ref: "#/components/schemas/Model"}
        u: &u {type: array, items: {type: number}, description: The coefficients. Zeros are exact.}
        refit: {$ref: "#/components/schemas/Refit"}
        selected: {type: integer, description: The index of the chosen point in `path`.}
        path:
          type: array
          items: {$ref: "#/components/schemas/Point"}
          description: "With `select`: one point a w."
        history:
          type: array
          items: {$ref: "#/components/schemas/Iteration"}
          description: The last solve's iterations from 0, thinned evenly beyond 1,000.
      examples:
        - status: converged
          warnings: []
          method: auto
          iterations: 1
          seconds: 0.00002
          w_max: 2
          w: 1
          nonzeros: 1
          objective: 1.625
          kkt: 0
          statistics: {residual_norm: 2.236, standard_error: 2.236, adjusted_r2: 0.118}
          intercept: 10
          model: {type: regression, loss: squared, rows: 4, intercept: true, offset: false}
          u: [1, 0]
          history:
            - {iteration: 0, objective: 2.125, kkt: 0.485, nonzeros: 0, seconds: 0.00001}
            - {iteration: 1, objective: 1.625, kkt: 0, nonzeros: 1, seconds: 0.00002}

    Status:
      description: |
        - `converged`: a tolerance was met.
        - `iteration_limit`, `time_limit`, `cancelled`: the solve was stopped.
        - `stalled`: the method can make no more progress.
        - `unbounded`: J has no minimiser, as when unpenalised columns separate the classes.
        - `target_not_reached`: no w suits the rule of `select`.
      enum: [converged, iteration_limit, time_limit, cancelled, stalled, unbounded,
             target_not_reached]

    Statistics:
      description: Of the fit to m rows and n columns.
      type: object
      required: [residual_norm]
      properties:
        residual_norm:
          type: [number, "null"]
          description: The root of `sum_i s_i (y_i - fitted_i)^2`. Null for a quadratic.
        standard_error: {type: [number, "null"], description: Of a regression; null if m <= n + 1.}
        adjusted_r2: {type: [number, "null"], description: Of a regression; null if m <= n + 1.}

    Point:
      description: The solution at one w of a path.
      type: object
      required: [status, iterations, w, nonzeros, objective, kkt, statistics, intercept, indices,
                 values]
      properties:
        status: *status
        iterations: {type: integer, description: Of this point's solve.}
        w: *w
        nonzeros: *nonzeros
        objective: *objective
        kkt: *kkt
        statistics: *statistics
        intercept: *intercept
        cv_mean: *cv_mean
        cv_se: *cv_se
        aic: *aic
        bic: *bic
        indices: {type: array, items: {type: integer}, description: Of the nonzero coefficients.}
        values: {type: array, items: {type: number}, description: Of the same.}

    Refit:
      description: The unpenalised fit on the result's support.
      type: object
      required: [status, u, intercept]
      properties:
        status: *status
        w: *w
        nonzeros: *nonzeros
        objective: *objective
        kkt: *kkt
        statistics: *statistics
        intercept: *intercept
        u: *u

    Iteration:
      description: The last five fields come from the Newton methods, and four of them from step 1.
      type: object
      required: [iteration, objective, kkt, nonzeros, seconds]
      properties:
        iteration: {type: integer, description: 0 starts each solve.}
        objective: *objective
        kkt: *kkt
        nonzeros: *nonzeros
        seconds: {type: number, description: Since the job began.}
        residual: {type: [number, "null"], description: The norm of the paper's F.}
        step: {type: number, description: The length of the step taken.}
        lcp_size: {type: integer, description: Of the step's complementarity problem.}
        system_size: {type: integer, description: Of its active set.}
        solves: {type: integer, description: The linear systems that it solved.}

    Model:
      description: What a prediction needs to know of the problem.
      type: object
      required: [type, rows, intercept, offset]
      properties:
        type: {type: string, description: The problem's type.}
        loss: {type: string, description: Its loss.}
        rows: {type: integer, description: The rows that were fitted.}
        intercept: {type: boolean, description: Whether it has one.}
        offset: {type: boolean, description: Whether it has one.}
        response: {type: string, description: The CSV column that is predicted.}
        classes: &classes
          type: array
          items: {type: string}
          description: The levels of a response of text that stand for 0 and for 1.
        labels:
          type: array
          items: {type: string}
          description: How 0 and 1 were written, if as -1 and 1 or as false and true.
        offset_column: {$ref: "#/components/schemas/Column"}
        columns:
          type: array
          items: {$ref: "#/components/schemas/Column"}
          description: The CSV columns that are features, in the order of `u`.
        first_index: {type: integer, description: The index of a LIBSVM file's first feature.}

    Column:
      description: How a CSV column was read. It has `levels` or `form`.
      type: object
      required: [name]
      properties:
        name: {type: string, description: As in the file.}
        levels: {type: array, items: {type: string}, description: Of text; one indicator each.}
        form: {type: string, description: "Of numbers, as in `number`, `percent` or `date`."}

    Predictions:
      description: On the response's scale, so a probability for `logistic`.
      type: object
      required: [predictions]
      properties:
        classes: *classes
        warnings:
          type: array
          items: {type: string}
          description: Present if the table's reader has any, as when it left rows out.
        predictions: {type: array, items: {type: [number, "null"]}, description: One a row.}
      examples:
        - {predictions: [10, 12]}
