// The fitted model: its nonzero coefficients, as a table with bars.
import { element } from "./dom.js";
import { short, whole } from "./format.js";
import { seriesColour } from "./plot.js";
import { tableOf } from "./tables.js";

const MOST_ROWS = 200;
const MOST_ZEROS = 8;

/** `share` runs from -1 to 1, and the bar from the middle. */
function bar(share, colour) {
  const made = element("div", { className: "bar" });
  made.style.width = `${50 * Math.abs(share)}%`;
  made.style.marginLeft = `${50 + 50 * Math.min(share, 0)}%`;
  made.style.background = `var(--${colour})`;
  return made;
}

function zeros(u, features) {
  const indices = [...u.keys()].filter((k) => u[k] === 0);
  const names = indices.slice(0, MOST_ZEROS).map((k) => features.name(k));
  const more = indices.length > MOST_ZEROS ? ` and ${whole(indices.length - MOST_ZEROS)} more` : "";
  const text = names.length ? [`Left out, at exactly 0: ${names.join(", ")}${more}.`] : [];
  return element("p", { className: "hint zeros" }, ...text);
}

export function showCoefficients(stage, { u }, features, truth) {
  const indices = [...u.keys()].filter((k) => u[k] !== 0);
  if (!indices.length) return;
  const rows = features.ranked({ indices, values: indices.map((k) => u[k]) });
  const largest = Math.abs(rows[0].effect);
  const columns = [
    { title: "feature", cell: ({ k }) => features.name(k) },
    { title: "coefficient", className: "number", cell: ({ value }) => short(value) },
    ...(truth ? [{ title: "true", className: "number", cell: ({ k }) => short(truth[k]) }] : []),
    {
      title: features.areScaled ? "effect" : "size",
      className: "bars",
      cell: ({ effect }, rank) => bar(effect / largest, seriesColour(rank)),
    },
  ];
  const hint = [
    features.areScaled
      ? "An effect is that of one standard deviation of the feature."
      : "The coefficients that are not 0, in the units of the data.",
    rows.length > MOST_ROWS ? `${whole(rows.length - MOST_ROWS)} more are in the downloads.` : "",
  ].join(" ");
  const title = "The model";
  const table = tableOf(title, columns, rows.slice(0, MOST_ROWS));
  stage.panel({ title, order: 1, hint }).append(table, zeros(u, features));
}
