// The data of the paper's two experiments, as tests/daemon/problems.py makes it.
import { norm, sum, tabulate } from "./arrays.js";
import { convolve, kernelOf } from "./blur.js";
import { Random } from "./random.js";

export const BLUR_LENGTH = 0.1;

const RINGS = [
  { row: 0.28, column: 0.3, outer: 0.17, inner: 0.12, level: 1 },
  { row: 0.7, column: 0.68, outer: 0.2, inner: 0.16, level: 0.7 },
  { row: 0.25, column: 0.75, outer: 0.08, inner: 0, level: 0.5 },
];

/** Rings and bars on black, over the unit square. */
function levelAt(r, c) {
  if (Math.abs(r - c - 0.05) < 0.02 && Math.abs(c - 0.55) < 0.25) return 0.6;
  if (Math.abs(r - 0.72) < 0.17 && Math.abs(c - 0.2) < 0.03) return 0.9;
  const ring = RINGS.find(({ row, column, outer, inner }) => {
    const distance = Math.hypot(r - row, c - column);
    return distance >= inner && distance < outer;
  });
  return ring?.level ?? 0;
}

/** 128 pixels a side, blurred by Simpson's rule, with 5% noise. */
export function deblurring() {
  const size = 128;
  const half = Math.floor(size * BLUR_LENGTH);
  const original = tabulate(size, size, (i, k) => levelAt((i + 0.5) / size, (k + 0.5) / size));
  const simpson = (_, k) => (Math.abs(k) === half ? 1 : (k + half) % 2 ? 4 : 2);
  const { shape, values } = convolve(original, kernelOf(0, half, simpson));
  const random = new Random(0);
  const noise = values.map(() => random.normal());
  const scale = (0.05 * norm(values)) / norm(noise);
  return { original, seen: { shape, values: values.map((value, p) => value + scale * noise[p]) } };
}

/** 8 of 100 coefficients are not 0, and a tenth of the 10,000 rows are outliers. */
export function robustRegression() {
  const [rows, columns] = [10000, 100];
  const random = new Random(0);
  const X = tabulate(rows, columns, () => random.normal());
  const truth = new Array(columns).fill(0);
  const places = random.permutation(columns);
  [-33, -7, -0.1, 1, 2, 13, 20, 50].forEach((value, j) => (truth[places[j]] = value));
  const values = Float64Array.from({ length: rows }, () => random.normal()).map(
    (error, i) =>
      sum(truth.map((value, k) => value * X.values[i * columns + k])) +
      error * (random.uniform() < 0.1 ? 50 : 1),
  );
  return { X, y: { shape: [rows], values }, truth };
}
