# The jobs that /v1/solve and /v1/jobs show. The tests solve each one.
components:
  requestBodies:
    Job:
      required: true
      content:
        application/json:
          schema: {$ref: "#/components/schemas/Job"}
          examples:
            lasso:
              summary: The lasso at one w
              value:
                problem:
                  type: regression
                  X: [[1, 1], [1, -1], [-1, 1], [-1, -1]]
                  "y": [12.5, 11.5, 8.5, 7.5]
                penalty: {w: 1}
            cross_validation:
              summary: A robust regression, with w chosen by cross-validation, and its refit
              value:
                problem:
                  type: regression
                  X: [[1, 5], [2, 3], [3, 6], [4, 2], [5, 4], [6, 1]]
                  "y": [2.1, 3.9, 6.2, 7.8, 10.1, 12.2]
                  loss: huber
                  standardize: true
                select: {rule: cv, count: 5, folds: 3, choose: 1se}
                refit: true
            classification:
              summary: A logistic elastic net on sparse data, with w chosen by BIC
              value:
                problem:
                  type: regression
                  X: {format: coo, shape: [5, 2], row: [0, 1, 2, 4], col: [0, 0, 1, 1],
                      data: [1, 2, 1, 3]}
                  "y": [1, 1, 0, 1, 0]
                  loss: logistic
                penalty: {ridge: 0.01}
                select: {rule: bic, w: [0.3, 0.1, 0.03]}
            table:
              summary: A path on the table `sales` that POST /v1/datasets shows
              value:
                problem:
                  {type: regression, table: TABLE_ID, response: sales}
                penalty: {upper: {price: 0}}
                select: {rule: path, count: 5}
            deblurring:
              summary: A motion blur undone by the paper's method, with its own steps
              value:
                problem:
                  type: inverse
                  K: {operator: motion_blur, length: 0.25}
                  f: [[0, 1, 1, 1], [2, 2, 0, 0]]
                penalty: {w: 0.01}
                method: modbssn
                options: {gamma: 100}
                tolerances: {residual: 1e-7}
            quadratic:
              summary: A quadratic with coefficients that may not be negative
              value:
                problem: {type: quadratic, Q: [[2, 1], [1, 2]], c: [3, -1]}
                penalty: {w_ratio: 0.1, lower: 0}
                limits: {seconds: 10}
