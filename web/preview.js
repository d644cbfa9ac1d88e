// The first rows of a table, with a tick above each column that is to be a feature.
import { byId, element, table } from "./dom.js";
import { whole } from "./format.js";

const FAULTS = { bad_cell: "bad cell", ambiguous: "ambiguous", identifier: "ids", empty: "empty" };

const box = byId("preview");
let ticks = [];

/** The daemon never takes such a column as a feature. */
export const isIdle = (dataset, k) => ["identifier", "empty"].includes(dataset.faults[k]);

const alignment = (dataset, k) => (dataset.types[k] === "text" ? "" : "number");

function heading(dataset, k) {
  const name = dataset.columns[k];
  const kind = FAULTS[dataset.faults[k]] ?? dataset.types[k].split(":")[0];
  const missing = dataset.missing[k] ? `, ${whole(dataset.missing[k])} missing` : "";
  return element(
    "th",
    { scope: "col", className: alignment(dataset, k), title: name },
    element("label", { className: "tick" }, ticks[k], element("span", {}, name)),
    element("span", { className: "hint" }, kind + missing),
  );
}

export function showPreview(dataset) {
  const cell = (value, k) =>
    element(
      "td",
      { className: `${alignment(dataset, k)} ${value === null ? "missing" : ""}` },
      String(value ?? "missing"),
    );
  ticks = dataset.preview[0].map((_, k) =>
    element("input", { type: "checkbox", defaultChecked: true, value: dataset.columns[k] }),
  );
  const head = element("tr", {}, ...ticks.map((_, k) => heading(dataset, k)));
  const rows = dataset.preview.map((row) => element("tr", {}, ...row.map(cell)));
  box.replaceChildren(table(head, rows));
  const hidden = dataset.columns.length - ticks.length;
  byId("preview-note").textContent = hidden ? `${whole(hidden)} more columns are used too.` : "";
}

/** Shows what each column is for, given the index of the response. */
export function markColumns(dataset, response) {
  ticks.forEach((tick, k) => (tick.hidden = k === response || isIdle(dataset, k)));
  for (const cell of box.querySelectorAll("th, td")) {
    const k = cell.cellIndex;
    cell.classList.toggle("response", k === response);
    cell.classList.toggle("unused", k !== response && (ticks[k].hidden || !ticks[k].checked));
  }
}

export const untickedColumns = () =>
  ticks.filter((tick) => !tick.checked && !tick.hidden).map((tick) => tick.value);
