// The plots of a run, as figures for Stage.plot. Each is null until there is something to show.
import { sum, thinned } from "./arrays.js";
import { counted, short } from "./format.js";
import { seriesColour } from "./plot.js";

const MOST_POINTS = 300;
const MOST_LINES = 40;
const MOST_DOTS = 60;
const ROUNDING = 1e-16; // stands for 0 on a logarithmic axis

const CERTIFICATE = { title: "distance from optimal", log: true };

const wAxis = (run) => ({
  title: "penalty w",
  log: run.points.some(({ w }) => w > 0),
  reverse: true,
});

const floored = (value) => (value === null ? NaN : Math.max(value, ROUNDING));

const along = (run, valueAt) =>
  thinned(
    run.points.map((point, j) => ({ x: point.w, y: valueAt(point, j) })),
    MOST_POINTS,
  );

function chosenW({ result }) {
  return result?.w > 0 ? { x: result.w, label: `chosen w = ${short(result.w, 3)}` } : null;
}

function convergenceOfSolve({ iterations }) {
  const series = [
    { label: "certificate (kkt)", key: "kkt" },
    { label: "the paper's residual, |F|", key: "residual" },
  ]
    .filter(({ key }) => key in iterations[0])
    .map(({ label, key }, rank) => ({
      label,
      colour: seriesColour(rank),
      dots: iterations.length <= MOST_DOTS,
      points: iterations.map((event) => ({ x: event.iteration, y: floored(event[key]) })),
    }));
  const { iteration, kkt } = iterations.at(-1);
  return {
    hint: "How near each iteration is to the best possible solution.",
    description: `The certificate is ${short(kkt, 2)} after ${counted(iteration, "iteration")}.`,
    x: { title: "iteration", whole: true },
    series,
  };
}

function convergenceOfPath(run) {
  const dots = (label, rank, kktAt) => ({
    label,
    colour: seriesColour(rank),
    dots: true,
    line: false,
    points: along(run, (point) => floored(kktAt(point))),
  });
  return {
    hint: "The certificate of the solve at each w.",
    description: `The certificates of ${counted(run.points.length, "solve")}, against w.`,
    x: wAxis(run),
    series: [
      dots("at its start", 1, ({ start }) => start?.kkt),
      dots("at its end", 0, ({ kkt }) => kkt),
    ],
  };
}

export function convergence(run) {
  const isPath = run.points.length > 1;
  if (!isPath && !run.iterations.length) return null;
  const figure = isPath ? convergenceOfPath(run) : convergenceOfSolve(run);
  return { title: "Convergence", order: 4, y: CERTIFICATE, ...figure };
}

/** The chosen model's features come first, so that they have the colours of its table. */
function linesToDraw(run, features) {
  const leading = run.points[run.result?.selected];
  const lines = new Set(leading ? features.ranked(leading).map(({ k }) => k) : []);
  const chosen = leading ? lines.size : Infinity;
  for (const { indices } of run.points)
    for (const k of indices.slice(0, MOST_LINES)) lines.add(k);
  return [...lines]
    .slice(0, MOST_LINES)
    .map((k, rank) => ({ k, colour: seriesColour(rank < chosen ? rank : Infinity) }));
}

export function path(run, features) {
  if (run.points.length < 2) return null;
  const series = linesToDraw(run, features).map(({ k, colour }) => ({
    label: features.name(k),
    colour,
    points: along(run, (point) => features.effect(k, point.values[point.indices.indexOf(k)] ?? 0)),
  }));
  const some = series.length === MOST_LINES ? ` ${MOST_LINES} of them are drawn.` : "";
  return {
    title: "Coefficient path",
    order: 2,
    hint: `Features enter the model as the penalty falls.${some}`,
    description: `${counted(series.length, "coefficient")} against w.`,
    x: wAxis(run),
    y: { title: features.areScaled ? "effect" : "coefficient" },
    chosen: chosenW(run),
    series,
  };
}

/** Until the result has the mean and its error, the mean of the folds so far. */
function crossValidation(run) {
  const colour = seriesColour(0);
  const scored = run.folds.filter(({ losses }) => losses);
  const meanAt = (point, j) =>
    run.result ? point.cv_mean : sum(scored.map(({ losses }) => losses[j] ?? NaN)) / scored.length;
  const edge = (sign) => along(run, (point) => (point.cv_mean ?? NaN) + sign * point.cv_se);
  return {
    title: "Cross-validation",
    hint: "The loss on unseen rows, with its standard error.",
    y: { title: "held-out loss" },
    series: [
      { colour, line: false, points: edge(-1) },
      { colour, line: false, points: edge(1), band: true },
      { colour, points: along(run, meanAt) },
    ],
  };
}

function criterion(run, key) {
  return {
    title: key.toUpperCase(),
    hint: "The misfit, plus a price for each feature. Lower is better.",
    y: { title: key.toUpperCase() },
    series: [{ colour: seriesColour(0), points: along(run, (point) => point[key]) }],
  };
}

function support(run) {
  return {
    title: "Size of the model",
    hint: "The number of coefficients that are not 0.",
    y: { title: "nonzeros", whole: true },
    series: [{ colour: seriesColour(0), points: along(run, ({ nonzeros }) => nonzeros) }],
  };
}

/** What w is chosen by. `rule` is undefined for a job that was posted from elsewhere. */
export function choice(run, rule) {
  if (run.points.length < 2) return null;
  const key = ["aic", "bic"].find((name) => name in run.points[0]);
  const isCv = rule === "cv" || "cv_mean" in run.points[0];
  if (isCv && !run.folds.length) return null;
  const figure = isCv ? crossValidation(run) : key ? criterion(run, key) : support(run);
  const chosen = chosenW(run);
  const description = `${figure.y.title} against w${chosen ? `; the ${chosen.label}` : ""}.`;
  return { order: 3, x: wAxis(run), chosen, description, ...figure };
}
