// A table for a panel. A column is {title, cell, className}, where `cell` gives a row's content.
import { element, table } from "./dom.js";

/** The first column names the rows. */
export function tableOf(label, columns, rows) {
  const titles = columns.map(({ title, className = "" }) =>
    element("th", { scope: "col", className }, title),
  );
  const cellsOf = (row, rank) =>
    columns.map(({ cell, className = "" }, k) =>
      element(k ? "td" : "th", { scope: "row", className }, ...[cell(row, rank)].flat()),
    );
  const body = rows.map((row, rank) => element("tr", {}, ...cellsOf(row, rank)));
  const region = { className: "scrolls", tabIndex: 0, role: "region", ariaLabel: label };
  return element("div", region, table(element("tr", {}, ...titles), body));
}
