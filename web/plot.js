// A plot: the only module that knows Chart.js.
//
// draw takes {x, y, series, chosen, description}. An axis is {title, log, reverse, whole}. A series
// is {points, colour} with any of `label`, `dots`, `line`, `dashed`, `stepped` and `band`, which
// fills down to the series before. A colour is a name from theme.css. `chosen` is {x, label}, a
// vertical line.
import { element, swatch } from "./dom.js";
import { short } from "./format.js";

const COLOURS = 8;
const MOST_TICKS = 7;

const darkness = matchMedia("(prefers-color-scheme: dark)");

const themed = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`).trim();

export const seriesColour = (rank) => `series-${rank < COLOURS ? rank : "rest"}`;

/** Chart.js would put nine ticks in each decade. Across two decades or more, powers are enough. */
function tickAtPowers(scale) {
  const [low, high] = [Math.ceil(Math.log10(scale.min)), Math.floor(Math.log10(scale.max))];
  if (!(high > low)) return;
  const stride = Math.ceil((high - low + 1) / MOST_TICKS);
  scale.ticks = [];
  for (let power = Math.ceil(low / stride) * stride; power <= high; power += stride)
    scale.ticks.push({ value: 10 ** power });
}

function axisOptions({ title, log = false, reverse = false, whole = false }) {
  const color = themed("muted");
  return {
    type: log ? "logarithmic" : "linear",
    reverse,
    bounds: log ? "data" : "ticks",
    beginAtZero: whole,
    afterBuildTicks: log ? tickAtPowers : undefined,
    title: { display: true, text: title, color, padding: 2 },
    grid: { color: themed("rule"), borderColor: themed("rule"), tickLength: 5 },
    ticks: {
      color,
      maxRotation: 0,
      maxTicksLimit: MOST_TICKS,
      precision: whole ? 0 : undefined,
      callback: (value) => short(value),
    },
  };
}

function datasetOf(series, { x, y }) {
  const { label = "", points, line = true, dots, dashed, stepped = false, band = false } = series;
  const colour = themed(series.colour);
  const fits = (value, axis) => Number.isFinite(value) && (!axis.log || value > 0);
  const data = points.filter((point) => fits(point.x, x) && fits(point.y, y));
  return {
    label,
    data,
    stepped,
    borderColor: colour,
    backgroundColor: band ? `${colour}30` : colour,
    borderWidth: line ? 1.75 : 0,
    borderDash: dashed ? [5, 4] : [],
    pointRadius: dots || data.length === 1 ? 2.25 : 0,
    fill: band && "-1",
    clip: false,
  };
}

function drawChosen({ ctx, chartArea, scales }, { x, label }) {
  const at = scales.x.getPixelForValue(x);
  const onLeft = at > (chartArea.left + chartArea.right) / 2;
  ctx.save();
  ctx.strokeStyle = ctx.fillStyle = themed("ink");
  ctx.setLineDash([4, 3]);
  ctx.beginPath();
  ctx.moveTo(at, chartArea.top - 14);
  ctx.lineTo(at, chartArea.bottom);
  ctx.stroke();
  ctx.font = `12px ${getComputedStyle(document.body).fontFamily}`;
  ctx.textAlign = onLeft ? "right" : "left";
  ctx.textBaseline = "bottom";
  ctx.fillText(label, at + (onLeft ? -6 : 6), chartArea.top - 2);
  ctx.restore();
}

function tooltipOf({ dataset, parsed }, { x }) {
  const name = dataset.label ? `${dataset.label}: ` : "";
  return `${name}${short(parsed.y)} at ${short(parsed.x)} (${x.title})`;
}

export class Plot {
  #chart;
  #canvas = element("canvas", { role: "img" });
  #legend = element("ul", { className: "legend" });
  #figure = null;

  /** It lives until the signal is aborted. */
  constructor(panel, signal) {
    const { Chart } = /** @type {any} */ (globalThis);
    Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
    panel.append(element("div", { className: "plot" }, this.#canvas), this.#legend);
    const afterDatasetsDraw = (chart) =>
      this.#figure?.chosen && drawChosen(chart, this.#figure.chosen);
    this.#chart = new Chart(this.#canvas, {
      type: "line",
      options: { animation: false, maintainAspectRatio: false },
      plugins: [{ id: "chosen", afterDatasetsDraw }],
    });
    darkness.addEventListener("change", () => this.draw(this.#figure), { signal });
    signal.addEventListener("abort", () => this.#chart.destroy());
  }

  draw(figure) {
    this.#figure = figure;
    this.#canvas.ariaLabel = figure.description;
    const named = figure.series.filter(({ label, colour }) => label && colour !== "series-rest");
    this.#legend.replaceChildren(
      ...named.map(({ label, colour }) => element("li", {}, swatch(colour), label)),
    );
    this.#chart.data.datasets = figure.series.map((series) => datasetOf(series, figure));
    this.#chart.options = {
      animation: false,
      maintainAspectRatio: false,
      parsing: false,
      layout: { padding: { top: 18, right: 6 } },
      interaction: { mode: "nearest", intersect: false },
      scales: { x: axisOptions(figure.x), y: axisOptions(figure.y) },
      plugins: {
        legend: { display: false },
        tooltip: { callbacks: { title: () => "", label: (item) => tooltipOf(item, figure) } },
      },
    };
    this.#chart.update();
  }
}
