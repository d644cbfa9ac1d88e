// A run in words and a few figures, for Stage.summarise.
import { counted, duration, short, whole } from "./format.js";

function progress(run) {
  const fold = run.folds.at(-1);
  const latest = run.iterations.at(-1);
  if (run.isCutOff) return "The daemon does not answer. Trying again…";
  if (fold) return `Cross-validating: ${fold.fold + 1} of ${fold.folds} folds are done.`;
  if (!latest) return run.state === "queued" ? "Waiting for a worker…" : "Starting…";
  const solved = run.points.length;
  const place = solved ? `Solve ${whole(solved + 1)}, iteration` : "Iteration";
  const reached = `${counted(latest.nonzeros, "nonzero")}, objective ${short(latest.objective, 7)}`;
  return `${place} ${whole(latest.iteration)}: ${reached}`;
}

function outcome({ status, nonzeros, u, shape, model }) {
  const share = `${whole(nonzeros)} of ${whole(u.length)}`;
  if (status !== "converged") return `The best solution so far has ${share} values that are not 0.`;
  if (shape) return `The restored image lights ${share} pixels.`;
  if (!model?.response) return `The solution keeps ${share} coefficients.`;
  const { response, classes } = model;
  const target = classes ? `whether ${response} is ${classes[1]}` : response;
  return nonzeros
    ? `The model predicts ${target} from ${share} features.`
    : `At this w no feature helps to predict ${target}.`;
}

function figuresOf(result) {
  const { w, intercept, model, statistics, kkt, objective, method, iterations, seconds } = result;
  const isSquared = model?.loss === "squared";
  return [
    ["Penalty w", w],
    ["Intercept", model?.intercept ? intercept : null],
    ["Held-out loss", result.cv_mean],
    ["Adjusted R²", isSquared ? statistics?.adjusted_r2 : null, 3],
    ["Objective", objective, 6],
    ["Certificate", kkt, 2],
  ]
    .filter(([, value]) => Number.isFinite(value))
    .map(([name, value, digits]) => [name, short(value, digits)])
    .concat([
      ["Method", method],
      ["Iterations", whole(iterations)],
      ["Time", duration(seconds)],
    ]);
}

export function summaryOf(run) {
  const { result } = run;
  if (!result) return { headline: progress(run) };
  const rows = result.dropped_rows;
  const dropped = rows && `left out for missing cells: ${counted(rows, "row")}`;
  return {
    headline: outcome(result),
    figures: figuresOf(result),
    notices: [result.message, dropped, ...result.warnings].filter(Boolean),
  };
}
